package emulation

import (
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
)

func TestReferenceNetworksReachTheirTargetsOverNATS(t *testing.T) {
	for name, target := range fixture.Reference(t, "target") {
		t.Run(name, func(t *testing.T) {
			network, traffic := fixture.Repetita(t, name)
			dir := t.TempDir()
			r := mustRun(t, Config{Network: network, Traffic: traffic, Seed: 1, Out: dir})
			if u := r.Utilization; r.Outcome != Converged || u.Final > target || u.Final < u.LowerBound {
				t.Errorf("%s at %+v; the target is %v", r.Outcome, u, target)
			}
			fixture.AuditIndependently(t, name, dir)
		})
	}
}

func TestAFixedThresholdStopsEarly(t *testing.T) {
	network, traffic := fixture.Repetita(t, "rf1755")
	auto, _, _ := simulate(t, Config{Network: network, Traffic: traffic})
	fixed, _, _ := simulate(t, Config{Network: network, Traffic: traffic, Threshold: 1})
	if fixed.Utilization.Final > 1 || fixed.Moves >= auto.Moves {
		t.Errorf("threshold 1.0 reached %v in %d moves; auto took %d", fixed.Utilization.Final, fixed.Moves, auto.Moves)
	}
}

func BenchmarkReference(b *testing.B) {
	for _, name := range fixture.NeedRepetita(b, "Geant2012", "Cogentco", "rf1239") {
		b.Run(name, func(b *testing.B) {
			network, traffic := fixture.Repetita(b, name)
			for b.Loop() {
				mustRun(b, Config{Network: network, Traffic: traffic, Seed: 1})
			}
		})
	}
}

// The networks take minutes and gigabytes, so name one: -bench Scale/americas -benchtime 1x.
func BenchmarkScale(b *testing.B) {
	for _, name := range []string{"gabriel500", "americas", "world"} {
		path := fixture.Shared(b, "data/topohub/"+name+".json")
		b.Run(name, func(b *testing.B) {
			network := fixture.Load(b, path)
			for b.Loop() {
				r := mustRun(b, Config{Network: network, Seed: 1})
				b.ReportMetric(r.Utilization.Final/r.Utilization.LowerBound, "peak/bound")
				b.ReportMetric(float64(r.Views.Rounds), "rounds")
				b.ReportMetric(float64(r.Moves), "moves")
			}
		})
	}
}
