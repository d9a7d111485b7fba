package network_test

import (
	"math"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

func TestNetworkValidate(t *testing.T) {
	for want, spoil := range map[string]func(*network.Network){
		"no routers":                                    func(n *network.Network) { n.Routers = nil },
		"router 2 has no name":                          func(n *network.Network) { n.Routers[2].Name = "" },
		"not valid UTF-8":                               func(n *network.Network) { n.Routers[2].Name = "\xff" },
		`routers 0 and 2 are both named "0"`:            func(n *network.Network) { n.Routers[2].Name = "0" },
		"position (NaN, 0) is not finite":               func(n *network.Network) { n.Routers[2].X = math.NaN() },
		"link 0: unknown router 14":                     func(n *network.Network) { n.Links[0].To = 14 },
		"link 0: unknown router -1":                     func(n *network.Network) { n.Links[0].From = -1 },
		`link 0: it leads from "0" to itself`:           func(n *network.Network) { n.Links[0].To = 0 },
		`link 42, from "0" to "1", is repeated`:         func(n *network.Network) { n.Links = append(n.Links, n.Links[0]) },
		"has capacity 0":                                func(n *network.Network) { n.Links[0].Capacity = 0 },
		"has capacity +Inf":                             func(n *network.Network) { n.Links[0].Capacity = math.Inf(1) },
		"has weight NaN":                                func(n *network.Network) { n.Links[0].Weight = math.NaN() },
		"has delay -1":                                  func(n *network.Network) { n.Links[0].Delay = -1 },
		"capacities or weights are too large to add up": func(n *network.Network) { n.Links[0].Weight, n.Links[1].Weight = 1e308, 1e308 },
	} {
		n := builtin.Network("nsfnet")
		spoil(n)
		check.Error(t, n.Validate(), want)
	}
	check.Error(t, (*network.Network)(nil).Validate(), "no routers")

	unsorted := builtin.Network("nsfnet")
	slices.Reverse(unsorted.Links)
	check.Equal(t, unsorted.Validate(), nil)
}

func TestFind(t *testing.T) {
	n := builtin.Network("abilene")
	n.Routers = append(n.Routers, network.Router{Name: "11_Salt_Lake_City"})
	check.Equal(t, check.Must(n.Find("Denver")), 3)
	for name, want := range map[string]string{
		"Denvr":       `unknown router "Denvr" (did you mean "Denver"?)`,
		"Dnever":      `did you mean "Denver"?`,
		"kansas_city": `did you mean "Kansas City"?`,
		"Salt Lake":   `did you mean "11_Salt_Lake_City"?`,
		"Paris":       `(the network has "Seattle", "Sunnyvale", "Los Angeles" and 9 more)`,
		"":            "the network has",
	} {
		_, err := n.Find(name)
		check.Error(t, err, want)
	}
}

func TestComponentsIgnoreDirection(t *testing.T) {
	n := &network.Network{Routers: make([]network.Router, 6), Links: []network.Link{{From: 0, To: 1}, {From: 2, To: 1}, {From: 3, To: 4}, {From: 4, To: 3}}}
	check.Equal(t, n.Components(), 3)
}
