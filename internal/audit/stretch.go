package audit

import (
	"maps"
	"math"
	"slices"
)

// Stretch compares the length of paths, by link weight, with the shortest possible.
type Stretch struct {
	// Mean is Σ rate × length over Σ rate × shortest length, for all demands and LSPs.
	Mean float64 `json:"mean"`
	// Max is that of the worst pair with traffic.
	Max float64 `json:"max"`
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

// measurePaths fills in the stretch and the traffic that does not arrive. It returns a pair that has
// a path and is not delivered, if there is one.
func (a *Auditor) measurePaths() (stranded *direction) {
	r := &a.report
	r.Stretch, r.Unroutable, r.Undelivered = Stretch{Mean: 1, Max: 1}, Shortfall{}, Shortfall{}
	var used, needed float64
	carry := func(rate, length, shortest float64) {
		used, needed = used+rate*length, needed+rate*shortest
		r.Stretch.Max = max(r.Stretch.Max, length/shortest)
	}
	a.eachPath(func(source, destination int32, length, shortest float64) {
		switch rate := a.demand[destination][source]; {
		case math.IsInf(shortest, 1):
			r.Unroutable.add(rate)
		case math.IsInf(length, 1):
			r.Undelivered.add(rate)
			stranded = &direction{source, destination}
		case rate > 0:
			carry(rate, length, shortest)
		}
	})
	for _, id := range slices.Sorted(maps.Keys(a.lsps)) {
		c, length := a.lsps[id], 0.0
		for _, link := range c.path {
			length += a.links[link].Weight
		}
		if c.path != nil && !slices.ContainsFunc(c.path, func(link int32) bool { return !a.works(link) }) {
			carry(c.bandwidth, length, a.distances()[c.target][c.source])
		}
	}
	if needed > 0 {
		r.Stretch.Mean = used / needed
	}
	return stranded
}

// Shortfall is traffic that does not arrive when the run ends.
type Shortfall struct {
	Demands int     `json:"demands"`
	Traffic float64 `json:"traffic"`
}

func (s *Shortfall) add(rate float64) {
	if rate > 0 {
		s.Demands++
		s.Traffic += rate
	}
}
