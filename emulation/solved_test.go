package emulation

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/spillway-te/spillway/internal/solver"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func TestCentralAndEmulatedSplittingAgree(t *testing.T) {
	for _, spec := range []string{"nsfnet", "abilene", "grid:5x5", "waxman:30", "preferential:24,degree=8"} {
		network := fixture.Load(t, spec)
		traffic := fixture.Traffic(t, "gravity", network, 1)
		for _, paths := range []int{2, 4} {
			r := mustRun(t, Config{Network: network, Traffic: traffic, Paths: paths, Seed: 1, Transport: transportSim, SkipBound: true})
			solve := func(method string) solver.Solution {
				return solver.NewProblem(network, traffic, nil).Solve(t.Context(), solver.Options{Method: method, Paths: paths, SkipBounds: true})
			}
			start, end := *solve("spf").Utilization.Final, solve("descent")
			// The two break ties between bids differently.
			if u := r.Utilization; math.Abs(start/u.Initial-1) > 1e-9 || math.Abs(*end.Utilization.Final/u.Final-1) > 0.002 || 4*end.Changes > 5*r.Overrides {
				t.Errorf("%s, %d paths: from %v to %v with %d overrides centrally, and %+v with %d emulated", spec, paths, start, *end.Utilization.Final, end.Changes, u, r.Overrides)
			}
		}
	}
}

func TestSolvedWeightsGiveTheirPeakUnderEvenSplitting(t *testing.T) {
	for _, spec := range []string{"nsfnet", "grid:4x4", "waxman:20"} {
		network := fixture.Load(t, spec)
		traffic := fixture.Traffic(t, "gravity", network, 1)
		s := solver.NewProblem(network, traffic, nil).Solve(t.Context(), solver.Options{Method: "hga", Seed: 1, Steps: 2, SkipBounds: true})
		file := filepath.Join(t.TempDir(), "weights.csv")
		if err := os.WriteFile(file, must(s.Files(network))["weights.csv"], 0o666); err != nil {
			t.Fatal(err)
		}
		r := mustRun(t, Config{
			Network: network, Traffic: traffic, Weights: must(topologies.LoadWeights(file, network)),
			Paths: 16, Algorithm: "none", Transport: transportSim, SkipBound: true,
		})
		if math.Abs(r.Utilization.Final / *s.Utilization.Final - 1) > 1e-9 || r.Splits == 0 {
			t.Errorf("%s: hga reports %v, and the run has %v with %d split entries", spec, *s.Utilization.Final, r.Utilization.Final, r.Splits)
		}
	}
}
