package emulation

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// threeLSPs are those of the DYLBA paper's examples.
func threeLSPs(bandwidths ...float64) *topologies.LSPs {
	return &topologies.LSPs{Requests: []topologies.Request{
		{Time: 0, Source: 2, Target: 12, Bandwidth: bandwidths[0]},
		{Time: 0.3, Source: 1, Target: 11, Bandwidth: bandwidths[1]},
		{Time: 0.6, Source: 0, Target: 10, Bandwidth: bandwidths[2]},
	}}
}

func pathsOf(r Result) string {
	var paths []string
	for _, lsp := range r.LSPs.Active {
		paths = append(paths, strings.Join(lsp.Path, "-"))
	}
	return strings.Join(paths, " ")
}

func TestTheDYLBAPapersExamples(t *testing.T) {
	const balanced, detoured = "2-4-5-6-7-8-12 1-3-9-11 0-3-9-10", "2-4-3-9-8-12 1-3-9-11 0-3-4-5-6-7-8-9-10"
	concentrator, oneWay := fixture.Load(t, "concentrator"), fixture.Load(t, "concentrator")
	oneWay.Links = slices.DeleteFunc(oneWay.Links, func(l topologies.Link) bool { return l.From == 3 && l.To == 4 })
	for name, c := range map[string]struct {
		Config
		paths             string
		blocked, rerouted int
	}{
		"example 1, MIRA":                   {Config{Network: concentrator, LSPs: threeLSPs(1, 1, 1), Admission: "mira"}, detoured, 0, 0},
		"example 1, MIRA with 3→4 unusable": {Config{Network: oneWay, LSPs: threeLSPs(1, 1, 1), Admission: "mira"}, "2-4-3-9-8-12 1-3-9-11", 1, 0},
		"example 2, MIRA":                   {Config{Network: concentrator, LSPs: threeLSPs(0.6, 0.6, 1), Admission: "mira"}, detoured, 0, 0},
		"example 1, DYLBA":                  {Config{Network: concentrator, LSPs: threeLSPs(1, 1, 1), Algorithm: "dylba", Threshold: 0.95}, balanced, 0, 1},
		"example 2, DYLBA":                  {Config{Network: concentrator, LSPs: threeLSPs(0.6, 0.6, 1), Algorithm: "dylba", Threshold: 0.6}, balanced, 0, 1},
		"example 1, no coordinator":         {Config{Network: concentrator, LSPs: threeLSPs(1, 1, 1), Algorithm: "dylba", Threshold: 0.95, Token: "path"}, balanced, 0, 1},
		"example 2, no coordinator":         {Config{Network: concentrator, LSPs: threeLSPs(0.6, 0.6, 1), Algorithm: "dylba", Threshold: 0.6, Token: "path"}, balanced, 0, 1},
	} {
		for _, c.Transport = range []string{transportSim, transportNATS} {
			t.Run(name+"/"+c.Transport, func(t *testing.T) {
				r := mustRun(t, c.Config)
				if pathsOf(r) != c.paths || r.LSPs.Blocked != c.blocked || r.LSPs.Rerouted != c.rerouted {
					t.Errorf("%s; %+v", pathsOf(r), r.LSPs)
				}
			})
		}
	}
}

func TestWithWiderLinksTheFirstLSPMovesOnlyAfterTheSecond(t *testing.T) {
	network := fixture.Load(t, "concentrator")
	for i := range network.Links {
		network.Links[i].Capacity = max(network.Links[i].Capacity, 1.1)
	}
	for seed := range uint64(10) {
		_, _, events := simulate(t, Config{Network: network, LSPs: threeLSPs(1, 1, 1), Algorithm: "dylba", Threshold: 0.95, Seed: seed})
		var story []string
		for _, e := range only(events, func(e eventlog.Event) bool { return e.State == "up" }) {
			story = append(story, strings.Join(e.Path, "-"))
		}
		if got := strings.Join(story, " "); got != "2-4-3-9-8-12 1-3-9-11 2-4-5-6-7-8-12 0-3-9-10" {
			t.Errorf("seed %d: %s", seed, got)
		}
	}
}

