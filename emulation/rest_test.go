package emulation

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// movesAfterTheFault splits a run's reroutes at its first fault.
func movesAfterTheFault(events []eventlog.Event) (before, after int) {
	at := slices.IndexFunc(events, func(e eventlog.Event) bool { return e.Type == eventlog.Fault })
	return len(only(events[:at], isReroute)), len(only(events[at:], isReroute))
}

func TestAChangeThatAltersNothingCausesNoMove(t *testing.T) {
	network := fixture.Load(t, "waxman:25")
	for name, config := range map[string]Config{
		"descent": {}, "ring": {Token: "ring"}, "rsne": {Algorithm: "rsne"}, "periodic": {UpdatePeriod: 30 * time.Millisecond}, "one move": {MovesPerStep: new(1)},
	} {
		for _, fault := range []string{"surge, factor: 1", "surge, factor: 1, for: 1s", "crash-coordinator", "pause-coordinator, for: 5s", "cut-coordinator, for: 5s"} {
			config.Network, config.FaultScript = network, script("{at: converged, do: "+fault+"}")
			_, _, events := simulate(t, config)
			if before, after := movesAfterTheFault(events); before == 0 || after > 0 {
				t.Errorf("%s, %s: %d moves before it and %d after", name, fault, before, after)
			}
		}
	}
}

func TestAFailureThatDoesNotRaiseThePeakCostsFewMoves(t *testing.T) {
	config := Config{Network: fixture.Load(t, "waxman:20,links=120"), Seed: 2}
	calm, _, _ := simulate(t, config)
	var faults []string
	for _, link := range config.Network.Links {
		if link.From < link.To {
			faults = append(faults, fmt.Sprintf("link-down, link: [%s, %s]", config.Network.Routers[link.From].Name, config.Network.Routers[link.To].Name))
		}
	}
	for _, router := range config.Network.Routers {
		faults = append(faults, "crash, router: "+router.Name)
	}
	harmless := 0
	for _, fault := range faults {
		config.FaultScript, config.MaxMoves = script("{at: converged, do: "+fault+"}"), &calm.Moves
		if unaided, _, _ := simulate(t, config); unaided.Utilization.Final > calm.Utilization.Final {
			continue
		}
		harmless, config.MaxMoves = harmless+1, nil
		r, _, events := simulate(t, config)
		if before, after := movesAfterTheFault(events); 10*after > before || r.Utilization.Final > calm.Utilization.Final*(1+1e-9) {
			t.Errorf("%s: %d moves after a cold start of %d, to a peak of %v", fault, after, before, r.Utilization.Final)
		}
	}
	if harmless < 10 {
		t.Errorf("only %d of %d failures left the peak alone", harmless, len(faults))
	}
}

func TestALinkThatComesBackIsUsedAgain(t *testing.T) {
	// One search may end in another local minimum, so the peaks are compared on average.
	const runs = 5
	ratio := 0.0
	for seed := range uint64(runs) {
		config := Config{Network: fixture.Load(t, "waxman:20,links=120"), Seed: seed}
		calm, _, _ := simulate(t, config)
		busiest := slices.Index(calm.Loads, slices.Max(calm.Loads))
		link := config.Network.Links[busiest]
		ends := fmt.Sprintf("link: [%s, %s]}", config.Network.Routers[link.From].Name, config.Network.Routers[link.To].Name)
		config.FaultScript = script("{at: converged, do: link-down, "+ends, "{at: converged, do: link-up, "+ends)
		r, _, _ := simulate(t, config)
		if ratio += r.Utilization.Final / calm.Utilization.Final / runs; r.Loads[busiest] < calm.Loads[busiest]/10 {
			t.Errorf("seed %d: the link carries %v, and carried %v before the failure", seed, r.Loads[busiest], calm.Loads[busiest])
		}
	}
	if ratio > 1.02 {
		t.Errorf("the peak is %v times that before the failure", ratio)
	}
}

