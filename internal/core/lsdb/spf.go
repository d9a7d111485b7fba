package lsdb

import (
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/minheap"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

const unreached = math.MaxInt64

// ShortestEntries returns a router's shortest-path table, in O(links × log routers). Where several
// paths tie, an entry splits evenly over the lowest-numbered neighbours, as many as it may have.
// It agrees with ShortestGraph and ShortestTree. Entries that are equal mostly share their memory.
func (t *Topology) ShortestEntries(from protocol.RouterID) []Entry {
	entries, _ := t.searchFrom(from)
	return entries
}

func (t *Topology) searchFrom(from protocol.RouterID) (entries []Entry, distances []int64) {
	entries = make([]Entry, t.routers)
	search := newDijkstra(len(entries), from)
	for router, ok := search.next(); ok; router, ok = search.next() {
		first, end := t.Out(router)
		for _, link := range t.Links[first:end] {
			entry := entries[router]
			if router == from {
				entry = Entry{{link.To, 1}}
			}
			if order := search.relax(router, link.To, link.weight); order < 0 {
				entries[link.To] = entry
			} else if order == 0 {
				entries[link.To] = t.merge(entries[link.To], entry)
			}
		}
	}
	return entries, search.distance
}

func (t *Topology) merge(a, b Entry) Entry {
	switch {
	case &a[0] == &b[0] || t.paths == 1 && a[0].Via <= b[0].Via:
		return a
	case t.paths == 1:
		return b
	}
	var room [2 * MaxPaths]Hop
	merged := append(append(room[:0], a...), b...)
	slices.SortFunc(merged, func(x, y Hop) int { return int(x.Via - y.Via) })
	merged = slices.Compact(merged)
	switch merged = merged[:min(len(merged), t.paths)]; {
	case slices.Equal(merged, a):
		return a
	case slices.Equal(merged, b):
		return b
	}
	return slices.Clone(merged)
}

// ShortestGraph returns every router's shortest-path entry toward a destination.
// The result is shared and must not be changed.
func (t *Topology) ShortestGraph(destination protocol.RouterID) Graph {
	if graph := t.derived()[destination].graph.Load(); graph != nil {
		return *graph
	}
	graph, search := make(Graph, len(t.Links)), newDijkstra(t.routers, destination)
	for router, ok := search.next(); ok; router, ok = search.next() {
		for _, id := range t.derived()[router].into {
			search.relax(router, t.Links[id].From, t.Links[id].weight)
		}
		// Whatever is nearer has its distance by now.
		first, end := t.Out(router)
		for id, hops := first, 0; id < end && hops < t.paths; id++ {
			if link := &t.Links[id]; search.distance[link.To] == search.distance[router]-link.weight {
				graph[id], hops = 1, hops+1
			}
		}
	}
	t.derived()[destination].graph.Store(&graph)
	return graph
}

// ShortestHaul is Σ rate × shortest distance, for rates from a router by destination.
func (t *Topology) ShortestHaul(from protocol.RouterID, rates []wire.Rate) (haul float64) {
	_, distances := t.searchFrom(from)
	for destination, rate := range rates {
		if distances[destination] != unreached {
			haul += float64(rate) * float64(distances[destination])
		}
	}
	return haul
}

// ShortestTree returns every router's shortest-path link toward a destination.
// The result is shared and must not be changed.
func (t *Topology) ShortestTree(destination protocol.RouterID) Tree {
	if tree := t.derived()[destination].tree.Load(); tree != nil {
		return *tree
	}
	tree := slices.Repeat(Tree{NoLink}, t.routers)
	search := newDijkstra(len(tree), destination)
	for router, ok := search.next(); ok; router, ok = search.next() {
		for _, id := range t.derived()[router].into {
			link := &t.Links[id]
			if order := search.relax(router, link.From, link.weight); order < 0 || order == 0 && id < tree[link.From] {
				tree[link.From] = id
			}
		}
	}
	t.derived()[destination].tree.Store(&tree)
	return tree
}

// dijkstra is the search that both directions share. gonum's breaks ties at
// random, which routers that must agree cannot use.
type dijkstra struct {
	distance []int64
	heap     minheap.Heap[int64]
}

func newDijkstra(routers int, root protocol.RouterID) *dijkstra {
	d := &dijkstra{distance: slices.Repeat([]int64{unreached}, routers)}
	d.heap.Push(0, root)
	d.distance[root] = 0
	return d
}

// relax tries reaching a router through another, and returns a negative number
// if that is shorter than the best way so far and zero if it ties.
func (d *dijkstra) relax(through, router protocol.RouterID, weight int64) int64 {
	distance := d.distance[through] + weight
	order := distance - d.distance[router]
	if order < 0 {
		d.distance[router] = distance
		d.heap.Push(distance, router)
	}
	return order
}

// next returns the nearest router not yet visited.
func (d *dijkstra) next() (protocol.RouterID, bool) {
	for len(d.heap) > 0 {
		if top := d.heap.Pop(); top.Distance == d.distance[top.Router] {
			return top.Router, true
		}
	}
	return 0, false
}
