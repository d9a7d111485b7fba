package lsdb

import (
	"slices"
	"sync/atomic"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// routing is the part of a view that says where traffic goes. Views that differ only in their loads share it.
type routing struct {
	topology *Topology
	// Reconciled is true if some member has applied a grant under this topology,
	// which proves that its reconciliation is over.
	Reconciled bool
	// lists holds the members' overrides, and digests, by destination, the sum of their hashes.
	lists   []*overrideList
	digests []uint64
	// overrides sorts them by destination, which only a tree or a graph that is not yet built needs.
	overrides atomic.Pointer[[][]override]
}

// override is one hop of an overridden entry.
type override struct {
	destination protocol.RouterID
	link        LinkID
	weight      uint8
}

// overrideList is the hops of one advertisement that are links of one topology.
type overrideList struct {
	hash   uint64
	hops   []override
	hashes []uint64
}

// overridden is a tree or a graph, with the digest of the overrides that it includes.
type overridden[T any] struct {
	digest uint64
	routes T
}

func (d *Database) routing(t *Topology) *routing {
	return d.cache.routings.get(d.DigestFor(t, true), func() *routing {
		r := &routing{topology: t, digests: make([]uint64, t.routers)}
		for _, member := range t.Members {
			// What an earlier incarnation said died with it.
			if l := d.held(member, OverridesPart); l != nil && l.incarnation == t.Incarnation(member) {
				list := t.overridesOf(l)
				r.lists, r.Reconciled = append(r.lists, list), r.Reconciled || l.GetOverrides().GrantedUnder == t.Digest
				for i, hop := range list.hops {
					r.digests[hop.destination] += list.hashes[i]
				}
			}
		}
		return r
	})
}

func (t *Topology) overridesOf(l *LSA) *overrideList {
	if list := t.derived()[l.Origin].overrides.Load(); list != nil && list.hash == l.hash {
		return list
	}
	o := l.GetOverrides()
	list := &overrideList{hash: l.hash, hops: make([]override, 0, len(o.Vias)), hashes: make([]uint64, 0, len(o.Vias))}
	for i, destination := range o.Destinations {
		if link := t.Between(l.Origin, o.Vias[i]); link != NoLink && destination != l.Origin {
			list.hops = append(list.hops, override{destination, link, weightAt(o, i)})
			list.hashes = append(list.hashes, wire.Mix(t.ends(link), uint64(destination)<<8|uint64(weightAt(o, i))))
		}
	}
	t.derived()[l.Origin].overrides.Store(list)
	return list
}

func (t *Topology) ends(id LinkID) uint64 {
	return wire.Mix(uint64(t.Links[id].From), uint64(t.Links[id].To))
}

// overridesToward returns the hops by rising link.
func (r *routing) overridesToward(destination protocol.RouterID) []override {
	if sorted := r.overrides.Load(); sorted != nil {
		return (*sorted)[destination]
	}
	counts, total := make([]int, len(r.digests)), 0
	for _, list := range r.lists {
		for _, hop := range list.hops {
			counts[hop.destination]++
		}
		total += len(list.hops)
	}
	sorted, room := make([][]override, len(r.digests)), make([]override, total)
	for destination, count := range counts {
		sorted[destination], room = room[:0:count], room[count:]
	}
	for _, list := range r.lists {
		for _, hop := range list.hops {
			sorted[hop.destination] = append(sorted[hop.destination], hop)
		}
	}
	r.overrides.Store(&sorted)
	return sorted[destination]
}

// Tree returns every router's link toward a destination, overrides included.
// While flooding is under way it may hold a cycle that the network does not.
// The result is shared and must not be changed.
func (r *routing) Tree(destination protocol.RouterID) Tree {
	t, digest := r.topology, r.digests[destination]
	if digest == 0 {
		return t.ShortestTree(destination)
	}
	if last := t.derived()[destination].lastTree.Load(); last != nil && last.digest == digest {
		return last.routes
	}
	tree := slices.Clone(t.ShortestTree(destination))
	for _, o := range r.overridesToward(destination) {
		if from := t.Links[o.link].From; tree[from] != NoLink {
			tree[from] = o.link
		}
	}
	t.derived()[destination].lastTree.Store(&overridden[Tree]{digest, tree})
	return tree
}

// Graph is Tree for entries that may be split.
func (r *routing) Graph(destination protocol.RouterID) Graph {
	t, digest := r.topology, r.digests[destination]
	shortest := t.ShortestGraph(destination)
	if digest == 0 {
		return shortest
	}
	if last := t.derived()[destination].lastGraph.Load(); last != nil && last.digest == digest {
		return last.routes
	}
	graph, last := slices.Clone(shortest), protocol.NoRouter
	for _, o := range r.overridesToward(destination) {
		if from := t.Links[o.link].From; t.totalWeight(shortest, from) > 0 {
			if from != last {
				t.SetEntry(graph, from, nil)
			}
			graph[o.link], last = o.weight, from
		}
	}
	t.derived()[destination].lastGraph.Store(&overridden[Graph]{digest, graph})
	return graph
}

// Routing is a digest of the links and the overrides alone. Unlike the view's own, it recurs when
// they do, whatever has restarted or flapped in between.
func (r *routing) Routing() (digest uint64) {
	for id := range r.topology.Links {
		digest += r.topology.ends(LinkID(id))
	}
	for _, toward := range r.digests {
		digest += toward
	}
	return digest
}
