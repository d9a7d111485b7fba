package emulation

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func meanOf(steps []Step, figure func(Step) float64) (mean float64) {
	for _, step := range steps {
		mean += figure(step) / float64(len(steps))
	}
	return mean
}

func peakOf(s Step) float64    { return s.Utilization }
func stretchOf(s Step) float64 { return s.Stretch }

func TestEachStepIsAccountedFor(t *testing.T) {
	// A and B share the link B → D on shortest paths, and A has a detour that is one hop longer.
	traffic := &topologies.Traffic{}
	for i, rates := range [][2]float64{{60, 50}, {60, 30}, {0.001, 20}} {
		traffic.Steps = append(traffic.Steps, topologies.Step{Time: float64(300 * i), Demands: []topologies.Demand{
			{Source: 0, Target: 2, Rate: rates[0]}, {Source: 1, Target: 2, Rate: rates[1]},
		}})
	}
	traffic.Steps[2].Demands = traffic.Steps[2].Demands[1:]
	traffic.Demands = traffic.Steps[0].Demands
	for _, transport := range []string{transportSim, transportNATS} {
		r, stored, _ := runAndRead(t, Config{Network: fixture.Sketch("A-B B-D A-C C-E E-D"), Traffic: traffic, Transport: transport, NoDetours: true})
		want := []Step{
			{Time: 0, ShortestPath: 1.1, Utilization: 0.6, Best: 0.6, Moves: 1, Stretch: 230.0 / 170},
			{Time: 300, ShortestPath: 0.9, Utilization: 0.6, Best: 0.6, Stretch: 210.0 / 150},
			// The override is no longer needed, and goes back.
			{Time: 600, ShortestPath: 0.2, Utilization: 0.2, Best: 0.2, Moves: 1, Stretch: 1},
		}
		if !slices.Equal(r.Steps, want) || r.Outcome != Converged {
			t.Errorf("%s: %s with %+v", transport, r.Outcome, r.Steps)
		}
		if v, err := Verify(filepath.Dir(stored.Path(rundir.ResultFile))); err != nil || len(v.Discrepancies) > 0 {
			t.Errorf("%s: %v, %q", transport, err, v.Discrepancies)
		}
	}
}

func TestOneDescentMoveAStepKeepsUpWithIRSNEAndDoesNotCreep(t *testing.T) {
	for _, spec := range []string{"nsfnet", "waxman:24,links=86"} {
		t.Run(spec, func(t *testing.T) {
			t.Parallel()
			network := fixture.Load(t, spec)
			config := Config{Network: network, Traffic: fixture.Traffic(t, "dynamic:1000", network, 1), MovesPerStep: new(1), Transport: transportSim, SkipBound: true}
			descent := mustRun(t, config).Steps
			config.Algorithm, config.Token = "rsne", "global"
			incremental := mustRun(t, config).Steps
			if len(descent) != 1000 || slices.ContainsFunc(slices.Concat(descent, incremental), func(s Step) bool { return s.Moves > 1 }) {
				t.Fatal("there are not 1,000 steps of one move at most")
			}
			ours, theirs, shortest := meanOf(descent, peakOf), meanOf(incremental, peakOf), meanOf(descent, func(s Step) float64 { return s.ShortestPath })
			if ours > theirs || theirs > 0.95*shortest {
				t.Errorf("mean peaks: descent %.4f, I-RSNE(1) %.4f, shortest paths %.4f", ours, theirs, shortest)
			}
			if early, late := meanOf(descent[200:600], stretchOf), meanOf(descent[600:], stretchOf); late > early+0.01 || late > meanOf(incremental[600:], stretchOf) {
				t.Errorf("descent's stretch went from %.4f to %.4f", early, late)
			}
		})
	}
}

func TestARestartBoundsTheStretchOfIRSNE(t *testing.T) {
	network := fixture.Load(t, "nsfnet")
	config := Config{Traffic: fixture.Traffic(t, "dynamic:300", network, 1), Algorithm: "rsne", Token: "global", MovesPerStep: new(1)}
	highest := func() float64 {
		r, _, _ := simulate(t, config)
		return slices.MaxFunc(r.Steps, func(a, b Step) int { return int(math.Copysign(1, a.Stretch-b.Stretch)) }).Stretch
	}
	free := highest()
	config.RestartStretch = 1.04
	if bounded := highest(); bounded > 1.06 || free < 1.08 {
		t.Errorf("the stretch reached %.3f with restarts, and %.3f without", bounded, free)
	}
}

func TestAFullRerunStartsEveryStepFromShortestPaths(t *testing.T) {
	network := fixture.Load(t, "nsfnet")
	traffic := fixture.Traffic(t, "dynamic:4,period=1", network, 1)
	// With no moves of its own, a step is left where its restart put it.
	r, stored, _ := simulate(t, Config{Traffic: traffic, Algorithm: "rsne", MovesPerStep: new(0), WarmStart: true, RestartStretch: 1})
	if r.Steps[0].Moves != 140 || r.Steps[1].Moves == 0 || r.Steps[2].Moves != 0 || !slices.EqualFunc(stored.Routes.NextHop, stored.Routes.FirstHop, slices.Equal) {
		t.Errorf("the steps were %+v", r.Steps)
	}
}

func TestChangingTrafficUnderChaos(t *testing.T) {
	for seed := range uint64(seeds(30)) {
		network := fixture.Random(seed)
		r := mustRun(t, Config{
			Network: network, Traffic: fixture.Traffic(t, "dynamic:12,period=3", network, seed), Seed: seed, Chaos: "all", Transport: transportSim, SkipBound: true,
			Algorithm: []string{"descent", "rsne"}[seed%2], MovesPerStep: new(5),
		})
		if len(r.Steps) != 12 {
			t.Errorf("seed %d: %d steps", seed, len(r.Steps))
		}
	}
}
