package emulation

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/topologies"
)

func TestTheDefaultRunRelievesCongestionOverNATS(t *testing.T) {
	r := mustRun(t, Config{})
	u := r.Utilization
	if r.Routers != 14 || math.Abs(u.Initial-provision.DefaultLoad) > 1e-9 || u.Final > 1.1*u.LowerBound || u.Final < u.LowerBound || r.Grants.MostOpen < 2 {
		t.Errorf("got %+v with %+v", u, r.Grants)
	}
	if len(r.Notes) != 1 || !strings.Contains(r.Notes[0], "no traffic was given") {
		t.Errorf("notes are %q", r.Notes)
	}
}

func TestMessageCountsMatchTheServersOwn(t *testing.T) {
	var counted Volume
	restore := inspectBroker
	defer func() { inspectBroker = restore }()
	inspectBroker = func(b *broker.Server) {
		connections, err := b.Connz(&server.ConnzOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range connections.Conns {
			if c.Name == "spillway-messages" {
				counted = Volume{c.OutMsgs, c.OutBytes}
			}
		}
	}
	m := mustRun(t, Config{FaultScript: "faults: [{at: 0s, do: duplicate, probability: 0.2, by: 1ms}, {at: 0s, do: loss, types: lsa, for: 20ms}]"}).Messages
	ours, control := m.Observer, Volume{}
	for name, volume := range m.ByType {
		ours = Volume{ours.Count + volume.Count, ours.Bytes + volume.Bytes}
		if name != "rate" {
			control = Volume{control.Count + volume.Count, control.Bytes + volume.Bytes}
		}
	}
	if ours != counted || control != m.Control || counted.Count < 1000 {
		t.Errorf("we counted %+v (control %+v of %+v); the server delivered %+v", ours, m.Control, control, counted)
	}
}

func TestTheSameSeedGivesTheSameBytes(t *testing.T) {
	log := func(seed uint64, profile string) []byte {
		_, stored, _ := simulate(t, Config{Seed: seed, Chaos: profile})
		data, err := os.ReadFile(stored.Path(rundir.EventsFile))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	for seed := range uint64(10) {
		for _, profile := range []string{"", "all"} {
			if first := log(seed, profile); !bytes.Equal(first, log(seed, profile)) || bytes.Equal(first, log(seed+100, profile)) {
				t.Errorf("seed %d does not fix the log of profile %q", seed, profile)
			}
		}
	}
}

func TestAThresholdAboveThePeakGivesNoMoves(t *testing.T) {
	for _, algorithm := range []string{"descent", "rsne", "rne"} {
		if r, _, _ := simulate(t, Config{Algorithm: algorithm, Load: 0.9, Threshold: 0.91}); r.Moves != 0 || r.Outcome != Converged {
			t.Errorf("%s: %d moves, %s", algorithm, r.Moves, r.Outcome)
		}
		if r, _, _ := simulate(t, Config{Algorithm: algorithm, Load: 0.9, Threshold: 0.89}); r.Moves == 0 {
			t.Errorf("%s: no moves under a threshold below the peak", algorithm)
		}
	}
}

func TestMoveLimitsAreExact(t *testing.T) {
	for _, token := range []string{"destination", "global", "ring", "slots"} {
		for _, limit := range []int{0, 1, 7} {
			r, _, _ := simulate(t, Config{Token: token, NoDetours: true, MaxMoves: &limit})
			if r.Moves != limit || r.Outcome != MoveLimit || token == "global" && r.Grants.MostOpen > 1 {
				t.Errorf("token %s, limit %d: %d moves, %s, %+v", token, limit, r.Moves, r.Outcome, r.Grants)
			}
		}
	}
}

func TestDescentGivesBackWhatThePeakDoesNotNeed(t *testing.T) {
	// The bridge X-A fixes the peak, so nothing that descent tries elsewhere is needed.
	network := fixture.Sketch("X-A A-B A-C B-D C-D")
	traffic := &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 1, Rate: 100}, {Source: 1, Target: 4, Rate: 45}, {Source: 2, Target: 4, Rate: 45}}}
	r, stored, _ := simulate(t, Config{Network: network, Traffic: traffic})
	if r.Moves != 2 || !slices.EqualFunc(stored.Routes.NextHop, stored.Routes.FirstHop, slices.Equal) {
		t.Errorf("%d moves led to %v", r.Moves, stored.Routes.NextHop)
	}
}

