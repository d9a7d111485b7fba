package emulation

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func TestThePathTokenBalancesAsWellAsACoordinator(t *testing.T) {
	optima, total := fixture.Reference(t, "optimum"), 0.0
	measured := 0
	for name, optimum := range optima {
		t.Run(name, func(t *testing.T) {
			network, traffic := fixture.Repetita(t, name)
			if len(network.Routers) > 90 && os.Getenv("SPILLWAY_LONG") == "" {
				t.Skip("set SPILLWAY_LONG for the large networks")
			}
			config := Config{Network: network, Traffic: traffic, Seed: 1, Transport: transportSim, SkipBound: true}
			central := mustRun(t, config)
			config.Token = "path"
			for paths, limit := range map[int]float64{1: 1.05 * central.Utilization.Final, 4: 1.02 * optimum} {
				config.Paths, config.Out = paths, t.TempDir()
				r := mustRun(t, config)
				t.Logf("%d paths: %.4f against %.4f, in %d moves from %d probes, %.2f s and %d messages",
					paths, r.Utilization.Final, central.Utilization.Final, r.Moves, r.Grants.Probes, r.Seconds, r.Messages.Control.Count)
				if r.Utilization.Final > limit || r.Grants.Probes > 2*r.Moves {
					t.Fail()
				}
				if fixture.AuditIndependently(t, name, config.Out); paths == 1 {
					total, measured = total+r.Utilization.Final/central.Utilization.Final, measured+1
				}
			}
		})
	}
	if total > 1.01*float64(measured) {
		t.Errorf("the peak is %.4f times the default token's on average", total/float64(measured))
	}
}

func TestUnderThePathTokenOnlyNeighboursTalk(t *testing.T) {
	for _, flood := range []string{"tree", "hop"} {
		r, _, events := simulate(t, Config{Token: "path", Flood: flood, Delay: "2ms"})
		for kind, volume := range r.Messages.ByType {
			if volume.Count > 0 && !slices.Contains([]string{"hello", "lsa", "ack", "rate", "probe"}, kind) {
				t.Errorf("%s: %d messages of type %s", flood, volume.Count, kind)
			}
		}
		probes := only(events, func(e eventlog.Event) bool { return e.Type == eventlog.Probe })
		if m := r.Messages; m.Crossings != m.Control || m.Store.Count > 0 || len(probes) != r.Grants.Probes || r.Utilization.Final > 0.9 {
			t.Errorf("%s: %+v; %+v; %+v", flood, m, r.Grants, r.Utilization)
		}
	}
}

func TestEachSideOfAPartitionGoesOnBalancing(t *testing.T) {
	west := []string{"0", "1", "2", "3", "4", "5"}
	r, _, events := simulate(t, Config{
		Token: "path", Detect: "signal", FaultScript: script("{at: probed, do: partition, routers: [" + strings.Join(west, ", ") + "]}"),
	})
	movesByWest := map[bool]int{}
	for _, e := range only(events, isReroute) {
		movesByWest[slices.Contains(west, e.Router)]++
	}
	if movesByWest[true] == 0 || movesByWest[false] == 0 || r.Outcome != Converged || r.Utilization.Final >= r.Utilization.ShortestPath {
		t.Errorf("the sides made %v moves, and it ended %s at %+v", movesByWest, r.Outcome, r.Utilization)
	}
}

func TestOthersMoveWhileAProberIsPaused(t *testing.T) {
	for _, moment := range []string{"probed", "granted", "applied"} {
		_, _, events := simulate(t, Config{
			Network: fixture.Load(t, "waxman:20,links=120"), Token: "path", Flood: "hop", FaultScript: script("{at: " + moment + ", nth: 3, do: pause, for: 1400ms}"),
		})
		began := only(events, func(e eventlog.Event) bool { return e.Type == eventlog.Fault })[0].Time
		if during := only(events, func(e eventlog.Event) bool { return isReroute(e) && e.Time > began && e.Time < began+1.4 }); len(during) < 20 {
			t.Errorf("%s: %d moves during the pause", moment, len(during))
		}
	}
}

func TestRoutersWithNoCoordinatorStayAtRest(t *testing.T) {
	r, _, events := simulate(t, Config{Token: "path", FaultScript: script("{at: converged, do: surge, factor: 1}", "{at: 30s, do: pause, router: 3, for: 500ms}")})
	before, after := movesAfterTheFault(events)
	if last := only(events, func(e eventlog.Event) bool { return e.Type == eventlog.Probe }); before == 0 || after > 0 || last[len(last)-1].Time > 10 || r.Seconds < 30 {
		t.Errorf("%d moves, then %d; the last probe is at %v of %v s", before, after, last[len(last)-1].Time, r.Seconds)
	}
	if given := only(events, func(e eventlog.Event) bool { return isReroute(e) && e.Purpose == "give-back" }); len(given) == 0 {
		t.Error("no override was given back")
	}
}

