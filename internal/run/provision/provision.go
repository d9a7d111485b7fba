// Package provision turns a network and its traffic into what each router is
// configured with: its own ports and its own entering traffic, in whole numbers.
package provision

import (
	"cmp"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// totalBits is the size of the total traffic in quanta. It leaves room under
// wire.MaxRate for surges, and rounds a demand by under 10⁻¹³ of the total.
const totalBits = 44

// Quantum returns the unit in which routers count traffic. It is a power of two,
// so demands that are whole numbers stay exact.
// LSPs can fill any link, so the caller gives the most bandwidth that they could hold.
func Quantum(traffic *topologies.Traffic, reservable float64) float64 {
	most := traffic.Total()
	for _, step := range traffic.Steps {
		most = max(most, (&topologies.Traffic{Demands: step.Demands}).Total())
	}
	_, exponent := math.Frexp(most + reservable)
	return math.Ldexp(1, exponent-totalBits)
}

// Ports returns each router's ports, with capacities in quanta. A link that runs
// one way has a port at both ends, since hellos and acknowledgements go both ways.
func Ports(network *topologies.Network, quantum float64) [][]lsdb.Port {
	scale := WeightScale(network)
	ports := make([][]lsdb.Port, len(network.Routers))
	for _, link := range network.Links {
		ports[link.From] = append(ports[link.From], lsdb.Port{
			Neighbour: protocol.RouterID(link.To), Capacity: link.Capacity / quantum, Weight: int64(wholeWeight(link, scale)),
		})
		ports[link.To] = append(ports[link.To], lsdb.Port{Neighbour: protocol.RouterID(link.From)})
	}
	for router := range ports {
		slices.SortFunc(ports[router], func(a, b lsdb.Port) int {
			return cmp.Or(cmp.Compare(a.Neighbour, b.Neighbour), cmp.Compare(b.Capacity, a.Capacity))
		})
		ports[router] = slices.CompactFunc(ports[router], func(a, b lsdb.Port) bool { return a.Neighbour == b.Neighbour })
	}
	return ports
}

// Offered returns the traffic that enters at one router, by destination, with each
// demand multiplied by its factor. The demands must be sorted by source.
func Offered(demands []topologies.Demand, router protocol.RouterID, routers int, quantum float64, factor func(source, target int32) float64) []wire.Rate {
	rates := make([]wire.Rate, routers)
	first, _ := slices.BinarySearchFunc(demands, router, func(d topologies.Demand, source int32) int { return cmp.Compare(d.Source, source) })
	for _, demand := range demands[first:] {
		if demand.Source != router {
			break
		}
		rates[demand.Target] += wire.Rate(math.Round(demand.Rate * factor(router, demand.Target) / quantum))
	}
	return rates
}
