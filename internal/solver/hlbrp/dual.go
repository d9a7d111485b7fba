package hlbrp

import "slices"

// A relaxation is the solution of L(λ).
type relaxation struct {
	paths []path
	// terms holds each demand's L1 value.
	terms []float64
	// priced is Σ λ × capacity.
	priced float64
}

// relax solves subproblem L1 for every demand that passed the screen, with one tree for each source.
func (s *solver) relax(lambda []float64) *relaxation {
	x := &relaxation{paths: make([]path, len(s.demands)), terms: make([]float64, len(s.demands))}
	t := newTree(s.graph)
	for l, price := range lambda {
		t.lengths[l] = s.w2*s.cost[l] + price
		x.priced += price * s.capacity[l]
	}
	for source, group := range s.bySource {
		if len(group) > 0 {
			t.grow(int32(source))
		}
		for _, k := range group {
			d := s.demands[k]
			x.paths[k] = t.pathTo(d.Target, d.MaxHops)
			x.terms[k] = d.Bandwidth * x.paths[k].sum(t.lengths)
		}
	}
	return x
}

// value returns Z_L(λ) for some of the demands, and the least peak that they can have.
func (s *solver) value(x *relaxation, demands []int) (z, floor float64) {
	for _, k := range demands {
		z, floor = z+x.terms[k], max(floor, s.leastPeak[k])
	}
	y := 1.0
	if s.w1 > x.priced {
		y = floor
	}
	// Allow for the rounding of every sum, so that the bound holds in floating point too.
	rounding := float64(len(demands)+len(s.to)+len(s.out)) * 0x1p-52 * (z + (s.w1+x.priced)*y)
	return z + (s.w1-x.priced)*y - rounding, floor
}

// A subgradient moves the multipliers. It measures them as λ × capacity and the loads as utilizations,
// so that neither the unit nor a mix of link speeds changes the step.
type subgradient struct {
	lambda []float64
	// utilization is a moving average over relaxations, which damps the zigzag between tied paths.
	utilization []float64
	pi          float64
	idle        int
	// y estimates the peak of the best fractional routing.
	y float64
}

const (
	firstPi, leastPi = 2, 0.005
	// patience is how many iterations without a better bound halve π.
	patience = 20
	// recency is the weight of the newest relaxation in the moving average.
	recency = 0.3
	// leastPace lets a free link gain a price. A link at the mean price has a pace of 1 more.
	leastPace = 0.1
)

// step is §3.2, for a relaxation whose value is shortfall below the target.
//
// The paper's y jumps between its two limits as Σ λ × capacity crosses w1, and that jump swamps the
// subgradient. Here y is the value between them that lands the sum on w1, where any y solves L2.
func (s *solver) step(g *subgradient, x *relaxation, demands []int, shortfall, floor float64) {
	now := make([]float64, len(s.to))
	for _, k := range demands {
		for _, l := range x.paths[k] {
			now[l] += s.demands[k].Bandwidth / s.capacity[l]
		}
	}
	if g.utilization == nil {
		g.utilization = slices.Clone(now)
	}
	// A link moves in proportion to its price, so that the few bottlenecks of a large network are not
	// drowned out by the swings on links that are nearly free.
	pace := make([]float64, len(now))
	norm := 0.0
	for l, u := range now {
		g.utilization[l] += recency * (u - g.utilization[l])
		pace[l] = leastPace
		if x.priced > 0 {
			pace[l] += g.lambda[l] * s.capacity[l] / x.priced * float64(len(now))
		}
		if u > g.y || g.lambda[l] > 0 {
			norm += pace[l] * (u - g.y) * (u - g.y)
		}
	}
	// The least norm keeps the step finite when the relaxation is already balanced.
	size := g.pi * shortfall / max(norm, 1e-4*g.y*g.y, 1e-18)
	moved := func(l int, y float64) float64 {
		return max(0, g.lambda[l]*s.capacity[l]+size*pace[l]*(g.utilization[l]-y))
	}
	low, high := floor, 1.0
	for range 50 {
		y, sum := (low+high)/2, 0.0
		for l := range now {
			sum += moved(l, y)
		}
		if sum > s.w1 {
			low = y
		} else {
			high = y
		}
	}
	g.y = high
	for l := range now {
		g.lambda[l] = moved(l, high) / s.capacity[l]
	}
}
