package bound

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// maxStoredLoads caps the table of loads by commodity and link at 32 MiB.
const maxStoredLoads = 4 << 20

// A commodity is traffic that moves in one step: that of one destination, or of several where the
// network is too large to keep loads for each.
type commodity struct {
	destinations []destination
	loads        []float64
}

// flow is a routing that may split traffic at will. It descends the potential
// Σ exp(sharpness × utilization / peak), whose slope in a link's load is that link's price.
type flow struct {
	paths       *pathFinder
	commodities []commodity
	utilization []float64
	prices      []float64

	// A link's term of the potential is exp(beta × (utilization − anchor)). The anchor, a recent
	// peak, keeps the terms from overflowing.
	beta, anchor float64

	cheapestLoads []float64
	shifts        []shift
}

// shift is what a full step would add to the utilization of a link.
type shift struct {
	link int
	by   float64
}

func newFlow(paths *pathFinder, storedLoads int) *flow {
	links := len(paths.links)
	f := &flow{
		paths:         paths,
		utilization:   make([]float64, links),
		prices:        make([]float64, links),
		cheapestLoads: make([]float64, links),
	}
	// Files list routers region by region. Mixed, any stretch of a sweep resembles the whole.
	mixed := slices.Clone(paths.destinations)
	rand.New(rand.NewPCG(0, 0)).Shuffle(len(mixed), func(i, j int) { mixed[i], mixed[j] = mixed[j], mixed[i] })
	size := 1 + (len(paths.destinations)-1)/max(1, storedLoads/links)
	for destinations := range slices.Chunk(mixed, size) {
		f.commodities = append(f.commodities, commodity{destinations, make([]float64, links)})
	}
	return f
}

// start loads the commodities one by one, each at the prices that the earlier ones left. That
// costs no more than plain shortest paths, and ends far nearer the optimum.
func (f *flow) start(ctx context.Context, sharpness float64) {
	for i, l := range f.paths.links {
		f.prices[i] = 1 / l.Capacity
	}
	for _, c := range f.commodities {
		if ctx.Err() != nil {
			return
		}
		for _, d := range c.destinations {
			f.paths.route(d, f.prices, c.loads)
		}
		for i, l := range f.paths.links {
			f.utilization[i] += c.loads[i] / l.Capacity
		}
		f.setSharpness(sharpness)
	}
}

func (f *flow) peak() float64 { return slices.Max(f.utilization) }

func (f *flow) setSharpness(sharpness float64) {
	f.anchor = f.peak()
	f.beta = sharpness / f.anchor
	for link := range f.prices {
		f.reprice(link)
	}
}

func (f *flow) term(utilization float64) float64 {
	// Below this a term is lost in rounding, and soon subnormal, which processors are slow at.
	const leastExponent = -100
	return math.Exp(max(leastExponent, f.beta*(utilization-f.anchor)))
}

func (f *flow) reprice(link int) {
	f.prices[link] = f.term(f.utilization[link]) / f.paths.links[link].Capacity
}

// improve takes one Frank-Wolfe step: it moves the best share of c onto its cheapest paths.
func (f *flow) improve(c commodity) {
	clear(f.cheapestLoads)
	for _, d := range c.destinations {
		f.paths.route(d, f.prices, f.cheapestLoads)
	}
	f.shifts = f.shifts[:0]
	for link, load := range f.cheapestLoads {
		if change := load - c.loads[link]; change != 0 {
			f.shifts = append(f.shifts, shift{link, change / f.paths.links[link].Capacity})
		}
	}
	share := f.bestShare()
	if share == 0 {
		return
	}
	for _, s := range f.shifts {
		c.loads[s.link] += share * (f.cheapestLoads[s.link] - c.loads[s.link])
		f.utilization[s.link] += share * s.by
		f.reprice(s.link)
	}
}

// bestShare finds the share of the shifts, from 0 to 1, at which the potential is lowest: where
// the links that gain push it up as fast as the others pull it down. The logarithm of the ratio
// of the two is nearly linear, so Newton's method needs few rounds; bisection backs it up.
func (f *flow) bestShare() float64 {
	const maxRounds, closeEnough = 20, 0.05
	var share, low, firstImbalance float64
	high := math.Inf(1)
	for range maxRounds {
		imbalance, slope := f.imbalanceAt(share)
		if share == 0 {
			if firstImbalance = imbalance; imbalance >= 0 || math.IsNaN(imbalance) {
				return 0
			}
		}
		if math.Abs(imbalance) <= closeEnough*min(1, -firstImbalance) || share == 1 && imbalance < 0 {
			return share
		}
		if imbalance < 0 {
			low = share
		} else {
			high = share
		}
		if share = min(1, share-imbalance/slope); !(low < share && share < high) {
			share = (low + min(1, high)) / 2
		}
	}
	return low
}

// imbalanceAt returns log(push / pull) after the given share of the shifts, and its derivative.
func (f *flow) imbalanceAt(share float64) (imbalance, slope float64) {
	var push, pull, pushGrowth, pullDecay float64
	for _, s := range f.shifts {
		var term float64
		if share == 0 {
			term = f.prices[s.link] * f.paths.links[s.link].Capacity
		} else {
			term = f.term(f.utilization[s.link] + share*s.by)
		}
		if force := s.by * term; s.by > 0 {
			push += force
			pushGrowth += force * s.by
		} else {
			pull -= force
			pullDecay += force * s.by
		}
	}
	return math.Log(push / pull), f.beta * (pushGrowth/push + pullDecay/pull)
}
