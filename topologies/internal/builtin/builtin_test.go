package builtin

import (
	"math"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/internal/files/geo"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

func TestBuiltins(t *testing.T) {
	for name, size := range map[string][2]int{"nsfnet": {14, 42}, "abilene": {11, 28}} {
		n := Network(name)
		check.Equal(t, n.Name, name)
		check.Equal(t, [2]int{len(n.Routers), len(n.Links)}, size)
		check.Equal(t, n.Validate(), nil)
		check.Equal(t, n.Notes, nil)
		check.Equal(t, slices.IsSortedFunc(n.Links, network.CompareLinks), true)
	}
	check.Equal(t, Network("abilene").TotalCapacity(), 280_000)
}

func TestGreatCircleFromEquatorToPole(t *testing.T) {
	check.Equal(t, math.Round(geo.Kilometres(network.Router{X: 30}.X, network.Router{X: 30}.Y, network.Router{Y: 90}.X, network.Router{Y: 90}.Y)), 10_008)
}
