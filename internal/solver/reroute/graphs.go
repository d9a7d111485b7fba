package reroute

import (
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// Graphs is [Tables] for entries that may have several next hops.
type Graphs struct {
	network *topologies.Network
	quantum float64
	// componentOf is by router. Like the routers, the search takes each of components on its own.
	components, componentOf []*component
	// graphs, demand and flow are by destination. The last two are then by router, in quanta.
	graphs       []lsdb.Graph
	demand, flow [][]float64
	// Moves counts what a search has done.
	Moves int
}

type component struct {
	*lsdb.Topology
	loads []wire.Rate
}

// ShortestGraphs returns equal-cost multipath over at most so many next hops, which the agents
// start from. Traffic with no path is left out.
func ShortestGraphs(n *topologies.Network, traffic *topologies.Traffic, paths int) *Graphs {
	routers := len(n.Routers)
	g := &Graphs{network: n, quantum: provision.Quantum(traffic, 0), componentOf: make([]*component, routers)}
	for router, t := range provision.Components(n, g.quantum, paths) {
		if g.componentOf[router] == nil {
			c := &component{t, make([]wire.Rate, len(t.Links))}
			g.components = append(g.components, c)
			for _, member := range t.Members {
				g.componentOf[member] = c
			}
		}
		g.graphs = append(g.graphs, slices.Clone(t.ShortestGraph(protocol.RouterID(router))))
		g.demand, g.flow = append(g.demand, make([]float64, routers)), append(g.flow, make([]float64, routers))
	}
	for _, d := range traffic.Demands {
		g.demand[d.Target][d.Source] += d.Rate / g.quantum
	}
	for destination := range g.graphs {
		g.route(protocol.RouterID(destination))
	}
	return g
}

// eachHop visits the links by which a router forwards toward a destination, with the rate of each.
func (g *Graphs) eachHop(router, destination protocol.RouterID, visit func(link lsdb.LinkID, rate float64)) {
	graph, total := g.graphs[destination], 0.0
	first, end := g.componentOf[destination].Out(router)
	for _, weight := range graph[first:end] {
		total += float64(weight)
	}
	for link := first; link < end; link++ {
		if graph[link] != 0 {
			visit(link, g.flow[destination][router]*float64(graph[link])/total)
		}
	}
}

// route works out a destination's flows, each router's before those of its next hops, and adds them to the loads.
func (g *Graphs) route(destination protocol.RouterID) {
	c, flow, waiting := g.componentOf[destination], g.flow[destination], make([]int32, len(g.graphs))
	copy(flow, g.demand[destination])
	for link, weight := range g.graphs[destination] {
		if weight != 0 {
			waiting[c.Links[link].To]++
		}
	}
	ready := slices.DeleteFunc(slices.Clone(c.Members), func(router protocol.RouterID) bool { return waiting[router] > 0 })
	for i := 0; i < len(ready); i++ {
		g.eachHop(ready[i], destination, func(link lsdb.LinkID, rate float64) {
			to := c.Links[link].To
			c.loads[link] += wire.Rate(math.Round(rate))
			flow[to] += rate
			if waiting[to]--; waiting[to] == 0 {
				ready = append(ready, to)
			}
		})
	}
}

func (g *Graphs) apply(router, destination protocol.RouterID, entry lsdb.Entry) {
	c := g.componentOf[destination]
	for _, member := range c.Members {
		g.eachHop(member, destination, func(link lsdb.LinkID, rate float64) { c.loads[link] -= wire.Rate(math.Round(rate)) })
	}
	c.SetEntry(g.graphs[destination], router, entry)
	g.route(destination)
	g.Moves++
}

// Entry returns a router's next hops toward a destination, and whether they are those of shortest paths.
func (g *Graphs) Entry(router, destination protocol.RouterID) (entry lsdb.Entry, isShortest bool) {
	c := g.componentOf[destination]
	if g.componentOf[router] != c {
		return nil, true
	}
	first, end := c.Out(router)
	return c.Entry(g.graphs[destination], router), slices.Equal(g.graphs[destination][first:end], c.ShortestGraph(destination)[first:end])
}

// Loads returns each link's load, in the order of the network's links, and not rounded to quanta.
func (g *Graphs) Loads() []float64 {
	exact := map[*component][]float64{}
	for _, c := range g.components {
		sums := make([]float64, len(c.Links))
		for _, destination := range c.Members {
			for _, router := range c.Members {
				g.eachHop(router, destination, func(link lsdb.LinkID, rate float64) { sums[link] += rate })
			}
		}
		exact[c] = sums
	}
	loads := make([]float64, len(g.network.Links))
	for id, link := range g.network.Links {
		c := g.componentOf[link.From]
		loads[id] = exact[c][c.Between(protocol.RouterID(link.From), protocol.RouterID(link.To))] * g.quantum
	}
	return loads
}

// Peak is the highest utilization.
func (g *Graphs) Peak() (peak float64) {
	for _, c := range g.components {
		peak = max(peak, c.peak())
	}
	return peak
}

func (c *component) peak() (peak float64) {
	for link, load := range c.loads {
		peak = max(peak, c.Links[link].Utilization(load))
	}
	return peak
}
