package bound

import (
	"context"
	"math/rand/v2"
)

// rootsPerSearch is how many cuts are grown from one set of prices. Together they cost about a sweep.
const rootsPerSearch = 16

// cutFinder looks for a set of routers whose incoming links are too few for the traffic that must
// enter it. That is the proof by prices of 1 on those links and 0 elsewhere. Where a network has one
// bottleneck it is exact, and rough prices are enough to find it.
type cutFinder struct {
	*pathFinder
	random *rand.Rand
	inside []bool
	// toward is the rates by destination and source, with nil for a router that is no destination.
	toward [][]float64
	// sends is each router's traffic to the set, and receives its traffic from outside the set.
	sends, receives []float64
	// demand and capacity are what enters the set, give or take the rounding of each flip.
	demand, capacity float64
}

func newCutFinder(paths *pathFinder) *cutFinder {
	routers := len(paths.into)
	c := &cutFinder{
		pathFinder: paths, random: rand.New(rand.NewPCG(0, 1)), inside: make([]bool, routers),
		toward: make([][]float64, routers), sends: make([]float64, routers), receives: make([]float64, routers),
	}
	for _, d := range paths.destinations {
		c.toward[d.router] = d.rates
	}
	return c
}

// bound returns what the best cut that it finds proves. It takes O(destinations × routers) for each root.
func (c *cutFinder) bound(ctx context.Context, prices []float64) (best float64) {
	for _, i := range c.random.Perm(len(c.destinations))[:min(rootsPerSearch, len(c.destinations))] {
		if ctx.Err() != nil {
			break
		}
		c.search(c.destinations[i].router, prices)
		c.takeBestPrefix(c.settled)
		c.improve()
		if c.recount(); c.demand > best*c.capacity {
			best = c.demand / c.capacity
		}
	}
	return best
}

// takeBestPrefix tries the routers nearest to a root, in every number. Dear links come last, so some such set lies behind them.
func (c *cutFinder) takeBestPrefix(nearest []int32) {
	clear(c.inside)
	c.recount()
	best, size := 0.0, 0
	for i, router := range nearest[:len(nearest)-1] {
		if c.flip(router); c.capacity > 0 && c.demand > best*c.capacity {
			best, size = c.demand/c.capacity, i+1
		}
	}
	for _, router := range nearest[size:] {
		c.inside[router] = false
	}
	c.recount()
}

// improve moves single routers in or out for as long as that makes the cut tighter.
func (c *cutFinder) improve() {
	const maxPasses = 20
	for pass, improved := 0, true; improved && pass < maxPasses; pass++ {
		improved = false
		for router := range int32(len(c.inside)) {
			// A set that nothing enters has sums of mere rounding, whose ratio means nothing.
			const leastShare = 1e-6
			if demand, capacity := c.afterFlip(router); capacity > leastShare*c.capacity && demand/capacity > c.demand/c.capacity {
				c.flip(router)
				improved = true
			}
		}
	}
}

// afterFlip returns what would enter the set if a router changed sides.
func (c *cutFinder) afterFlip(router int32) (demand, capacity float64) {
	demand = c.receives[router] - c.sends[router]
	for _, a := range c.into[router] {
		if !c.inside[a.far] {
			capacity += c.links[a.link].Capacity
		}
	}
	for _, a := range c.out[router] {
		if c.inside[a.far] {
			capacity -= c.links[a.link].Capacity
		}
	}
	if c.inside[router] {
		return c.demand - demand, c.capacity - capacity
	}
	return c.demand + demand, c.capacity + capacity
}

func (c *cutFinder) flip(router int32) {
	c.demand, c.capacity = c.afterFlip(router)
	sign := 1.0
	if c.inside[router] = !c.inside[router]; !c.inside[router] {
		sign = -1
	}
	for source, rate := range c.toward[router] {
		c.sends[source] += sign * rate
	}
	for _, d := range c.destinations {
		c.receives[d.router] -= sign * d.rates[router]
	}
}

// recount only adds, so the sums that it leaves are exact enough for a proof.
func (c *cutFinder) recount() {
	c.demand, c.capacity = 0, 0
	clear(c.sends)
	var outside []int
	for router, inside := range c.inside {
		if !inside {
			outside = append(outside, router)
		}
	}
	for _, d := range c.destinations {
		received := 0.0
		for _, source := range outside {
			received += d.rates[source]
		}
		if c.receives[d.router] = received; c.inside[d.router] {
			c.demand += received
			for source, rate := range d.rates {
				c.sends[source] += rate
			}
		}
	}
	for _, l := range c.links {
		if c.inside[l.To] && !c.inside[l.From] {
			c.capacity += l.Capacity
		}
	}
}
