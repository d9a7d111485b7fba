package audit

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
)

// distances yields each destination with every router's shortest distance to it over the working
// links, or +Inf. It remembers them until a link or a router changes state.
func (a *Auditor) distances() iter.Seq2[int, []float64] {
	if a.known != nil {
		return slices.All(a.known)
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
	return func(yield func(int, []float64) bool) {
		var all [][]float64
		for destination := range a.names {
			tree, distance := path.DijkstraFrom(simple.Node(destination), reversed), make([]float64, len(a.names))
			for router := range distance {
				distance[router] = tree.WeightTo(int64(router))
			}
			if all = append(all, distance); !yield(destination, distance) {
				return
			}
		}
		a.known = all
	}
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
