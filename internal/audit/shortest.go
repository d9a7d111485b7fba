package audit

import (
	"cmp"
	"slices"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// shortestEntry splits a router's traffic evenly over its shortest paths, by its first neighbours if there are too many.
func (a *Auditor) shortestEntry(router int32, distance []float64) *entry {
	branches := make([]branch, 0, 4)
	for _, id := range a.out[router] {
		if l := &a.links[id]; distance[l.To]+l.Weight <= distance[router] && distance[l.To] < distance[router] && a.works(id) {
			if branches = append(branches, branch{link: id, weight: 1}); len(branches) >= a.input.Paths {
				break
			}
		}
	}
	return a.entryOf(branches)
}

// ShortestEntry is Entry for shortest paths over the links that work now.
func (a *Auditor) ShortestEntry(router, destination int32) (hop int32, weights eventlog.Weights) {
	e := a.shortestEntry(router, a.keptDistancesTo(destination))
	return e.heaviest, e.weights
}

// countEntries adds one destination's overrides and splits to the report.
func (a *Auditor) countEntries(destination int32, distance []float64) {
	for router := range int32(len(a.names)) {
		e := a.entryAt(router, destination)
		if e != noRoute && e != a.shortestEntry(router, distance) {
			a.report.Overrides++
		}
		if e.weights != nil {
			a.report.Splits++
		}
	}
}

// ShortestPathPeak is the highest of ShortestPathUtilizations.
func (a *Auditor) ShortestPathPeak() float64 {
	return slices.Max(append(a.ShortestPathUtilizations(), 0))
}

// ShortestPathUtilizations routes the present traffic over the working links, with any LSPs where they are.
func (a *Auditor) ShortestPathUtilizations() []float64 {
	loads, order := slices.Clone(a.booked), make([]int, len(a.names))
	var carried []float64
	for destination, demand := range a.demand {
		if demand == nil {
			continue
		}
		distance := a.distancesTo(int32(destination))
		carried = append(carried[:0], demand...)
		for router := range order {
			order[router] = router
		}
		slices.SortFunc(order, func(x, y int) int { return cmp.Compare(distance[y], distance[x]) })
		for _, router := range order {
			for _, b := range a.shortestEntry(int32(router), distance).branches {
				loads[b.link] += float64(carried[router] * b.share)
				carried[b.to] += float64(carried[router] * b.share)
			}
		}
	}
	for id, link := range a.links {
		loads[id] /= link.Capacity
	}
	return loads
}
