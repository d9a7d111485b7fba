package builtin

import (
	"maps"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/files/geo"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

var builtins = map[string]func() *network.Network{
	"abilene":      abilene,
	"nsfnet":       nsfnet,
	"concentrator": concentrator,
	"standin15":    standin15,
}

// Names lists the built-in networks in alphabetical order.
func Names() []string { return slices.Sorted(maps.Keys(builtins)) }

// Network builds the network of that name, or returns nil if there is none.
func Network(name string) *network.Network {
	if build, ok := builtins[name]; ok {
		return build()
	}
	return nil
}

// nsfnet is the 14-router graph of Brunato, Battiti and Salvadori's RSNE paper. The paper numbers
// its routers without naming their sites, so they have neither names nor positions here.
func nsfnet() *network.Network {
	const routers, capacity = 14, 1000
	n := numberedNetwork("nsfnet", 0, routers-1)
	for _, ends := range [][2]int{
		{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 7}, {2, 5}, {3, 4}, {3, 8}, {4, 5}, {4, 6}, {5, 12},
		{5, 13}, {6, 7}, {7, 10}, {8, 9}, {8, 11}, {9, 10}, {9, 12}, {10, 11}, {10, 13}, {11, 12},
	} {
		n.AddDuplex(network.Link{From: ends[0], To: ends[1], Capacity: capacity, Weight: 1})
	}
	n.Normalize()
	return n
}

// abilene is the Internet2 backbone of 2004. Weights and delays are estimates from the
// great-circle distance between the cities: a weight is that distance in kilometres.
func abilene() *network.Network {
	const (
		seattle = iota
		sunnyvale
		losAngeles
		denver
		kansasCity
		houston
		chicago
		indianapolis
		atlanta
		washington
		newYork
	)
	const capacity, fibreKilometresPerSecond = 10_000, 200_000
	city := func(name string, longitude, latitude float64) network.Router {
		return network.Router{Name: name, X: longitude, Y: latitude, Placed: true}
	}
	n := &network.Network{Name: "abilene", Unit: "Mbit/s", Routers: []network.Router{
		seattle:      city("Seattle", -122.3, 47.6),
		sunnyvale:    city("Sunnyvale", -122.0, 37.4),
		losAngeles:   city("Los Angeles", -118.2, 34.1),
		denver:       city("Denver", -105.0, 39.7),
		kansasCity:   city("Kansas City", -94.6, 39.1),
		houston:      city("Houston", -95.4, 29.8),
		chicago:      city("Chicago", -87.6, 41.9),
		indianapolis: city("Indianapolis", -86.2, 39.8),
		atlanta:      city("Atlanta", -84.4, 33.7),
		washington:   city("Washington", -77.0, 38.9),
		newYork:      city("New York", -74.0, 40.7),
	}}
	for _, ends := range [][2]int{
		{seattle, sunnyvale}, {seattle, denver}, {sunnyvale, losAngeles}, {sunnyvale, denver},
		{losAngeles, houston}, {denver, kansasCity}, {kansasCity, houston}, {kansasCity, indianapolis},
		{houston, atlanta}, {chicago, indianapolis}, {chicago, newYork}, {indianapolis, atlanta},
		{atlanta, washington}, {washington, newYork},
	} {
		from, to := n.Routers[ends[0]], n.Routers[ends[1]]
		kilometres := math.Round(geo.Kilometres(from.X, from.Y, to.X, to.Y))
		n.AddDuplex(network.Link{
			From: ends[0], To: ends[1],
			Capacity: capacity, Weight: kilometres, Delay: kilometres / fibreKilometresPerSecond,
		})
	}
	n.Normalize()
	return n
}