func TestPeriodicUpdatesBesideAnLSPComeToRest(t *testing.T) {
	network := fixture.Load(t, "nsfnet")
	lsps, err := topologies.LoadLSPs("poisson:count=1", network, 1)
	if err != nil {
		t.Fatal(err)
	}
	config := Config{Seed: 1, LSPs: lsps, Traffic: fixture.Traffic(t, "gravity", network, 1), UpdatePeriod: 100 * time.Millisecond}
	if r, _, _ := simulate(t, config); r.Outcome != Converged || r.Moves == 0 {
		t.Errorf("%s after %d moves", r.Outcome, r.Moves)
	}
}

func TestARouterThatCrashesTwiceInARowIsOfferedItsTraffic(t *testing.T) {
	// One of these falls between the first restart's answer and its arrival.
	for gap := 50 * time.Microsecond; gap < time.Millisecond; gap += 50 * time.Microsecond {
		simulate(t, Config{Seed: 1, FaultScript: script(
			"{at: 1s, do: crash, router: 3, for: 1ms}", fmt.Sprintf("{at: %v, do: crash, router: 3, for: 50us}", 1001*time.Millisecond+gap))})
	}
}

func TestEveryMoveSaysItsPurposeAndNoDetourOverloads(t *testing.T) {
	purposes := map[string]int{}
	for seed := range uint64(12) {
		lowest := math.Inf(1)
		_, _, events := simulate(t, Config{Seed: seed, Progress: func(p Progress) {
			if lowest = min(lowest, p.Peak); lowest < 0.95 && p.Peak > 1+1e-9 {
				t.Errorf("seed %d: the peak fell to %v, and rose to %v", seed, lowest, p.Peak)
			}
		}})
		for _, e := range only(events, func(e eventlog.Event) bool { return isReroute(e) || e.Type == eventlog.Grant }) {
			purposes[e.Purpose]++
		}
	}
	if got := slices.Sorted(maps.Keys(purposes)); !slices.Equal(got, []string{"detour", "give-back", "relieve", "repair", "undo"}) {
		t.Errorf("the purposes are %v", purposes)
	}
}

func TestAnOverloadIsSearchedWhenTheBottleneckLeavesWithItsRouter(t *testing.T) {
	// X's only link is the peak, so nothing moves until X is gone. The rest then has a way round.
	r, _, events := simulate(t, Config{
		Network: fixture.Sketch("A-B A-C B-D C-D X-D"), FaultScript: script("{at: converged, do: crash, router: X}"),
		Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 3, Rate: 60}, {Source: 1, Target: 3, Rate: 60}, {Source: 4, Target: 3, Rate: 900}}},
	})
	if before, _ := movesAfterTheFault(events); before != 0 || r.Utilization.Final != 0.6 {
		t.Errorf("%d moves before the crash, and a peak of %v after it", before, r.Utilization.Final)
	}
}

func TestARunThatALimitCutsShortDoesNotWaitForAnotherCall(t *testing.T) {
	for _, token := range []string{"destination", "global"} {
		r, _, events := simulate(t, Config{Token: token, MaxMoves: new(3)})
		retired := only(events, func(e eventlog.Event) bool { return e.Type == eventlog.Retire })
		if wait := r.Seconds - retired[len(retired)-1].Time; r.Outcome != MoveLimit || wait >= machine.TimingFor(1, 1).Retry.Seconds()/2 {
			t.Errorf("%s: outcome %s, %v s after the last grant retired", token, r.Outcome, wait)
		}
	}
}

func TestARoundedPeakLetsNoDetourOverload(t *testing.T) {
	// Once X has moved off Y, the link from A to B is all but full, and the only way round it is narrower.
	sketch := "A-B A-C C-B X-Y X-Z Z-Y A-X"
	for leaf := range scoring.LargeNetwork {
		sketch += fmt.Sprintf(" Z-L%d", leaf)
	}
	network := fixture.Sketch(sketch)
	// Its load is rounded up to 100.016.
	network.Links[0].Capacity, network.Links[2].Capacity, network.Links[6].Capacity = 100.01, 80, 25
	r, _, _ := simulate(t, Config{
		Network: network, Token: "path",
		Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 1, Rate: 100.009}, {Source: 3, Target: 4, Rate: 50}}},
	})
	if r.Moves != 1 {
		t.Errorf("%d moves, where only X has one", r.Moves)
	}
}
