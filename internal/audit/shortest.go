package audit

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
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

// shortestEntries splits each router's traffic evenly over its shortest paths, by its first neighbours if there are too many.
func (a *Auditor) shortestEntries(distance []float64) []*entry {
	next := make([]*entry, len(distance))
	var branches []branch
	for router, out := range a.out {
		branches = branches[:0]
		for _, id := range out {
			if l := &a.links[id]; len(branches) < max(a.input.Paths, 1) && distance[l.To]+l.Weight <= distance[router] && distance[l.To] < distance[router] && a.works(id) {
				branches = append(branches, branch{link: id, weight: 1})
			}
		}
		next[router] = a.entryOf(branches)
	}
	return next
}

// ShortestEntry is Entry for shortest paths over the links that work now. It takes O(links).
func (a *Auditor) ShortestEntry(router, destination int32) (hop int32, weights eventlog.Weights) {
	e := a.shortestEntries(a.distances()[destination])[router]
	return e.heaviest, e.weights
}

func (a *Auditor) countEntries() (overrides, splits int) {
	for destination, distance := range a.distances() {
		for router, shortest := range a.shortestEntries(distance) {
			e := a.next[destination][router]
			if e != shortest && e != noRoute {
				overrides++
			}
			if e.weights != nil {
				splits++
			}
		}
	}
	return overrides, splits
}

// ShortestPathPeak routes the present traffic over the working links, with any LSPs where they are.
func (a *Auditor) ShortestPathPeak() (peak float64) {
	loads, order := slices.Clone(a.booked), make([]int, len(a.names))
	for destination, distance := range a.distances() {
		next, carried := a.shortestEntries(distance), slices.Clone(a.demand[destination])
		for router := range order {
			order[router] = router
		}
		slices.SortFunc(order, func(x, y int) int { return cmp.Compare(distance[y], distance[x]) })
		for _, router := range order {
			for _, b := range next[router].branches {
				loads[b.link] += float64(carried[router] * b.share)
				carried[b.to] += float64(carried[router] * b.share)
			}
		}
	}
	for id, link := range a.links {
		peak = max(peak, loads[id]/link.Capacity)
	}
	return peak
}
