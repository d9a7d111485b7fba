package audit

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
)

// Stretch compares the length of paths, by link weight, with the shortest possible.
type Stretch struct {
	// Mean is weighted by traffic.
	Mean float64 `json:"mean"`
	// Max is that of the worst pair with traffic.
	Max float64 `json:"max"`
}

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

// eachPath visits every pair of routers with the length of its path by the tables
// and the shortest length over the working links. Either is +Inf if there is none.
func (a *Auditor) eachPath(visit func(source, destination int32, length, shortest float64)) {
	lengths := make([]float64, len(a.names))
	for destination, distance := range a.distances() {
		next := a.next[destination]
		clear(lengths)
		var length func(router int) float64
		length = func(router int) float64 {
			if router != destination && lengths[router] == 0 {
				// Set first, so that a loop comes out as infinite.
				lengths[router] = math.Inf(1)
				if link := next[router]; link != none && a.carries(link) {
					lengths[router] = a.links[link].Weight + length(a.links[link].To)
				}
			}
			return lengths[router]
		}
		for source := range next {
			if source != destination {
				visit(int32(source), int32(destination), length(source), distance[source])
			}
		}
	}
}

func (a *Auditor) checkShortest() {
	found := false
	a.eachPath(func(source, destination int32, length, shortest float64) {
		if !found && length > shortest*(1+1e-9) {
			found = true
			a.violate(2, "%s did not start on a shortest path toward %s", a.names[source], a.names[destination])
		}
	})
}

// measurePaths fills in stretch and unroutable traffic, and returns a pair that has
// a path and is not delivered, if there is one.
func (a *Auditor) measurePaths() (stranded *direction) {
	var used, needed float64
	a.report.Stretch, a.report.Unroutable = Stretch{Mean: 1, Max: 1}, Unroutable{}
	a.eachPath(func(source, destination int32, length, shortest float64) {
		switch rate := a.demand[destination][source]; {
		case math.IsInf(shortest, 1):
			if rate > 0 {
				a.report.Unroutable.Demands++
				a.report.Unroutable.Traffic += rate
			}
		case math.IsInf(length, 1):
			stranded = &direction{source, destination}
		case rate > 0:
			used, needed = used+rate*length, needed+rate*shortest
			a.report.Stretch.Max = max(a.report.Stretch.Max, length/shortest)
		}
	})
	if needed > 0 {
		a.report.Stretch.Mean = used / needed
	}
	return stranded
}
