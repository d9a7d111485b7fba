package failures

import (
	"context"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// sketched is a run on links of capacity 100, with demands keyed by two one-letter names.
func sketched(links string, demands map[string]float64) emulation.Config {
	network, traffic := fixture.Sketch(links), &topologies.Traffic{}
	for source, s := range network.Routers {
		for target, d := range network.Routers {
			if rate := demands[s.Name+d.Name]; rate > 0 {
				traffic.Demands = append(traffic.Demands, topologies.Demand{Source: int32(source), Target: int32(target), Rate: rate})
			}
		}
	}
	return emulation.Config{Network: network, Traffic: traffic, Transport: "sim", NoDetours: true}
}

func runPlan(ctx context.Context, t testing.TB, plan Plan) *Summary {
	t.Helper()
	plan.Replay = func(script string) string { return script }
	s, err := New(plan)
	if err != nil {
		t.Fatal(err)
	}
	summary, err := s.Run(ctx)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func sweep(t testing.TB, config emulation.Config, failures []Failure) *Summary {
	t.Helper()
	return runPlan(t.Context(), t, Plan{Config: config, Failures: failures, Jobs: runtime.GOMAXPROCS(0)})
}

func named(t *testing.T, s *Summary, name string) Case {
	t.Helper()
	i := slices.IndexFunc(s.Cases, func(c Case) bool { return c.Name == name })
	if i < 0 {
		t.Fatalf("no case is named %q", name)
	}
	return s.Cases[i]
}

func equal(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s is %+v, want %+v", what, got, want)
	}
}

// peaks takes the optimum for a lower bound, which may lie up to 0.5% below it.
func peaks(t *testing.T, c Case, want Utilization) {
	t.Helper()
	got := c.Utilization
	if got.LowerBound <= want.LowerBound && got.LowerBound >= 0.995*want.LowerBound {
		got.LowerBound = want.LowerBound
	}
	equal(t, "the utilization of "+c.Name, got, want)
}

func triangleWithALeaf() emulation.Config {
	return sketched("A-B B-C A-C C-D", map[string]float64{"AB": 60, "AC": 50, "DA": 10, "BD": 5})
}

func TestLinksOfATriangleWithALeaf(t *testing.T) {
	config := triangleWithALeaf()
	s := sweep(t, config, EachLink(config.Network))
	var order []Harm
	for _, c := range s.Cases {
		order = append(order, c.Harm)
	}
	equal(t, "the order", order, []Harm{CutsOff, NeedsCapacity, NeedsCapacity, Fits})

	leaf := named(t, s, "C – D")
	equal(t, "cut off", leaf.CutOff, CutOff{Routers: []string{"D"}, Demands: 2, Traffic: 15})
	equal(t, "unroutable", leaf.Unroutable, emulation.Shortfall{Demands: 2, Traffic: 15})
	equal(t, "the loss of traffic that has no path", leaf.Lost, 0.0)
	// A's 110 could be split evenly over its two links.
	peaks(t, leaf, Utilization{Before: 0.6, ShortestPath: 0.6, Worst: 0.6, Final: 0.6, LowerBound: 0.55})

	// All of A's 110 must leave by its other link.
	side := named(t, s, "A – B")
	peaks(t, side, Utilization{Before: 0.6, ShortestPath: 1.1, Worst: 1.1, Final: 1.1, LowerBound: 1.1})
	equal(t, "overloaded", side.Overloaded, []Overload{{"A", "C", 1.1}})
	equal(t, "unroutable", side.Unroutable, emulation.Shortfall{})
	equal(t, "the words", s.Tell(side), "The busiest link ends at 110.0%, as on shortest paths. A → C stays overloaded. No routing gets below 110.0%.")
}

func TestAFailedRoutersOwnTrafficIsUnroutableButNotCutOff(t *testing.T) {
	config := triangleWithALeaf()
	s := sweep(t, config, EachRouter(config.Network))
	hub, leaf := s.Cases[0], named(t, s, "D")
	equal(t, "the worst", hub.Routers, []string{"C"})
	equal(t, "unroutable", hub.Unroutable, emulation.Shortfall{Demands: 3, Traffic: 65})
	equal(t, "cut off", hub.CutOff, CutOff{Routers: []string{"D"}, Demands: 2, Traffic: 15})
	peaks(t, hub, Utilization{Before: 0.6, ShortestPath: 0.6, Worst: 0.6, Final: 0.6, LowerBound: 0.6})
	equal(t, "the words", s.Tell(hub), "Cuts off D: 15 (12.0% of all traffic) has no path. 50 (40.0% of all traffic) began or ended at what failed. "+
		"The busiest link ends at 60.0%, as on shortest paths.")
	equal(t, "unroutable", leaf.Unroutable, emulation.Shortfall{Demands: 2, Traffic: 15})
	equal(t, "the harm", leaf.Harm, Fits)
}

func TestWhatHadNoPathBeforeIsNotCutOff(t *testing.T) {
	config := sketched("A-B B-C X-Y", map[string]float64{"AX": 7, "AC": 3})
	s := sweep(t, config, EachLink(config.Network))
	equal(t, "cut off", named(t, s, "A – B").CutOff, CutOff{Routers: []string{"A"}, Demands: 1, Traffic: 3})
	equal(t, "unroutable", named(t, s, "A – B").Unroutable, emulation.Shortfall{Demands: 2, Traffic: 10})
	equal(t, "cut off", named(t, s, "X – Y").CutOff, CutOff{Routers: []string{"Y"}})
}

// trunk has A send 60 each to B and E over a wide link, with narrow ways round it by C and by D.
func trunk() emulation.Config {
	config := sketched("A-B B-E A-C C-B A-D D-B", map[string]float64{"AB": 60, "AE": 60})
	for id := range 4 {
		config.Network.Links[id].Capacity = 1000
	}
	return config
}

func TestRebalancingWinsBackAnOverload(t *testing.T) {
	config := trunk()
	s := sweep(t, config, EachLink(config.Network)[:1])
	// Both demands fall onto the way by C, and one move takes one to D.
	c := named(t, s, "A – B")
	peaks(t, c, Utilization{Before: 0.12, ShortestPath: 1.2, Worst: 1.2, Final: 0.6, LowerBound: 0.6})
	equal(t, "moves", c.Moves, 1)
	equal(t, "the harm", c.Harm, BrieflyOver)
	equal(t, "the words", s.Tell(c), "The busiest link reaches 120.0%, and is at 60.0% after rebalancing, against 120.0% on shortest paths.")

	config.Algorithm = "none"
	c = sweep(t, config, EachLink(config.Network)[:1]).Cases[0]
	peaks(t, c, Utilization{Before: 0.12, ShortestPath: 1.2, Worst: 1.2, Final: 1.2, LowerBound: 0.6})
	equal(t, "the harm with no search", c.Harm, StaysOver)

	config.Algorithm, config.Paths = "", 2
	c = sweep(t, config, EachLink(config.Network)[:1]).Cases[0]
	equal(t, "the peak of equal-cost multipath", c.Utilization.ShortestPath, 0.6)
	equal(t, "moves after it", c.Moves, 0)
}

func TestMovesBeforeTheFailureAreNotCounted(t *testing.T) {
	config := sketched("A-B B-E A-C C-B E-F", map[string]float64{"AB": 60, "AE": 60})
	s := sweep(t, config, EachLink(config.Network))
	equal(t, "moves of the intact network", s.Intact.Moves, 1)
	idle := named(t, s, "E – F")
	equal(t, "moves", idle.Moves, 0)
	peaks(t, idle, Utilization{Before: 0.6, ShortestPath: 1.2, Worst: 0.6, Final: 0.6, LowerBound: 0.6})
}

func TestLostIsTheRateTimesTheOutage(t *testing.T) {
	config := trunk()
	config.Convergence, config.Detect = "plain", "signal"
	c := sweep(t, config, EachLink(config.Network)[:1]).Cases[0]
	// All 120 is lost until the first change of a table: A turns to C, whose own route never used the link.
	var changes []float64
	replay := config
	replay.FaultScript, replay.Progress = c.Replay, func(p emulation.Progress) { changes = append(changes, p.Elapsed.Seconds()) }
	r, err := emulation.Run(t.Context(), replay)
	if err != nil {
		t.Fatal(err)
	}
	// The first of them is the start of the run.
	if want := 120 * (changes[1] - r.Recoveries[0].Time); want <= 0 || math.Abs(c.Lost-want) > 1e-9 {
		t.Errorf("lost %v, want %v", c.Lost, want)
	}

	// The last hello came at most 0.1 s before the failure.
	config.Detect, config.Hello, config.Dead = "hello", 100*time.Millisecond, 10*time.Second
	c = sweep(t, config, EachLink(config.Network)[:1]).Cases[0]
	if c.Lost < 120*9.9 || c.Lost > 120*10.02 || *c.Reconverged < 9.9 || *c.Reconverged > 10.1 || c.Rebalanced < 9.9 || c.Rebalanced > 10.2 {
		t.Errorf("lost %v, reconverged in %v and rebalanced in %v, want about 1200, 10 and 10", c.Lost, *c.Reconverged, c.Rebalanced)
	}
}

// On a ring of five, each end of a failed link turns to a neighbour that still reaches the other end through it.
func TestARingLoopsTwiceUnlessConvergenceIsOrdered(t *testing.T) {
	for convergence, loops := range map[string]int{"plain": 2, "ordered": 0} {
		config := sketched("A-B B-C C-D D-E E-A", map[string]float64{"AB": 10})
		config.Convergence, config.Detect, config.Delay, config.Algorithm = convergence, "signal", "20ms", "none"
		for _, c := range sweep(t, config, EachLink(config.Network)).Cases {
			equal(t, convergence+" loops of "+c.Name, c.Loops, loops)
		}
	}
}

func TestAGroupFailsAtOneInstant(t *testing.T) {
	config := trunk()
	config.Convergence, config.Detect = "plain", "signal"
	groups, err := ParseGroups("", "groups: [{links: [A, B], routers: C}]", config.Network)
	if err != nil {
		t.Fatal(err)
	}
	c := sweep(t, config, groups).Cases[0]
	peaks(t, c, Utilization{Before: 0.12, ShortestPath: 1.2, Worst: 1.2, Final: 1.2, LowerBound: 1.2})
	// One after the other, A would have turned to C first, and then moved a demand to D.
	equal(t, "moves", c.Moves, 0)
	equal(t, "overloaded", c.Overloaded, []Overload{{"A", "D", 1.2}, {"D", "B", 1.2}})
}

func TestRecoveriesAddUpFromTheFailure(t *testing.T) {
	var c Case
	c.addUp([]emulation.Recovery{
		{Time: 1, Reconverged: new(0.5), Rebalanced: 0.75, Lost: 3, WorstPeak: 2, PeakBefore: 0.5, Moves: 4},
		{Time: 3, Reconverged: new(0.25), Lost: 1, WorstPeak: 1, PeakBefore: 1},
	})
	equal(t, "the case", c, Case{Utilization: Utilization{Before: 0.5, Worst: 2}, Lost: 4, Moves: 4, Reconverged: new(2.25), Rebalanced: 0.75})
}

func TestALowPeakDoesNotExcuseARunThatWentWrong(t *testing.T) {
	for what, c := range map[string]Case{
		"a broken promise":    {Outcome: emulation.Converged, Violations: []emulation.Violation{{Promise: 1}}},
		"undelivered traffic": {Outcome: emulation.Converged, Undelivered: emulation.Shortfall{Demands: 1, Traffic: 5}},
		"no rest":             {Outcome: emulation.Timeout},
	} {
		equal(t, "the harm of "+what, c.harm(), Unsound)
	}
}

func TestEveryCaseFailsTheSameStateHoweverManyRunAtOnce(t *testing.T) {
	config := emulation.Config{Network: fixture.Load(t, "abilene"), Transport: "sim", Seed: 3}
	alone := runPlan(t.Context(), t, Plan{Config: config, Failures: EachLink(config.Network), Jobs: 1})
	equal(t, "the cases", runPlan(t.Context(), t, Plan{Config: config, Failures: EachLink(config.Network), Jobs: 5}).Cases, alone.Cases)
	for _, c := range alone.Cases {
		if math.Abs(c.Utilization.Before-alone.Intact.Final) > 1e-12 {
			t.Errorf("%s began at %v, and the intact network ends at %v", c.Name, c.Utilization.Before, alone.Intact.Final)
		}
	}
}

func TestAnInterruptKeepsTheFinishedCases(t *testing.T) {
	config := triangleWithALeaf()
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	s := runPlan(ctx, t, Plan{Config: config, Failures: EachLink(config.Network), Jobs: 1, Progress: func(done int) {
		if done == 2 {
			interrupt()
		}
	}})
	equal(t, "not run", s.NotRun, 2)
	equal(t, "the cases", s.Cases, sweep(t, config, EachLink(config.Network)[:2]).Cases)
	if page, err := s.page(); err != nil || !strings.Contains(string(page), "Failures not run: 2.") {
		t.Errorf("the page does not say that it is incomplete (%v)", err)
	}
}

func TestThePageLeadsWithTheCountOfEachHarm(t *testing.T) {
	config := triangleWithALeaf()
	page, err := sweep(t, config, EachLink(config.Network)).page()
	lead, _, _ := strings.Cut(string(page), "<svg")
	if want := `<a href="#case1"><span>cuts traffic off</span><strong>1 of 4</strong>`; err != nil || !strings.Contains(lead, want) {
		t.Errorf("no %s above the map (%v)", want, err)
	}
}

func BenchmarkSweepOfGeant2012(b *testing.B) {
	network, traffic := fixture.Repetita(b, "Geant2012")
	config := emulation.Config{Network: network, Traffic: traffic, Transport: "sim", Seed: 1}
	for b.Loop() {
		if s := sweep(b, config, EachLink(network)); len(s.Cases) != 61 {
			b.Fatalf("%d cases", len(s.Cases))
		}
	}
}
