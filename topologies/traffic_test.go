package topologies

import (
	"math"
	"slices"
	"testing"
)

func TestTrafficValidate(t *testing.T) {
	for want, demands := range map[string][]Demand{
		"demand 0: unknown router 14":      {{0, 14, 1}},
		"demand 1: unknown router -1":      {{0, 1, 1}, {-1, 1, 1}},
		`it leads from "3" to itself`:      {{3, 3, 1}},
		"has rate 0":                       {{0, 1, 0}},
		"has rate NaN":                     {{0, 1, math.NaN()}},
		`from "2" to "1" is repeated`:      {{2, 1, 1}, {0, 1, 1}, {2, 1, 1}},
		"demands are too large to add up ": {{0, 1, 1e308}, {1, 0, 1e308}},
	} {
		wantError(t, (&Traffic{Demands: demands}).Validate(nsfnet()), want)
	}
	wantError(t, (*Traffic)(nil).Validate(nsfnet()), "nil")
	wantError(t, new(Traffic).Validate(nil), "no routers")

	unsorted := &Traffic{Demands: []Demand{{2, 1, 1}, {0, 1, 1}}}
	wantEqual(t, unsorted.Validate(nsfnet()), nil)
	wantEqual(t, unsorted.Demands, []Demand{{2, 1, 1}, {0, 1, 1}})
}

func TestScaledCopies(t *testing.T) {
	traffic := &Traffic{"t", []Demand{{0, 1, 2}, {1, 0, 6}}, nil, []string{"note"}}
	wantEqual(t, traffic.Scaled(0.5), &Traffic{"t", []Demand{{0, 1, 1}, {1, 0, 3}}, nil, []string{"note"}})
	wantEqual(t, traffic.Scaled(0).Demands, []Demand{})
	wantEqual(t, traffic.Total(), 8)
}

func TestModelsAreSeededFullMatrices(t *testing.T) {
	n := nsfnet()
	for model := range trafficModels {
		t.Run(model, func(t *testing.T) {
			traffic := must(LoadTraffic(model, n, 1))
			wantEqual(t, traffic.Validate(n), nil)
			wantEqual(t, len(traffic.Demands), 14*13)
			wantEqual(t, slices.IsSortedFunc(traffic.Demands, compareDemands), true)
			wantEqual(t, must(LoadTraffic(model, n, 1)), traffic)
			if slices.Equal(must(LoadTraffic(model, n, 2)).Demands, traffic.Demands) {
				t.Error("another seed gave the same demands")
			}
			wantEqual(t, must(LoadTraffic(model, &Network{Routers: make([]Router, 1)}, 1)).Demands, []Demand{})
			_, err := LoadTraffic(model, &Network{Routers: make([]Router, maxModelRouters+1)}, 1)
			wantError(t, err, "too many")
		})
	}
}

func TestUniformSpansThePapersRange(t *testing.T) {
	least, greatest := math.Inf(1), 0.0
	for _, d := range must(LoadTraffic("uniform", &Network{Routers: make([]Router, 100)}, 1)).Demands {
		least, greatest = min(least, d.Rate), max(greatest, d.Rate)
	}
	wantEqual(t, [2]float64{math.Floor(least), math.Ceil(greatest)}, [2]float64{10, 100})
}

func TestGravityIsAProductOfRouterSizes(t *testing.T) {
	traffic := must(LoadTraffic("gravity", nsfnet(), 1))
	var rate [14][14]float64
	for _, d := range traffic.Demands {
		rate[d.Source][d.Target] = d.Rate
	}
	if ratio := rate[0][2] * rate[1][3] / (rate[0][3] * rate[1][2]); math.Abs(ratio-1) > 1e-12 {
		t.Errorf("cross ratio %v, want 1", ratio)
	}
	wantEqual(t, math.Round(traffic.Total()), 55*14*13)
}
