package provision

import (
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// components returns each router's component as the routers will come to see it, so
// that ties break as they break them. No router is told of it.
func components(network *topologies.Network) []*lsdb.Topology { return Components(network, 1, 1) }

// Components returns each router's component, with capacities in quanta, for entries of up to so many next hops.
func Components(network *topologies.Network, quantum float64, paths int) []*lsdb.Topology {
	return componentsOf(Ports(network, quantum), paths)
}

func componentsOf(portsOf [][]lsdb.Port, paths int) []*lsdb.Topology {
	database := lsdb.NewDatabase(lsdb.NewCache(len(portsOf), paths))
	for router, ports := range portsOf {
		links := lsdb.LinksOf(ports, func(int) uint64 { return 1 })
		database.Learn(wire.MustMarshal(&wire.Advertisement{
			Origin: protocol.RouterID(router), Part: &wire.Advertisement_Links{Links: links},
		}))
	}
	componentOf := make([]*lsdb.Topology, len(portsOf))
	for router := range componentOf {
		if componentOf[router] == nil {
			t := database.Topology(protocol.RouterID(router))
			for _, member := range t.Members {
				componentOf[member] = t
			}
		}
	}
	return componentOf
}

// ShortestTables returns the tables that the routers start from, [router][destination].
func ShortestTables(network *topologies.Network) (tables [][]protocol.RouterID) {
	for router, t := range components(network) {
		tables = append(tables, make([]protocol.RouterID, len(network.Routers)))
		for destination, entry := range t.ShortestEntries(protocol.RouterID(router)) {
			tables[router][destination] = entry.Heaviest()
		}
	}
	return tables
}

// ShortestPathPeak returns the peak utilization on those tables, in the worst step of a series.
func ShortestPathPeak(network *topologies.Network, traffic *topologies.Traffic) float64 {
	componentOf := components(network)
	peak := peakOf(componentOf, traffic.Demands)
	for _, step := range traffic.Steps {
		peak = max(peak, peakOf(componentOf, step.Demands))
	}
	return peak
}

// peakOf takes O(routers) for each destination, however long the paths.
func peakOf(componentOf []*lsdb.Topology, demands []topologies.Demand) (peak float64) {
	routers := len(componentOf)
	toward, loadsOf := make([][]float64, routers), map[*lsdb.Topology][]float64{}
	for _, d := range demands {
		if toward[d.Target] == nil {
			toward[d.Target] = make([]float64, routers)
		}
		toward[d.Target][d.Source] += d.Rate
	}
	children := make([]int, routers)
	for destination, rates := range toward {
		t := componentOf[destination]
		if rates == nil {
			continue
		}
		if loadsOf[t] == nil {
			loadsOf[t] = make([]float64, len(t.Links))
		}
		tree, loads := t.ShortestTree(protocol.RouterID(destination)), loadsOf[t]
		clear(children)
		for _, link := range tree {
			if link != lsdb.NoLink {
				children[t.Links[link].To]++
			}
		}
		// From each leaf, go on toward the destination for as long as no other branch is still to come.
		for _, router := range t.Members {
			for ; children[router] == 0 && tree[router] != lsdb.NoLink; router = t.Links[tree[router]].To {
				link := tree[router]
				children[router]--
				children[t.Links[link].To]--
				rates[t.Links[link].To] += rates[router]
				loads[link] += rates[router]
				peak = max(peak, loads[link]/t.Links[link].Capacity)
			}
		}
	}
	return peak
}
