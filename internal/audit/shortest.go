package audit

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
)

// distances gives, by destination, every router's shortest distance to it over the working links,
// or +Inf. It remembers them until a link or a router changes state.
func (a *Auditor) distances() [][]float64 {
	if a.known != nil {
		return a.known
	}
	reversed := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for router := range a.names {
		reversed.AddNode(simple.Node(router))
	}
	for id, link := range a.links {
		if a.works(int32(id)) {
			reversed.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(link.To), T: simple.Node(link.From), W: link.Weight})
		}
	}
	a.known = make([][]float64, len(a.names))
	// The routers wait for the first audit, so it takes every core.
	var searches errgroup.Group
	searches.SetLimit(runtime.GOMAXPROCS(0))
	for destination := range a.known {
		searches.Go(func() error {
			tree, distance := path.DijkstraFrom(simple.Node(destination), reversed), make([]float64, len(a.names))
			for router := range distance {
				distance[router] = tree.WeightTo(int64(router))
			}
			a.known[destination] = distance
			return nil
		})
	}
	_ = searches.Wait()
	return a.known
}

// shortestTree returns each router's link on a shortest path, with ties to the first neighbour.
func (a *Auditor) shortestTree(distance []float64) []int32 {
	next := slices.Repeat([]int32{none}, len(distance))
	for id, l := range a.links {
		if distance[l.To]+l.Weight <= distance[l.From] && distance[l.To] < distance[l.From] && a.works(int32(id)) &&
			(next[l.From] == none || l.To < a.links[next[l.From]].To) {
			next[l.From] = int32(id)
		}
	}
	return next
}

func (a *Auditor) countOverrides() (overrides int) {
	for destination, distance := range a.distances() {
		for router, shortest := range a.shortestTree(distance) {
			if link := a.next[destination][router]; link != shortest && link != none {
				overrides++
			}
		}
	}
	return overrides
}

// shortestPathPeak routes the present traffic over the working links.
func (a *Auditor) shortestPathPeak() (peak float64) {
	loads, order := slices.Clone(a.booked), make([]int, len(a.names))
	for destination, distance := range a.distances() {
		next, carried := a.shortestTree(distance), slices.Clone(a.demand[destination])
		for router := range order {
			order[router] = router
		}
		slices.SortFunc(order, func(x, y int) int { return cmp.Compare(distance[y], distance[x]) })
		for _, router := range order {
			if link := next[router]; link != none {
				loads[link] += carried[router]
				carried[a.links[link].To] += carried[router]
			}
		}
	}
	for id, link := range a.links {
		peak = max(peak, loads[id]/link.Capacity)
	}
	return peak
}