func TestOddNetworksRun(t *testing.T) {
	for links, unroutable := range map[string]int{"A": 0, "A B": 2, "A-B": 0, "A-B B-C C-A D-E": 12, "A>B B>C C>A A>C": 0, "A-B B-C C-A C>D": 3} {
		if r, _, _ := simulate(t, Config{Network: fixture.Sketch(links)}); r.Unroutable.Demands != unroutable {
			t.Errorf("%s: %+v, want %d demands unroutable", links, r.Unroutable, unroutable)
		}
	}
	if r, _, _ := simulate(t, Config{Traffic: &topologies.Traffic{}}); r.Moves != 0 || r.Utilization.Final != 0 {
		t.Errorf("no traffic gave %+v", r.Utilization)
	}
}

func TestARunCutShortKeepsItsResultsAndLeavesNothingBehind(t *testing.T) {
	for _, transport := range []string{transportNATS, transportSim} {
		out, late, temporary := t.TempDir(), t.TempDir(), t.TempDir()
		t.Setenv("TMPDIR", temporary)
		ctx, interrupt := context.WithCancel(t.Context())
		r, err := Run(ctx, Config{Transport: transport, Algorithm: "rsne", MaxMoves: new(1 << 30), Out: out, Progress: func(p Progress) {
			if p.Moves >= 5 {
				interrupt()
			}
		}})
		if err != nil || r.Outcome != Interrupted || r.Moves < 5 || r.Promises[3].Verdict != "not checked" || r.Promises[0].Verdict != "kept" {
			t.Errorf("%s: %v, %s after %d moves, %+v", transport, err, r.Outcome, r.Moves, r.Promises)
		}
		r, err = Run(t.Context(), Config{Transport: transport, Timeout: time.Nanosecond, Out: late})
		if err != nil || r.Outcome != Timeout || math.Abs(r.Utilization.Final-provision.DefaultLoad) > 1e-9 {
			t.Errorf("%s: %v, %s, %+v", transport, err, r.Outcome, r.Utilization)
		}
		for _, dir := range []string{out, late} {
			if v, err := Verify(dir); err != nil || len(v.Discrepancies) > 0 {
				t.Errorf("%s: %v, %q", transport, err, v.Discrepancies)
			}
		}
		if left, _ := os.ReadDir(temporary); len(left) > 0 {
			t.Errorf("%s left %v behind", transport, left)
		}
	}
}

func TestBadSettingsAreInputErrors(t *testing.T) {
	for want, config := range map[string]Config{
		`unknown algorithm "x"`:     {Algorithm: "x"},
		`unknown token "x"`:         {Token: "x"},
		`unknown transport "x"`:     {Transport: "x"},
		`unknown chaos profile "x"`: {Chaos: "x"},
		"threshold NaN":             {Threshold: math.NaN()},
		"load -1":                   {Load: -1},
		"max-moves -1":              {MaxMoves: new(-1)},
		"no routers":                {Network: &topologies.Network{}},
		"unknown router 99":         {Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Target: 99, Rate: 1}}}},
	} {
		if _, err := Run(t.Context(), config); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestVerifyFindsTampering(t *testing.T) {
	dropFirst := func(word string) func(string) string {
		return func(text string) string {
			lines := strings.SplitAfter(text, "\n")
			i := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, word) })
			return strings.Join(slices.Delete(lines, i, i+1), "")
		}
	}
	for name, c := range map[string]struct {
		file   string
		tamper func(string) string
	}{
		"a lost reroute": {rundir.EventsFile, dropFirst(`"reroute"`)},
		"a lost grant":   {rundir.EventsFile, dropFirst(`"type":"grant"`)},
		"a lost end":     {rundir.EventsFile, dropFirst(`"type":"end"`)},
		"a better peak":  {rundir.ResultFile, func(s string) string { return strings.Replace(s, `"final": 0.`, `"final": 0.0`, 1) }},
		"a counter":      {rundir.RoutesFile, func(s string) string { return strings.Replace(s, `"loads":[`, `"loads":[1`, 1) }},
	} {
		result, stored, _ := simulate(t, Config{Seed: 1, Chaos: "all"})
		path := stored.Path(c.file)
		if v, err := Verify(filepath.Dir(path)); err != nil || len(v.Discrepancies)+len(v.Violations) > 0 || v.Utilization != result.Utilization {
			t.Fatalf("an untouched run: %v, %q, %v", err, v.Discrepancies, v.Violations)
		}
		data, err := os.ReadFile(path)
		if err = errors.Join(err, os.WriteFile(path, []byte(c.tamper(string(data))), 0o600)); err != nil {
			t.Fatal(err)
		}
		if v, err := Verify(filepath.Dir(path)); err != nil || len(v.Discrepancies) == 0 {
			t.Errorf("%s went unnoticed: %v", name, err)
		}
	}
}

func BenchmarkDefaultRun(b *testing.B) {
	for b.Loop() {
		mustRun(b, Config{Seed: 1})
	}
}
