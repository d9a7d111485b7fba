package emulation

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func TestFailuresLoopUnderPlainConvergenceAndNeverUnderOrdered(t *testing.T) {
	for _, paths := range []int{1, 3} {
		loops := map[string]int{}
		for _, convergence := range []string{"ordered", "plain"} {
			for seed := range uint64(seeds(15)) {
				r := mustRun(t, Config{Seed: seed, Chaos: "topology", Paths: paths, Convergence: convergence, Transport: transportSim, SkipBound: true})
				loops[convergence] += len(slices.DeleteFunc(r.Outages, func(o Outage) bool { return o.Kind != audit.LoopKind }))
				if want := map[string]string{"ordered": audit.Kept, "plain": audit.NotApplicable}[convergence]; r.Promises[6].Verdict != want {
					t.Fatalf("%s: %+v", convergence, r.Promises[6])
				}
			}
		}
		if loops["ordered"] > 0 || loops["plain"] == 0 {
			t.Errorf("%d paths: the loops are %v", paths, loops)
		}
	}
}

// longestHole is over those that began at or after a time.
func longestHole(r Result, since float64) (longest float64) {
	for _, outage := range r.Outages {
		if outage.Time >= since {
			longest = max(longest, outage.Seconds)
		}
	}
	return longest
}

func TestALinkThatFlapsForEverHoldsUpNoOtherRecovery(t *testing.T) {
	// The flapping link is at the end of a tail, so only the traffic to and from Z depends on it.
	network := fixture.Sketch("A-B B-C C-D D-E E-F F-A C-Z")
	for _, every := range []string{"1ms", "3ms", "7ms", "40ms"} {
		for _, fault := range []string{"link-down, link: [A, B]", "restart, router: E"} {
			_, _, events := simulate(t, Config{Network: network, Algorithm: "none", Detect: "signal", Delay: "1ms", FaultScript: script(
				"{at: 1s, do: flap, link: [C, Z], every: "+every+", for: 6s}", "{at: 2s, do: "+fault+"}")})
			repairs := only(events, func(e eventlog.Event) bool {
				return e.Type == eventlog.Route && e.Time >= 2 && e.Destination != "Z" && e.Router != "Z"
			})
			// A router whose news never lulls computes its table with each heartbeat.
			if len(repairs) == 0 || repairs[len(repairs)-1].Time > 3.5 {
				t.Errorf("every %s, %s: the repairs are %+v", every, fault, repairs)
			}
		}
	}
}

func TestARestartedRouterRecoversWhileSeveralLinksFlap(t *testing.T) {
	// News of the three tails reaches each router in another order, so that no two hold the same database.
	_, _, events := simulate(t, Config{
		Network: fixture.Sketch("A-B B-C C-D D-E E-F F-G G-H H-A C-Z G-Y A-X"), Algorithm: "none", Detect: "signal", Delay: "3ms", FaultScript: script(
			"{at: 1s, do: flap, link: [C, Z], every: 7ms, for: 7s}", "{at: 1s, do: flap, link: [G, Y], every: 11ms, for: 7s}",
			"{at: 1s, do: flap, link: [A, X], every: 13ms, for: 7s}", "{at: 2s, do: restart, router: E}"),
	})
	for _, destination := range []string{"A", "B", "C", "D", "F", "G", "H"} {
		routes := only(events, func(e eventlog.Event) bool {
			return e.Type == eventlog.Route && e.Time > 2.01 && e.Router == "E" && e.Destination == destination
		})
		if len(routes) == 0 || routes[0].Time > 6 {
			t.Errorf("E's routes to %s are %+v", destination, routes)
		}
	}
}

func TestTablesRecoverWithNoCoordinator(t *testing.T) {
	r, err := Run(t.Context(), Config{Transport: transportSim, SkipBound: true, Paths: 2, FaultScript: script(
		"{at: 1s, do: crash-coordinator}", "{at: takeover, do: crash-coordinator}", "{at: 5s, do: link-down, link: [0, 1]}", "{at: 5s, do: restart, router: 5}")})
	if longest := longestHole(r, 5); err != nil || len(r.Violations) > 0 || r.Undelivered.Demands > 0 || longest == 0 || longest > 2.1 {
		t.Errorf("%v, %v; %+v undelivered, and a black hole of %v s", err, r.Violations, r.Undelivered, longest)
	}
}

func TestARecoveryReportsItsLossAndItsWorstPeak(t *testing.T) {
	config := Config{
		Network: fixture.Sketch("A-B A-C B-D C-D"), Algorithm: "none", FaultScript: script("{at: 1s, do: link-down, link: [B, D]}"),
		Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 3, Rate: 30}, {Source: 2, Target: 3, Rate: 50}}},
	}
	r, _, events := simulate(t, config)
	changes := only(events, func(e eventlog.Event) bool { return e.Type == eventlog.Route && e.Destination == "D" })
	// C's entry is not touched. A's 30 are lost until it turns to C, which B must wait for.
	if len(changes) != 2 || changes[0].Router != "A" || changes[1].Router != "B" {
		t.Fatalf("the changes are %+v", changes)
	}
	recovery, u := r.Recoveries[0], r.Utilization
	if math.Abs(recovery.Lost-30*(changes[0].Time-1)) > 1e-6 || recovery.WorstPeak != 0.8 || u.Initial != 0.5 || u.ShortestPath != 0.8 {
		t.Errorf("%+v, %+v", recovery, u)
	}
}

func TestOrderCostsLittleOverAllLinkFailures(t *testing.T) {
	if os.Getenv("SPILLWAY_LONG") == "" {
		t.Skip("set SPILLWAY_LONG to fail every link of two public networks")
	}
	for _, name := range []string{"Geant2012", "rf3967"} {
		network, traffic := fixture.Repetita(t, name)
		var lost, messages [2]float64
		for i, convergence := range []string{"plain", "ordered"} {
			config := Config{Network: network, Traffic: traffic, Seed: 1, Transport: transportSim, SkipBound: true, Delay: "links", Detect: "signal", Convergence: convergence}
			calm, failures, looping, seconds := mustRun(t, config), 0.0, 0, 0.0
			for _, link := range network.Links {
				if link.From > link.To {
					continue
				}
				config.FaultScript = script(fmt.Sprintf("{at: converged, do: link-down, link: [%q, %q]}", network.Routers[link.From].Name, network.Routers[link.To].Name))
				r := mustRun(t, config)
				failures, seconds, lost[i] = failures+1, seconds+*r.Recoveries[0].Reconverged, lost[i]+r.Recoveries[0].Lost
				messages[i] += float64(r.Messages.Control.Count - calm.Messages.Control.Count)
				looping += min(r.Loops.Transient+r.Loops.ByReroute, 1)
			}
			t.Logf("%s, %s: %d of %v failures loop; each loses %.0f, and takes %.4f s and %.0f messages", name, convergence, looping, failures, lost[i]/failures, seconds/failures, messages[i]/failures)
		}
		if lost[1] > 2*lost[0] || messages[1] > 1.7*messages[0] {
			t.Errorf("%s: order loses %.2f times as much, with %.2f times the messages", name, lost[1]/lost[0], messages[1]/messages[0])
		}
	}
}