func TestThePathTokenFollowsDrift(t *testing.T) {
	network := fixture.Load(t, "nsfnet")
	r, _, _ := simulate(t, Config{Token: "path", Traffic: fixture.Traffic(t, "drift:200", network, 1), Load: 1.2, StepEvery: 10 * time.Millisecond})
	if late := r.Steps[150]; late.Utilization > 0.8*late.ShortestPath {
		t.Errorf("late in the drift: %+v", late)
	}
}

func TestAnIngressMovesItsOwnLSP(t *testing.T) {
	network := fixture.Load(t, "nsfnet")
	lsps, err := topologies.LoadLSPs("poisson:count=400,load=150", network, 1)
	if err != nil {
		t.Fatal(err)
	}
	r, _, events := simulate(t, Config{Token: "path", Algorithm: "dylba", Threshold: 0.8, LSPs: lsps})
	grants := only(events, func(e eventlog.Event) bool { return e.Type == eventlog.Grant && e.LSP != 0 })
	if r.LSPs.Rerouted == 0 || r.LSPs.Broken > 0 || len(grants) < r.LSPs.Rerouted || r.Grants.Probes > 0 {
		t.Errorf("%+v, under %d grants", r.LSPs, len(grants))
	}
}

// Twelve LSPs start on one of two links. Each ingress sees the other link empty until the period ends.
func TestIngressRoutersWithOneStaleViewDoNotSwingTogether(t *testing.T) {
	links, lsps := "A-T B-T", &topologies.LSPs{}
	for i := range int32(12) {
		links += fmt.Sprintf(" S%d-A S%[1]d-B", i)
		lsps.Requests = append(lsps.Requests, topologies.Request{Time: float64(i) / 1000, Source: 3 + i, Target: 1, Bandwidth: 7.5})
	}
	for seed := range uint64(5) {
		r, _, _ := simulate(t, Config{
			Network: fixture.Sketch(links), Seed: seed, Token: "path", Algorithm: "dylba", Threshold: 0.7, LSPs: lsps, UpdatePeriod: 200 * time.Millisecond,
		})
		if r.LSPs.Rerouted > 6 || r.Utilization.Final >= 0.7 {
			t.Errorf("seed %d: %d moves end at %v", seed, r.LSPs.Rerouted, r.Utilization.Final)
		}
	}
}

func TestThePathTokenKeepsEveryPromiseUnderChaos(t *testing.T) {
	for seed := range uint64(seeds(10)) {
		for _, profile := range []string{"reroute", "all", "mixed"} {
			mustRun(t, Config{Network: fixture.Random(seed), Seed: seed, Token: "path", Chaos: profile, Transport: transportSim, SkipBound: true})
		}
	}
}

func TestWhatNeedsACoordinatorIsRefusedWithoutOne(t *testing.T) {
	for want, config := range map[string]Config{
		"coordinator-at":    {CoordinatorAt: "3"},
		"convergence plain": {Convergence: "plain"},
		"rsne":              {Algorithm: "rsne"},
		"max-moves":         {MaxMoves: new(5)},
		"has neither":       {FaultScript: script("{at: 1s, do: crash-coordinator}")},
	} {
		config.Token = "path"
		if err := config.Check(); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if err := (Config{FaultScript: script("{at: probed, do: crash}")}).Check(); err == nil || !strings.Contains(err.Error(), "only --token path") {
		t.Errorf("a coordinator's run takes a fault that waits for a probe: %v", err)
	}
}

// A rate that changes and changes back looks settled, while both batches are still on their way.
func TestAnEraWaitsForRatesThatCancelOut(t *testing.T) {
	simulate(t, Config{Network: fixture.Load(t, "grid:2x3"), Token: "path", Seed: 8103744, Chaos: "all"})
	for seed := range uint64(30) {
		simulate(t, Config{Token: "path", Seed: seed, Network: fixture.Load(t, "grid:2x3"), Paths: 3, FaultScript: script(
			"{at: applied, nth: 2, do: crash, for: 2ms}", "{at: applied, nth: 2, do: reorder, types: [rate, probe], by: 200ms, for: 2s}")})
	}
}

// The end of 4's traffic reaches 1 late, and follows that traffic back round the ring. It runs out of hops at 6, and
// is held there for a retry. Until then 7 counts the traffic twice.
func TestAnEraWaitsForARateThatRanOutOfHops(t *testing.T) {
	network := fixture.Load(t, "ring:8")
	_, _, events := simulate(t, Config{
		Network: network, Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 4, Target: 0, Rate: 900}}}, Token: "path", Detect: "signal", Flood: "hop",
		FaultScript: script("{at: 0s, do: delay, types: [rate], link: [2, 1], by: 5ms}", "{at: converged, do: link-down, link: [0, 1]}"),
	})
	last := func(eventType string) float64 {
		found := only(events, func(e eventlog.Event) bool { return e.Type == eventType })
		return found[len(found)-1].Time
	}
	if waited, retry := last(eventlog.Reconciled)-last(eventlog.Route), machine.TimingFor(8, 16).Retry; waited < retry.Seconds() {
		t.Errorf("the loads were taken for exact %.3f s after the last route changed", waited)
	}
}

