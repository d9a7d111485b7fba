package lsdb

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// View is a topology with its loads and overrides. It must not be changed.
type View struct {
	Topology *Topology
	Digest   uint64
	// Loads and Utilization are by LinkID, and include what LSPs have reserved.
	Loads       []wire.Rate
	Utilization []float64
	Peak        float64
	// Reconciled is true if some member has applied a grant under this topology,
	// which proves that its reconciliation is over.
	Reconciled bool

	key uint64
	// overrides holds, by destination, the hops of each override that are links.
	overrides map[protocol.RouterID][]override
	graphs    []atomic.Pointer[Graph]
	trees     []atomic.Pointer[Tree]
}

type override struct {
	link   LinkID
	weight uint8
}

// View returns the database's loads and overrides on a topology.
func (d *Database) View(t *Topology) *View {
	return d.cache.views.get(d.FullDigest(t), func() *View { return d.buildView(t, nil) })
}

// ViewWith is View with the given loads, by router, in place of the flooded ones where there are any.
func (d *Database) ViewWith(t *Topology, loads []*wire.Loads) *View { return d.buildView(t, loads) }

func (d *Database) buildView(t *Topology, loads []*wire.Loads) *View {
	v := &View{
		Topology: t, Digest: d.ViewDigest(t), key: d.FullDigest(t),
		Loads:       make([]wire.Rate, len(t.Links)),
		Utilization: make([]float64, len(t.Links)),
		overrides:   map[protocol.RouterID][]override{},
		graphs:      make([]atomic.Pointer[Graph], len(t.trees)),
		trees:       make([]atomic.Pointer[Tree], len(t.trees)),
	}
	for _, member := range t.Members {
		// What an earlier incarnation said died with it.
		if a := d.Get(member, LoadsPart); loads != nil && loads[member] != nil {
			v.addLoads(member, loads[member])
		} else if a.GetIncarnation() == t.Incarnation(member) {
			v.addLoads(member, a.GetLoads())
		}
		if a := d.Get(member, ReservedPart); a.GetIncarnation() == t.Incarnation(member) {
			v.addLoads(member, a.GetReserved())
		}
		if a := d.Get(member, OverridesPart); a.GetIncarnation() == t.Incarnation(member) {
			v.addOverrides(member, a.GetOverrides())
		}
	}
	return v
}

func (v *View) addLoads(router protocol.RouterID, loads *wire.Loads) {
	for id, end := v.Topology.Out(router); id < end; id++ {
		if link := &v.Topology.Links[id]; int(link.port) < len(loads.GetRates()) {
			v.Loads[id] += loads.Rates[link.port]
			v.Utilization[id] = link.Utilization(v.Loads[id])
			v.Peak = max(v.Peak, v.Utilization[id])
		}
	}
}

func (v *View) addOverrides(router protocol.RouterID, overrides *wire.Overrides) {
	v.Reconciled = v.Reconciled || overrides.GetGrantedUnder() == v.Topology.Digest
	for i, destination := range overrides.GetDestinations() {
		if link := v.Topology.Between(router, overrides.Vias[i]); link != NoLink && destination != router {
			v.overrides[destination] = append(v.overrides[destination], override{link, weightAt(overrides, i)})
		}
	}
}

// Tree returns every router's link toward a destination, overrides included.
// While flooding is under way it may hold a cycle that the network does not.
// The result is shared and must not be changed.
func (v *View) Tree(destination protocol.RouterID) Tree {
	if tree := v.trees[destination].Load(); tree != nil {
		return *tree
	}
	tree := v.Topology.ShortestTree(destination)
	if overrides := v.overrides[destination]; len(overrides) > 0 {
		tree = slices.Clone(tree)
		for _, o := range overrides {
			if from := v.Topology.Links[o.link].From; tree[from] != NoLink {
				tree[from] = o.link
			}
		}
	}
	v.trees[destination].Store(&tree)
	return tree
}

// Graph is Tree for entries that may be split.
func (v *View) Graph(destination protocol.RouterID) Graph {
	if graph := v.graphs[destination].Load(); graph != nil {
		return *graph
	}
	t := v.Topology
	shortest := t.ShortestGraph(destination)
	graph, last := shortest, protocol.NoRouter
	if len(v.overrides[destination]) > 0 {
		graph = slices.Clone(shortest)
	}
	for _, o := range v.overrides[destination] {
		if from := t.Links[o.link].From; t.totalWeight(shortest, from) > 0 {
			if from != last {
				t.SetEntry(graph, from, nil)
			}
			graph[o.link], last = o.weight, from
		}
	}
	v.graphs[destination].Store(&graph)
	return graph
}

// Haul is Σ load × weight over the links: how far the traffic travels, all told.
func (v *View) Haul() (haul float64) {
	for id, load := range v.Loads {
		haul += float64(load) * float64(v.Topology.Links[id].weight)
	}
	return haul
}

// Routing is a digest of the links and the overrides alone. Unlike the view's own, it recurs when
// they do, whatever has restarted or flapped in between.
func (v *View) Routing() (digest uint64) {
	ends := func(id LinkID) uint64 {
		return wire.Mix(uint64(v.Topology.Links[id].From), uint64(v.Topology.Links[id].To))
	}
	for id := range v.Topology.Links {
		digest += ends(LinkID(id))
	}
	for destination, overrides := range v.overrides {
		for _, o := range overrides {
			digest += wire.Mix(ends(o.link), uint64(destination)<<8|uint64(o.weight))
		}
	}
	return digest
}

// Deviation is the widest gap between a link's utilization and that of other loads on the same topology.
// Traffic that has grown or shrunk as a whole needs no other routes, so that is left out.
func (v *View) Deviation(other []wire.Rate) (widest float64) {
	var now, then float64
	for link, load := range v.Loads {
		now, then = now+float64(load), then+float64(other[link])
	}
	for link, load := range v.Loads {
		widest = max(widest, math.Abs(float64(load)-float64(other[link])*now/max(then, 1))/v.Topology.Links[link].Capacity)
	}
	return widest
}
