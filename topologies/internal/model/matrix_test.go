package model

import (
	"maps"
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

func TestTrafficAmongSomeRouters(t *testing.T) {
	n := &network.Network{Routers: make([]network.Router, maxModelRouters+1)}
	ends := func(traffic *network.Traffic) map[int32]bool {
		found := map[int32]bool{}
		for _, d := range traffic.Demands {
			found[d.Source], found[d.Target] = true, true
		}
		return found
	}
	for model := range trafficModels {
		traffic := check.Must(Traffic(model+":routers=20", n, 1))
		check.Equal(t, traffic.Validate(n), nil)
		check.Equal(t, [2]int{len(ends(traffic)), len(traffic.Demands)}, [2]int{20, 20 * 19})
		check.Equal(t, slices.IsSortedFunc(traffic.Demands, network.CompareDemands), true)
		check.Equal(t, check.Must(Traffic(model+":20", n, 1)).Demands, traffic.Demands)
		if maps.Equal(ends(check.Must(Traffic(model+":routers=20", n, 2))), ends(traffic)) {
			t.Errorf("%s: another seed chose the same routers", model)
		}
	}
	nsfnet := builtin.Network("nsfnet")
	check.Equal(t, check.Must(Traffic("gravity:routers=14", nsfnet, 1)).Demands, check.Must(Traffic("gravity", nsfnet, 1)).Demands)
	for options, want := range map[string]string{"routers=15": "to 14", "routers=1": "at least 2", "routers=2.5": "whole number", "nodes=3": "the options are: routers"} {
		_, err := Traffic("gravity:"+options, nsfnet, 1)
		check.Error(t, err, want)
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
