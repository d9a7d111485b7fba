package topologies

import (
	"math"
	"testing"
)

func TestHotspotFallsWithDistance(t *testing.T) {
	line := &Network{Routers: []Router{{"a", 0, 0, true}, {"b", 3, 4, true}, {"c", 6, 8, true}}}
	placed := must(LoadTraffic("hotspot", line, 1))
	wantEqual(t, placed.Notes, nil)
	wantEqual(t, math.Round(placed.Total()), 55*6)

	line.Routers[1].Placed = false
	unplaced := must(LoadTraffic("hotspot", line, 1))
	wantEqual(t, unplaced.Notes, []string{"not every router has a position, so hot-spot demands do not fall with distance"})
	near, far := placed.Demands[0].Rate/unplaced.Demands[0].Rate, placed.Demands[1].Rate/unplaced.Demands[1].Rate
	if got, want := far/near, math.Exp(-0.25); math.Abs(got-want) > 1e-9 {
		t.Errorf("the far pair has %v of the near one's factor, want %v", got, want)
	}
}

func TestHotspotWithEveryRouterAtOnePlace(t *testing.T) {
	n := &Network{Routers: []Router{{"a", 1, 1, true}, {"b", 1, 1, true}}}
	traffic := must(LoadTraffic("hotspot", n, 1))
	wantEqual(t, traffic.Validate(n), nil)
	wantEqual(t, len(traffic.Notes), 1)
}

func TestModelClosenessIsTheExponential(t *testing.T) {
	for step := range 101 {
		distance := float64(step) / 100
		if got, want := modelCloseness(distance), math.Exp(-distance/2); math.Abs(got-want) > 1e-10 {
			t.Errorf("modelCloseness(%v) = %v, want %v", distance, got, want)
		}
	}
}