func TestASurgeLateInASearchIsAnswered(t *testing.T) {
	surge := func(moment string) float64 {
		r, _, _ := simulate(t, Config{Token: "path", FaultScript: script("{at: " + moment + ", do: surge, router: 0, destination: 13, factor: 30}")})
		return r.Utilization.Final
	}
	calm, _, _ := simulate(t, Config{Token: "path"})
	atRest := surge("converged")
	for _, before := range []int{2, 10, 30} {
		if late := surge(fmt.Sprintf("applied, nth: %d", calm.Moves-before)); late > 1.03*atRest {
			t.Errorf("%d moves before the end, a surge leaves %v; at rest, %v", before, late, atRest)
		}
	}
}

// Timers go by the quickest paths, which here cross a hub that traffic avoids.
func TestAProbeMayTakeLongerThanALease(t *testing.T) {
	links, file := "source,target,capacity,weight\n", filepath.Join(t.TempDir(), "wheel.csv")
	for i := range 70 {
		links += fmt.Sprintf("r%d,r%d,1000,1\nhub,r%d,10,100\n", i, (i+1)%70, i)
	}
	if err := os.WriteFile(file, []byte(links), 0o600); err != nil {
		t.Fatal(err)
	}
	network := fixture.Load(t, file)
	find := func(name string) int32 { router, _ := network.Find(name); return int32(router) }
	traffic := &topologies.Traffic{Demands: []topologies.Demand{{Source: find("r0"), Target: find("r35"), Rate: 700}, {Source: find("r1"), Target: find("r34"), Rate: 700}}}
	if r, _, _ := simulate(t, Config{Network: network, Traffic: traffic, Token: "path", Delay: "50ms"}); r.Utilization.Final > 0.71 {
		t.Errorf("%+v after %d probes", r.Utilization, r.Grants.Probes)
	}
}

func TestARouterOfALargeNetworkMakesMovesInRuns(t *testing.T) {
	network := fixture.Load(t, "grid:10x15")
	config := Config{Network: network, Traffic: fixture.Traffic(t, "gravity:routers=25", network, 1), Load: 1.2, Token: "path", Seed: 1}
	r, _, events := simulate(t, config)
	applied, inRuns := map[string]float64{}, 0
	for _, e := range events {
		if isReroute(e) {
			applied[e.Router] = e.Time
		} else if e.Type == eventlog.Probe && e.Time == applied[e.Router] {
			inRuns++
		}
	}
	config.Token = ""
	if coordinated, _, _ := simulate(t, config); inRuns < r.Moves/10 || r.Utilization.Final > 1.05*coordinated.Utilization.Final {
		t.Errorf("%d of %d moves were followed at once by a probe; peak %v against %v", inRuns, r.Moves, r.Utilization.Final, coordinated.Utilization.Final)
	}
}

func TestTheLastPassOfALargeNetworkWaitsForARouterThatFindsAMoveLate(t *testing.T) {
	// While probes are held up, the wider passes run out of patience. That leaves the last one a chain of moves, each opened by the one before.
	const seed = 11000109
	network := fixture.Load(t, "grid:10x15")
	r, _, _ := simulate(t, Config{
		Network: network, Traffic: fixture.Traffic(t, "gravity:routers=12", network, seed), Load: 1.2, Token: "path", Seed: seed,
		FaultScript: script("{at: 0s, do: reorder, types: [probe], by: 1.157s, for: 12.635s}"),
	})
	if r.Utilization.Final > 0.9 {
		t.Errorf("the search ended at %v after %d moves", r.Utilization.Final, r.Moves)
	}
}

func TestALargeNetworkWithFewDemandsNeedsItsDetours(t *testing.T) {
	network := fixture.Load(t, "grid:10x15")
	config := Config{Network: network, Traffic: fixture.Traffic(t, "gravity:routers=12", network, 1), Load: 1.2, Token: "path", Seed: 1}
	with, _, _ := simulate(t, config)
	config.NoDetours = true
	if without, _, _ := simulate(t, config); with.Utilization.Final > 0.9*without.Utilization.Final {
		t.Errorf("the peak is %v with detours, and %v without", with.Utilization.Final, without.Utilization.Final)
	}
}
