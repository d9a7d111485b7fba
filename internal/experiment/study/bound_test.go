package study

import (
	"strings"
	"testing"

	"github.com/spillway-te/spillway/emulation"
)

func TestRunsThatStartAtTheirBoundAreNamed(t *testing.T) {
	d := Design{Networks: axis("network", "waxman:40"), Axes: []Axis{axis("flood", "tree", "hop")}, Seeds: []uint64{1, 2, 3, 4}}
	bounds := map[uint64]float64{1: 1.18, 2: 1.19, 3: 1.2, 4: 0}
	for _, c := range []struct {
		settings map[string]any
		steps    []emulation.Step
		wayOut   string
	}{
		{settings: map[string]any{"traffic": "gravity"}, wayOut: "Try --traffic uniform"},
		{settings: map[string]any{"traffic": "uniform"}, wayOut: "Try networks with more links"},
		// In these the bound is not that of the start.
		{settings: map[string]any{"faults": "cut.yaml"}},
		{steps: make([]emulation.Step, 2)},
	} {
		sum := made(t, d, func(_ Combination, seed uint64) *emulation.Result {
			return &emulation.Result{Settings: c.settings, Steps: c.steps, Utilization: emulation.Utilization{Initial: 1.2, LowerBound: bounds[seed]}}
		}).summarize()
		got := strings.Join(sum.Warnings, "")
		named := strings.HasPrefix(got, "In 4 of the 8 runs the peak starts within 1% of its lower bound (waxman:40, seeds 2, 3).") && sum.Groups[1].AtLowerBound == 2
		if c.wayOut == "" && got != "" || c.wayOut != "" && (!named || !strings.Contains(got, c.wayOut)) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
