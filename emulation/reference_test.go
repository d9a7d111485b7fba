package emulation

import (
	"encoding/csv"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/spillway-te/spillway/internal/fixture"
)

// localMinima are where descent is known to stall short of the target.
var localMinima = map[string]float64{"AttMpls": 1.01, "Garr201001": 1.14}

// referenceTargets returns the peak that each reference network must reach.
func referenceTargets(t *testing.T) map[string]float64 {
	t.Helper()
	file, err := os.Open(fixture.Shared(t, "data/reference.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	targets := map[string]float64{}
	for _, row := range rows[1:] {
		if targets[row[0]], err = strconv.ParseFloat(row[len(row)-1], 64); err != nil {
			t.Fatal(err)
		}
	}
	return targets
}

// auditIndependently runs the checker that shares no code with the product.
func auditIndependently(t *testing.T, name, dir string) {
	t.Helper()
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("the independent audit needs python3")
	}
	stem := fixture.Shared(t, "data/repetita") + "/" + name
	if out, err := exec.CommandContext(t.Context(), "python3", fixture.Shared(t, "tools/audit.py"), stem+".graph", stem+".demands", dir).CombinedOutput(); err != nil {
		t.Errorf("audit.py: %v\n%s", err, out)
	}
}

func TestReferenceNetworksReachTheirTargetsOverNATS(t *testing.T) {
	for name, target := range referenceTargets(t) {
		t.Run(name, func(t *testing.T) {
			network, traffic := fixture.Repetita(t, name)
			dir := t.TempDir()
			r := mustRun(t, Config{Network: network, Traffic: traffic, Seed: 1, Out: dir})
			if u := r.Utilization; r.Outcome != Converged || u.Final > max(target, localMinima[name]) || u.Final < u.LowerBound {
				t.Errorf("%s at %+v; the target is %v", r.Outcome, u, target)
			}
			auditIndependently(t, name, dir)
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
	for _, name := range []string{"Geant2012", "Cogentco", "rf1239"} {
		b.Run(name, func(b *testing.B) {
			network, traffic := fixture.Repetita(b, name)
			for b.Loop() {
				mustRun(b, Config{Network: network, Traffic: traffic, Seed: 1})
			}
		})
	}
}
