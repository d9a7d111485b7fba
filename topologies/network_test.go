package topologies

import (
	"math"
	"slices"
	"testing"
)

func TestBuiltins(t *testing.T) {
	for name, size := range map[string][2]int{"nsfnet": {14, 42}, "abilene": {11, 28}} {
		n := must(LoadNetwork(name, 0))
		wantEqual(t, n.Name, name)
		wantEqual(t, [2]int{len(n.Routers), len(n.Links)}, size)
		wantEqual(t, n.Validate(), nil)
		wantEqual(t, n.Notes, nil)
		wantEqual(t, slices.IsSortedFunc(n.Links, compareLinks), true)
	}
	wantEqual(t, abilene().TotalCapacity(), 280_000)
}

func TestGreatCircleFromEquatorToPole(t *testing.T) {
	wantEqual(t, math.Round(greatCircleKilometres(Router{X: 30}, Router{Y: 90})), 10_008)
}

func TestNetworkValidate(t *testing.T) {
	for want, spoil := range map[string]func(*Network){
		"no routers":                                    func(n *Network) { n.Routers = nil },
		"router 2 has no name":                          func(n *Network) { n.Routers[2].Name = "" },
		"not valid UTF-8":                               func(n *Network) { n.Routers[2].Name = "\xff" },
		`routers 0 and 2 are both named "0"`:            func(n *Network) { n.Routers[2].Name = "0" },
		"position (NaN, 0) is not finite":               func(n *Network) { n.Routers[2].X = math.NaN() },
		"link 0: unknown router 14":                     func(n *Network) { n.Links[0].To = 14 },
		"link 0: unknown router -1":                     func(n *Network) { n.Links[0].From = -1 },
		`link 0: it leads from "0" to itself`:           func(n *Network) { n.Links[0].To = 0 },
		`link 42, from "0" to "1", is repeated`:         func(n *Network) { n.Links = append(n.Links, n.Links[0]) },
		"has capacity 0":                                func(n *Network) { n.Links[0].Capacity = 0 },
		"has capacity +Inf":                             func(n *Network) { n.Links[0].Capacity = math.Inf(1) },
		"has weight NaN":                                func(n *Network) { n.Links[0].Weight = math.NaN() },
		"has delay -1":                                  func(n *Network) { n.Links[0].Delay = -1 },
		"capacities or weights are too large to add up": func(n *Network) { n.Links[0].Weight, n.Links[1].Weight = 1e308, 1e308 },
	} {
		n := nsfnet()
		spoil(n)
		wantError(t, n.Validate(), want)
	}
	wantError(t, (*Network)(nil).Validate(), "no routers")

	unsorted := nsfnet()
	slices.Reverse(unsorted.Links)
	wantEqual(t, unsorted.Validate(), nil)
}

func TestFind(t *testing.T) {
	n := abilene()
	n.Routers = append(n.Routers, Router{Name: "11_Salt_Lake_City"})
	wantEqual(t, must(n.Find("Denver")), 3)
	for name, want := range map[string]string{
		"Denvr":       `unknown router "Denvr" (did you mean "Denver"?)`,
		"Dnever":      `did you mean "Denver"?`,
		"kansas_city": `did you mean "Kansas City"?`,
		"Salt Lake":   `did you mean "11_Salt_Lake_City"?`,
		"Paris":       `(the network has "Seattle", "Sunnyvale", "Los Angeles" and 9 more)`,
		"":            "the network has",
	} {
		_, err := n.Find(name)
		wantError(t, err, want)
	}
}

func TestComponentsIgnoreDirection(t *testing.T) {
	n := &Network{Routers: make([]Router, 6), Links: []Link{{From: 0, To: 1}, {From: 2, To: 1}, {From: 3, To: 4}, {From: 4, To: 3}}}
	wantEqual(t, n.Components(), 3)
}
