package emulation

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/run/observer"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

func TestBalancingGoesOnWhileEveryDemandDrifts(t *testing.T) {
	for _, delay := range []string{"none", "1ms"} {
		config := midsizeNetwork(t)
		config.Delay = delay
		if config.Traffic == nil {
			config.Traffic, config.Load = fixture.Traffic(t, "gravity", config.Network, 0), 1.2
		}
		steady, _, _ := simulate(t, config)
		steps := int(200 * steady.Seconds)
		config.Traffic, config.StepEvery = fixture.Traffic(t, fmt.Sprint("drift:", steps), config.Network, 0), 10*time.Millisecond
		r, _, _ := simulate(t, config)
		if last := r.Steps[steps-2].Utilization; last > 1.02*steady.Utilization.Final || r.Moves > 2*steady.Moves {
			t.Errorf("delay %s: in twice the time, %d moves to %v; steady traffic takes %d to %v", delay, r.Moves, last, steady.Moves, steady.Utilization.Final)
		}
	}
}

func TestAFailureIsRecoveredFromWhileTheTrafficDrifts(t *testing.T) {
	network := fixture.Load(t, "nsfnet")
	for _, fault := range []string{"link-down, link: [0, 1]", "crash-coordinator"} {
		config := Config{
			Traffic: fixture.Traffic(t, "drift:400", network, 1), Load: 1.2, StepEvery: 10 * time.Millisecond,
			FaultScript: script("{at: granted, do: " + fault + "}"),
		}
		_, _, events := simulate(t, config)
		late := only(events, func(e eventlog.Event) bool { return isReroute(e) && e.Time > 1.5 && e.Time < 3.5 })
		if reconciled := only(events, func(e eventlog.Event) bool { return e.Type == eventlog.Reconciled }); reconciled[1].Time > 2.5 || len(late) == 0 {
			t.Errorf("%s: reconciled at %v, and %d moves followed", fault, reconciled[1].Time, len(late))
		}
	}
}

func TestARouterHearsOnlyOfItsOwnTraffic(t *testing.T) {
	config := Config{Network: fixture.Sketch("A-B B-C"), Algorithm: "none", Traffic: &topologies.Traffic{}, Transport: transportSim}
	for step := range 5 {
		config.Traffic.Steps = append(config.Traffic.Steps, topologies.Step{
			Time: float64(step), Demands: []topologies.Demand{{Source: 0, Target: 2, Rate: float64(1 + step)}, {Source: 1, Target: 2, Rate: 7}},
		})
	}
	config.Traffic.Demands = config.Traffic.Steps[0].Demands
	p, err := newPlan(config)
	if err != nil {
		t.Fatal(err)
	}
	offers := make([]int, 3)
	sim := tappedSim(p, func(m machine.Machine) machine.Machine {
		return tap{m, func(_ time.Duration, m wire.Message, _ *machine.Effects, _ machine.Machine) {
			if m.Body.Kind() == protocol.KindOffer {
				offers[m.To]++
			}
		}}
	})
	if _, err := sim.Run(t.Context(), observer.New(p.Config, sim)); err != nil || !slices.Equal(offers, []int{5, 1, 1}) {
		t.Errorf("the routers had %v offers (%v)", offers, err)
	}
}

func TestThePeakIsWeightedByTime(t *testing.T) {
	config := Config{Network: fixture.Sketch("A-B"), Traffic: &topologies.Traffic{}, StepEvery: 2 * time.Second}
	for step, rate := range []float64{50, 150, 100, 20} {
		config.Traffic.Steps = append(config.Traffic.Steps, topologies.Step{Time: float64(step), Demands: []topologies.Demand{{Source: 0, Target: 1, Rate: rate}}})
	}
	config.Traffic.Demands = config.Traffic.Steps[0].Demands
	for warm, want := range map[bool]Series{false: {Seconds: 8, MeanPeak: 0.8, OverloadedSeconds: 2}, true: {Seconds: 6, MeanPeak: 0.9, OverloadedSeconds: 2}} {
		config.WarmStart = warm
		r, _, _ := simulate(t, config)
		if got := *r.Series; got.Seconds != want.Seconds || math.Abs(got.MeanPeak-want.MeanPeak) > 1e-9 || got.OverloadedSeconds != want.OverloadedSeconds {
			t.Errorf("warm start %v: got %+v, want %+v", warm, got, want)
		}
	}
}

// growingInTurn is a series in which the demands of one router grow for a while, and then those of the next.
func growingInTurn(t *testing.T, network *topologies.Network, stepsEach int, sources ...int32) *topologies.Traffic {
	t.Helper()
	traffic := fixture.Traffic(t, "gravity", network, 1)
	demands := traffic.Demands
	for step := range stepsEach * len(sources) {
		demands = slices.Clone(demands)
		for i, demand := range demands {
			if demand.Source == sources[step/stepsEach] {
				demands[i].Rate *= 1.002
			}
		}
		traffic.Steps = append(traffic.Steps, topologies.Step{Time: float64(step), Demands: demands})
	}
	traffic.Demands = traffic.Steps[0].Demands
	return traffic
}

func TestEveryRoutersDriftBringsMoreMoves(t *testing.T) {
	config := Config{Network: fixture.Load(t, "waxman:20,links=120")}
	config.Traffic, config.Load = growingInTurn(t, config.Network, 60, 3, 0), 1.6
	config.MovesPerStep, config.StepEvery = new(1), 10*time.Millisecond
	r, _, _ := simulate(t, config)
	var moves [2]int
	for i, step := range r.Steps {
		moves[i/60] += step.Moves
	}
	if moves[1] < moves[0]/2 || moves[0] == 0 || r.Moves > len(r.Steps)+2 {
		t.Errorf("the two halves had %v moves", moves)
	}
}

func TestStretchedPathsRestartWhileTheTrafficDrifts(t *testing.T) {
	r, _, events := simulate(t, Config{
		Traffic: growingInTurn(t, fixture.Load(t, "nsfnet"), 200, 3), Load: 1.6, Algorithm: "rsne", Token: "global",
		MovesPerStep: new(1), RestartStretch: 1.01, StepEvery: 10 * time.Millisecond,
	})
	restarts := only(events, func(e eventlog.Event) bool { return isReroute(e) && e.Purpose == "restart" })
	if stretch := r.Steps[len(r.Steps)-2].Stretch; len(restarts) == 0 || restarts[0].Time > 1 || stretch > 1.05 {
		t.Errorf("%d moves back, and a stretch of %v", len(restarts), stretch)
	}
}
