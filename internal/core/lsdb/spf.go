package lsdb

import (
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/minheap"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

const unreached = math.MaxInt64

// NextHops returns a router's shortest-path table, in O(links × log routers).
// It agrees with ShortestTree, since both break ties toward the lowest neighbour.
func (t *Topology) NextHops(from protocol.RouterID) []protocol.RouterID {
	hops, _ := t.searchFrom(from)
	return hops
}

func (t *Topology) searchFrom(from protocol.RouterID) (hops []protocol.RouterID, distances []int64) {
	hops = slices.Repeat([]protocol.RouterID{protocol.NoRouter}, len(t.into))
	search := newDijkstra(len(hops), from)
	for router, ok := search.next(); ok; router, ok = search.next() {
		first, end := t.Out(router)
		for _, link := range t.Links[first:end] {
			hop := hops[router]
			if router == from {
				hop = link.To
			}
			if order := search.relax(router, link.To, link.weight); order < 0 || order == 0 && hop < hops[link.To] {
				hops[link.To] = hop
			}
		}
	}
	return hops, search.distance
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
	if tree := t.trees[destination].Load(); tree != nil {
		return *tree
	}
	tree := slices.Repeat(Tree{NoLink}, len(t.into))
	search := newDijkstra(len(tree), destination)
	for router, ok := search.next(); ok; router, ok = search.next() {
		for _, id := range t.into[router] {
			link := &t.Links[id]
			if order := search.relax(router, link.From, link.weight); order < 0 || order == 0 && id < tree[link.From] {
				tree[link.From] = id
			}
		}
	}
	t.trees[destination].Store(&tree)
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
