package model

import (
	"math"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

func TestHotspotFallsWithDistance(t *testing.T) {
	line := &network.Network{Routers: []network.Router{{Name: "a", X: 0, Y: 0, Placed: true}, {Name: "b", X: 3, Y: 4, Placed: true}, {Name: "c", X: 6, Y: 8, Placed: true}}}
	placed := check.Must(Traffic("hotspot", line, 1))
	check.Equal(t, placed.Notes, nil)
	check.Equal(t, math.Round(placed.Total()), 55*6)

	line.Routers[1].Placed = false
	unplaced := check.Must(Traffic("hotspot", line, 1))
	check.Equal(t, unplaced.Notes, []string{"not every router has a position, so hot-spot demands do not fall with distance"})
	near, far := placed.Demands[0].Rate/unplaced.Demands[0].Rate, placed.Demands[1].Rate/unplaced.Demands[1].Rate
	if got, want := far/near, math.Exp(-0.25); math.Abs(got-want) > 1e-9 {
		t.Errorf("the far pair has %v of the near one's factor, want %v", got, want)
	}
}

func TestHotspotWithEveryRouterAtOnePlace(t *testing.T) {
	n := &network.Network{Routers: []network.Router{{Name: "a", X: 1, Y: 1, Placed: true}, {Name: "b", X: 1, Y: 1, Placed: true}}}
	traffic := check.Must(Traffic("hotspot", n, 1))
	check.Equal(t, traffic.Validate(n), nil)
	check.Equal(t, len(traffic.Notes), 1)
}

func TestModelsAreSeededFullMatrices(t *testing.T) {
	n := builtin.Network("nsfnet")
	for model := range trafficModels {
		t.Run(model, func(t *testing.T) {
			traffic := check.Must(Traffic(model, n, 1))
			check.Equal(t, traffic.Validate(n), nil)
			check.Equal(t, len(traffic.Demands), 14*13)
			check.Equal(t, slices.IsSortedFunc(traffic.Demands, network.CompareDemands), true)
			check.Equal(t, check.Must(Traffic(model, n, 1)), traffic)
			if slices.Equal(check.Must(Traffic(model, n, 2)).Demands, traffic.Demands) {
				t.Error("another seed gave the same demands")
			}
			check.Equal(t, check.Must(Traffic(model, &network.Network{Routers: make([]network.Router, 1)}, 1)).Demands, []network.Demand{})
			_, err := Traffic(model, &network.Network{Routers: make([]network.Router, maxModelRouters+1)}, 1)
			check.Error(t, err, "too many")
		})
	}
}

func TestUniformSpansThePapersRange(t *testing.T) {
	least, greatest := math.Inf(1), 0.0
	for _, d := range check.Must(Traffic("uniform", &network.Network{Routers: make([]network.Router, 100)}, 1)).Demands {
		least, greatest = min(least, d.Rate), max(greatest, d.Rate)
	}
	check.Equal(t, [2]float64{math.Floor(least), math.Ceil(greatest)}, [2]float64{10, 100})
}

func TestGravityIsAProductOfRouterSizes(t *testing.T) {
	traffic := check.Must(Traffic("gravity", builtin.Network("nsfnet"), 1))
	var rate [14][14]float64
	for _, d := range traffic.Demands {
		rate[d.Source][d.Target] = d.Rate
	}
	if ratio := rate[0][2] * rate[1][3] / (rate[0][3] * rate[1][2]); math.Abs(ratio-1) > 1e-12 {
		t.Errorf("cross ratio %v, want 1", ratio)
	}
	check.Equal(t, math.Round(traffic.Total()), 55*14*13)
}
