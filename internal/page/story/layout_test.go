package story

import (
	"math"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func TestEveryRouterGetsAPlaceOfItsOwn(t *testing.T) {
	at := func(x, y float64) topologies.Router { return topologies.Router{X: x, Y: y, Placed: true} }
	for name, network := range map[string]*topologies.Network{
		"one router":    {Routers: make([]topologies.Router, 1)},
		"no links":      {Routers: make([]topologies.Router, 5)},
		"one place":     {Routers: []topologies.Router{at(0, 0), at(0, 0), at(0, 0)}},
		"partly placed": {Routers: []topologies.Router{at(1, 1), at(1, 1), at(5, 2), {}}, Links: []topologies.Link{{From: 3, To: 2}}},
		"huge":          {Routers: []topologies.Router{at(-math.MaxFloat64, 0), at(math.MaxFloat64, 0)}},
		"nsfnet":        fixture.Load(t, "nsfnet"),
	} {
		taken := map[[2]float64]bool{}
		for _, p := range LayOut(network) {
			if inside := p[0] >= 0 && p[0] <= 1 && p[1] >= 0 && p[1] <= 1; !inside || taken[p] {
				t.Errorf("%s: a router is at %v", name, p)
			}
			taken[p] = true
		}
	}
}

func TestAMapHasNorthUpAndWestLeft(t *testing.T) {
	network := fixture.Load(t, "abilene")
	seattle, _ := network.Find("Seattle")
	houston, _ := network.Find("Houston")
	if places := LayOut(network); places[seattle][0] >= places[houston][0] || places[seattle][1] >= places[houston][1] {
		t.Errorf("Seattle is at %v, and Houston at %v", places[seattle], places[houston])
	}
}
