package provision

import (
	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// components returns each router's component as the routers will come to see it, so
// that ties break as they break them. No router is told of it.
func components(network *topologies.Network) []*linkstate.Topology {
	database := linkstate.NewDatabase(linkstate.NewCache(len(network.Routers)))
	for router, ports := range Ports(network, 1) {
		links := linkstate.LinksOf(ports, func(int) uint64 { return 1 })
		database.Learn(protocol.MustMarshal(&protocol.Advertisement{
			Origin: protocol.RouterID(router), Part: &protocol.Advertisement_Links{Links: links},
		}))
	}
	componentOf := make([]*linkstate.Topology, len(network.Routers))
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
		tables = append(tables, t.NextHops(protocol.RouterID(router)))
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

func peakOf(componentOf []*linkstate.Topology, demands []topologies.Demand) (peak float64) {
	loadsOf := map[*linkstate.Topology][]float64{}
	var path []linkstate.LinkID
	for _, demand := range demands {
		t := componentOf[demand.Source]
		if loadsOf[t] == nil {
			loadsOf[t] = make([]float64, len(t.Links))
		}
		tree, loads := t.ShortestTree(demand.Target), loadsOf[t]
		path, _ = t.Path(path[:0], tree[demand.Source], tree, demand.Target)
		for _, link := range path {
			loads[link] += demand.Rate
			peak = max(peak, loads[link]/t.Links[link].Capacity)
		}
	}
	return peak
}