func TestAdmission(t *testing.T) {
	network := fixture.Sketch("A-B A-C B-D C-D A-E E-F F-D")
	const a, b, d = 0, 1, 3
	for name, c := range map[string]struct {
		admission string
		requests  []topologies.Request
		paths     string
	}{
		"MHA fills the first short path": {"mha", []topologies.Request{{Target: d, Bandwidth: 10}, {Time: 1, Target: d, Bandwidth: 10}}, "A-B-D A-B-D"},
		"WSP takes the wider":            {"wsp", []topologies.Request{{Target: d, Bandwidth: 10}, {Time: 1, Target: d, Bandwidth: 10}}, "A-B-D A-C-D"},
		"MIRA spares another pair":       {"mira", []topologies.Request{{Target: d, Bandwidth: 10}, {Time: 1, Source: b, Target: d, Bandwidth: 1e9}}, "A-C-D"},
		"too large is blocked":           {"mha", []topologies.Request{{Target: d, Bandwidth: 1e29}}, ""},
		"a hop limit holds": {"mha", []topologies.Request{
			{Target: d, Bandwidth: 100}, {Target: d, Bandwidth: 100}, {Time: 1, Target: d, Bandwidth: 1, MaxHops: 2}, {Time: 2, Target: d, Bandwidth: 1},
		}, "A-B-D A-C-D A-E-F-D"},
		"a refusal unwinds and is retried": {"mha", []topologies.Request{{Source: a, Target: d, Bandwidth: 60}, {Source: b, Target: d, Bandwidth: 60}}, "A-C-D B-D"},
		"an end frees the path":            {"mha", []topologies.Request{{Target: b, Bandwidth: 100, Duration: 1}, {Time: 2, Target: b, Bandwidth: 100}}, "A-B"},
		"thirds fill a link":               {"mha", slices.Repeat([]topologies.Request{{Target: b, Bandwidth: 100.0 / 3, MaxHops: 1}}, 4), "A-B A-B A-B"},
	} {
		if r, _, _ := simulate(t, Config{Network: network, Admission: c.admission, LSPs: &topologies.LSPs{Requests: c.requests}}); pathsOf(r) != c.paths {
			t.Errorf("%s: got %q, want %q", name, pathsOf(r), c.paths)
		}
	}
}

func TestBrokenLSPsAreSignalledAgain(t *testing.T) {
	const first = "2-4-3-9-8-12"
	for fault, want := range map[string]string{
		"{at: converged, do: link-down, link: [3, 9]}":           "2-4-5-6-7-8-12",
		"{at: converged, do: crash, router: 2, for: 3s}":         first,
		"{at: converged, do: crash, router: 9, for: 1ms}":        first,
		"{at: converged, do: link-down, link: [8, 12], for: 9s}": first,
		"{at: converged, do: partition, routers: [12]}":          "",
	} {
		r, stored, _ := simulate(t, Config{Network: fixture.Load(t, "concentrator"), LSPs: &topologies.LSPs{Requests: threeLSPs(1, 1, 1).Requests[:1]}, FaultScript: script(fault)})
		if l := r.LSPs; pathsOf(r) != want || l.Broken != 1 || l.Restored+l.Down != 1 || l.Blocked != 0 {
			t.Errorf("%s: %+v", fault, l)
		}
		if v, err := Verify(filepath.Dir(stored.Path(rundir.ResultFile))); err != nil || len(v.Discrepancies) > 0 {
			t.Errorf("%s: %v, %q", fault, err, v.Discrepancies)
		}
	}
}

// Set SPILLWAY_SEEDS for a longer campaign; three times as many runs are made.
func TestLSPsKeepTheirPromisesUnderChaos(t *testing.T) {
	for _, profile := range faultProfiles {
		t.Run(profile, func(t *testing.T) {
			t.Parallel()
			var total LSPs
			for seed := range uint64(seeds(20)) {
				config := Config{
					Network: fixture.Load(t, "standin15"), Seed: seed, Chaos: profile, Transport: transportSim, SkipBound: true,
					Algorithm: "dylba", Threshold: 0.8, Admission: []string{"mha", "wsp", "mira"}[seed%3],
				}
				if seed%4 == 3 {
					config.Network, config.Adaptive = fixture.Random(seed), true
					config.Traffic, config.Load = fixture.Traffic(t, "gravity", config.Network, seed), 0.5
					config.Algorithm = []string{"dylba", "descent"}[seed/4%2]
				}
				config.LSPs = must(topologies.LoadLSPs("poisson:count=250,load=90", config.Network, seed))
				// Some last, so that the counters at rest are not all zero.
				for i := 0; i < 250; i += 10 {
					config.LSPs.Requests[i].Duration = 0
				}
				l := mustRun(t, config).LSPs
				if l.Requested != 250 || profile == "reroute" && l.Broken+l.Down > 0 {
					t.Errorf("seed %d: %+v", seed, l)
				}
				total.Rerouted, total.Broken, total.Blocked = total.Rerouted+l.Rerouted, total.Broken+l.Broken, total.Blocked+l.Blocked
			}
			t.Logf("%d reroutes, %d LSPs broken by failures, %d blocked", total.Rerouted, total.Broken, total.Blocked)
			if total.Rerouted == 0 || total.Blocked == 0 || profile != "reroute" && total.Broken == 0 {
				t.Error("the campaign is too gentle to show anything")
			}
		})
	}
}

func BenchmarkTenThousandRequests(b *testing.B) {
	network := fixture.Load(b, "standin15")
	lsps := must(topologies.LoadLSPs("poisson:10000", network, 1))
	for _, rule := range [][2]string{{"none", "mha"}, {"none", "mira"}, {"dylba", "mha"}} {
		b.Run(fmt.Sprint(rule[0], "/", rule[1]), func(b *testing.B) {
			for b.Loop() {
				mustRun(b, Config{Network: network, LSPs: lsps, Algorithm: rule[0], Admission: rule[1], Threshold: 0.95, Transport: transportSim})
			}
		})
	}
}
