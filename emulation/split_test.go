package emulation

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/solver/ospf"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func TestFourPathsReachTheOptimumOverNATS(t *testing.T) {
	for name, optimum := range fixture.Reference(t, "optimum") {
		t.Run(name, func(t *testing.T) {
			network, traffic := fixture.Repetita(t, name)
			config := Config{Network: network, Traffic: traffic, Seed: 1, Transport: transportSim, SkipBound: true}
			single := mustRun(t, config)
			config.Paths, config.Transport, config.Out = 4, transportNATS, t.TempDir()
			r := mustRun(t, config)
			t.Logf("%.4f, %+.2f%% from the optimum, in %d moves against %d; %d entries split", r.Utilization.Final, 100*(r.Utilization.Final/optimum-1), r.Moves, single.Moves, r.Splits)
			if r.Utilization.Final > 1.005*optimum || r.Moves > 2*single.Moves {
				t.Fail()
			}
			fixture.AuditIndependently(t, name, config.Out)
		})
	}
}

func TestSixteenPathsAndNoSearchAreOSPF(t *testing.T) {
	for seed := range uint64(10) {
		network := fixture.Random(seed)
		traffic := fixture.Traffic(t, "gravity", network, seed)
		r, _, _ := simulate(t, Config{Network: network, Traffic: traffic, Paths: 16, Algorithm: "none"})
		if want := ospf.Loads(network, traffic, nil); !floats.EqualApprox(r.Loads, want, 1e-9) || r.Overrides > 0 {
			t.Errorf("seed %d: the loads are %v, and even splitting gives %v", seed, r.Loads, want)
		}
	}
}

func TestEqualCostMultipathMatchesThePublishedFigures(t *testing.T) {
	for name, want := range fixture.Reference(t, "ecmp") {
		network, traffic := fixture.Repetita(t, name)
		if r := mustRun(t, Config{Network: network, Traffic: traffic, Paths: 16, Algorithm: "none", Transport: transportSim, SkipBound: true}); math.Abs(r.Utilization.Final-want) > 1e-4 {
			t.Errorf("%s peaks at %v, not %v", name, r.Utilization.Final, want)
		}
	}
	network, traffic, percentages := fixture.Gabriel25(t)
	r, _, _ := simulate(t, Config{Network: network, Traffic: traffic, Paths: 16, Algorithm: "none"})
	for link, want := range percentages {
		if got := 100 * r.Loads[link] / slices.Max(r.Loads); math.Abs(got-want) > 0.006 {
			t.Errorf("link %d carries %v%% of the highest load, not %v%%", link, got, want)
		}
	}
}

// fan has three ways from A to E, of which the middle one is twice as wide.
func fan() Config {
	config := Config{Network: fixture.Sketch("A-B A-C A-D B-E C-E D-E"), Paths: 4, Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 4, Rate: 240}}}}
	for i, link := range config.Network.Links {
		if link.From == 2 || link.To == 2 {
			config.Network.Links[i].Capacity = 200
		}
	}
	return config
}

func TestWeightsFollowCapacityAndSurviveAFailure(t *testing.T) {
	config := fan()
	config.FaultScript = script("{at: converged, do: link-down, link: [A, D]}")
	r, stored, events := simulate(t, config)
	repair := only(events, func(e eventlog.Event) bool {
		return e.Cause == eventlog.Topology && e.Router == "A" && e.Destination == "E"
	})[0]
	before, after := repair.FromWeights, repair.ToWeights
	if share := float64(before["C"]) / float64(before["B"]+before["C"]+before["D"]); math.Abs(share-0.5) > 0.005 {
		t.Errorf("A splits %v", before)
	}
	if len(after) != 2 || after["B"]*before["C"] != after["C"]*before["B"] || math.Abs(r.Utilization.Final-0.8) > 0.005 {
		t.Errorf("the failure turned %v into %v, and the peak ended at %v", before, after, r.Utilization.Final)
	}
	if v, err := Verify(stored.Path("")); err != nil || len(v.Discrepancies) > 0 || v.Splits != len(stored.Routes.Splits) {
		t.Errorf("%v, %v; %d splits, and %d stored", err, v.Discrepancies, v.Splits, len(stored.Routes.Splits))
	}
}

func TestSplitsThatThePeakDoesNotNeedAreGivenBack(t *testing.T) {
	config := fan()
	// Then A sends nothing, and its entry has nothing to spread.
	first := config.Traffic.Demands
	config.Traffic.Steps = []topologies.Step{{Demands: first}, {Time: 1, Demands: []topologies.Demand{{Source: 1, Target: 0, Rate: 1}}}}
	config.Threshold = 0.1
	if r, _, _ := simulate(t, config); r.Steps[0].Moves == 0 || r.Overrides > 0 {
		t.Errorf("%d overrides are left, after %+v", r.Overrides, r.Steps)
	}
}

func TestMostGeneratedNetworksEndNearTheBound(t *testing.T) {
	specs := strings.Fields(`ring:14 grid:5x5 fat-tree:4 random:25 random:16,degree=10 waxman:30 waxman:20,degree=8
		hierarchical:36 preferential:30 preferential:24,degree=8`)
	runs, missed := 0, 0
	for _, spec := range specs {
		for seed := range uint64(seeds(2)) {
			seed += 101
			network := must(topologies.LoadNetwork(spec, seed))
			traffic := fixture.Traffic(t, []string{"gravity", "uniform", "hotspot"}[seed%3], network, seed)
			u := mustRun(t, Config{Network: network, Traffic: traffic, Load: 1.2, Seed: seed, Paths: 4, Transport: transportSim}).Utilization
			if runs++; u.Final > 1.01*u.LowerBound {
				missed++
				t.Logf("%s, seed %d: %.2f%% above the bound", spec, seed, 100*(u.Final/u.LowerBound-1))
			}
		}
	}
	if t.Logf("%d of %d end within 1%% of the bound", runs-missed, runs); 50*missed > runs {
		t.Fail()
	}
}

func TestSearchesWithOneNextHopRefuseSeveral(t *testing.T) {
	for want, config := range map[string]Config{
		"does not go with rsne": {Paths: 2, Algorithm: "rsne"}, "does not go with rne": {Paths: 2, Algorithm: "rne"}, "from 1 to 16": {Paths: 17},
		"use a Proposer": {Paths: 2, Search: func(agent.Candidate) (float64, bool) { return 0, false }},
	} {
		if err := config.Check(); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkPaths(b *testing.B) {
	for _, name := range fixture.NeedRepetita(b, "Cogentco", "rf1239") {
		for _, paths := range []int{1, 4} {
			b.Run(fmt.Sprint(name, "/", paths), func(b *testing.B) {
				network, traffic := fixture.Repetita(b, name)
				for b.Loop() {
					mustRun(b, Config{Network: network, Traffic: traffic, Paths: paths, SkipBound: true})
				}
			})
		}
	}
}
