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
	// Max is that of the worst pair with traffic, by the mean length of its paths.
	Max float64 `json:"max"`
}

// fate is what becomes of the traffic that a router forwards toward a destination.
type fate struct {
	// arrives is the share that does, and haul is Σ share × length over the paths of that part.
	arrives, haul float64
	loses, known  bool
}

func (a *Auditor) fateOf(fates []fate, router, destination int32) fate {
	if router == destination {
		return fate{arrives: 1}
	}
	if !fates[router].known {
		// Set first, so that what comes back in a loop is lost.
		fates[router] = fate{loses: true, known: true}
		e := a.entryAt(router, destination)
		f := fate{loses: e == noRoute, known: true}
		for _, b := range e.branches {
			onward := fate{loses: true}
			if a.carries(b.link) {
				onward = a.fateOf(fates, b.to, destination)
			}
			f.arrives += float64(b.share * onward.arrives)
			f.haul += float64(b.share * (float64(onward.arrives*a.links[b.link].Weight) + onward.haul))
			f.loses = f.loses || onward.loses
		}
		fates[router] = f
	}
	return fates[router]
}

// eachPath visits every pair of routers with the fate of its traffic by the tables, and the
// shortest length over the working links, or +Inf. It shows each destination's distances to also,
// since they are too many to keep and slow to find again.
func (a *Auditor) eachPath(visit func(source, destination int32, f fate, shortest float64), also func(destination int32, distance []float64)) {
	fates := make([]fate, len(a.names))
	for destination := range int32(len(a.names)) {
		distance := a.distancesTo(destination)
		clear(fates)
		for source := range int32(len(a.names)) {
			if source != destination {
				visit(source, destination, a.fateOf(fates, source, destination), distance[source])
			}
		}
		if also != nil {
			also(destination, distance)
		}
	}
}

func (a *Auditor) checkShortest() {
	found := false
	a.eachPath(func(source, destination int32, f fate, shortest float64) {
		if !found && !math.IsInf(shortest, 1) && (f.loses || f.haul > shortest*(1+1e-9)) {
			found = true
			a.violate(2, "%s did not start on a shortest path toward %s", a.names[source], a.names[destination])
		}
	}, nil)
}

// measurePaths fills in the stretch and the traffic that does not arrive. It returns a pair that has
// a path and is not delivered, if there is one.
func (a *Auditor) measurePaths(also func(destination int32, distance []float64)) (stranded *direction) {
	r := &a.report
	r.Stretch, r.Unroutable, r.Undelivered = Stretch{Mean: 1, Max: 1}, Shortfall{}, Shortfall{}
	var used, needed float64
	carry := func(rate, length, shortest float64) {
		used, needed = used+rate*length, needed+rate*shortest
		r.Stretch.Max = max(r.Stretch.Max, length/shortest)
	}
	a.eachPath(func(source, destination int32, f fate, shortest float64) {
		switch rate := rateAt(a.demand[destination], source); {
		case math.IsInf(shortest, 1):
			r.Unroutable.add(rate)
		case f.loses:
			r.Undelivered.add(rate * (1 - f.arrives))
			stranded = &direction{source, destination}
		case rate > 0:
			carry(rate, f.haul, shortest)
		}
	}, also)
	for _, id := range slices.Sorted(maps.Keys(a.lsps)) {
		c, length := a.lsps[id], 0.0
		for _, link := range c.path {
			length += a.links[link].Weight
		}
		if c.path != nil && !slices.ContainsFunc(c.path, func(link int32) bool { return !a.works(link) }) {
			carry(c.bandwidth, length, a.keptDistancesTo(c.target)[c.source])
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
