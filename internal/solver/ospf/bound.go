package ospf

import (
	"context"

	"github.com/spillway-te/spillway/topologies"
)

const (
	// boundGap is the distance from a known flow's cost at which the bound is close enough.
	boundGap = 5e-4
	// boundWork limits sweeps × destinations × links. A count, unlike a time, is repeatable.
	boundWork = 3e7
	// stiffness is the inverse of the range of utilization over which a hinge is rounded.
	stiffness = 4
	// damping slows the multipliers to the pace at which the flows can follow them.
	damping = 0.05
)

// CostBound returns a lower bound on the Φ* of every routing, however it splits traffic. If
// ctx ends first, the bound is weaker but still holds.
//
// The certificate is weak duality: for any link prices y in [1, 5000], Φ is at least
// Σ demand × distance under y, less Σ max over loads of (y × load − the link's cost). The prices
// come from the method of multipliers, with Frank-Wolfe steps for one destination at a time.
func CostBound(ctx context.Context, n *topologies.Network, t *topologies.Traffic) float64 {
	if ctx.Err() != nil {
		return 1
	}
	p := newProblem(n, t)
	if p.uncapacitated == 0 {
		return 1
	}
	return p.bound(ctx, min(max(boundWork/(len(p.links)*len(p.destinations)), 100), 5000))
}

func (p *problem) bound(ctx context.Context, sweeps int) float64 {
	m := len(p.links)
	r := &relaxation{
		dijkstra: newDijkstra(p), flows: make([][]float64, len(p.destinations)),
		multipliers: make([][len(hinges)]float64, m), loads: make([]float64, m), prices: make([]float64, m), step: make([]float64, m),
	}
	mean := make([]float64, m)
	best := 1.0
	for sweep := range sweeps {
		for i := range r.flows {
			if ctx.Err() != nil {
				return best
			}
			r.reroute(i)
		}
		for a := range mean {
			// Prices circle the optimum, so their recent mean is the better certificate.
			mean[a] += (r.price(a, r.loads[a]) - mean[a]) / (1 + float64(sweep)/8)
			r.updateMultipliers(a)
		}
		if sweep%10 == 0 {
			best = max(best, r.certify(ctx, mean), r.certify(ctx, r.prices))
			if p.cost(r.loads) <= best*(1+boundGap) {
				break
			}
		}
	}
	return best
}

// A relaxation is a flow that may split anywhere, with a multiplier in [0, 1] for each hinge of each link.
type relaxation struct {
	*dijkstra
	flows               [][]float64
	multipliers         [][len(hinges)]float64
	loads, prices, step []float64
	moved               []int
}

// price is the slope of a link's smoothed cost.
func (r *relaxation) price(a int, load float64) float64 {
	u, price := load/r.links[a].Capacity, 1.0
	for k := range hinges {
		h := &hinges[k]
		if z := r.multipliers[a][k]*h.rise + stiffness*slopeBefore[k]*(u-h.at); z >= h.rise {
			price += h.rise
		} else if z > 0 {
			price += z
		}
	}
	return price
}

// slopeBefore scales each hinge's rounding to the prices at which it comes into play.
var slopeBefore = [len(hinges)]float64{2, 7, 30, 200, 1500}

func (r *relaxation) updateMultipliers(a int) {
	u := r.loads[a] / r.links[a].Capacity
	for k, h := range hinges {
		z := &r.multipliers[a][k]
		*z = min(max(*z+damping*stiffness*slopeBefore[k]/h.rise*(u-h.at), 0), 1)
	}
}

// reroute moves as much of a destination's flow to its cheapest paths as lowers the smoothed cost.
func (r *relaxation) reroute(i int) {
	for a, load := range r.loads {
		r.prices[a] = r.price(a, load)
	}
	clear(r.step)
	r.run(r.destinations[i].router, r.prices)
	r.spread(r.destinations[i].demand, r.prices, r.step)
	first := r.flows[i] == nil
	if first {
		r.flows[i] = make([]float64, len(r.loads))
	}
	r.moved = r.moved[:0]
	for a, flow := range r.flows[i] {
		if r.step[a] -= flow; r.step[a] != 0 {
			r.moved = append(r.moved, a)
		}
	}
	length := 1.0
	if !first {
		length = r.lineSearch()
	}
	for _, a := range r.moved {
		r.flows[i][a] += length * r.step[a]
		r.loads[a] += length * r.step[a]
	}
}

// lineSearch brackets the zero of the slope along the step, and interpolates.
func (r *relaxation) lineSearch() float64 {
	slope := func(length float64) (sum float64) {
		for _, a := range r.moved {
			sum += r.step[a] * r.price(a, r.loads[a]+length*r.step[a])
		}
		return sum
	}
	low, atLow := 0.0, slope(0)
	if atLow >= 0 {
		return 0
	}
	for high := 1. / 256; high <= 1; high *= 4 {
		atHigh := slope(high)
		if atHigh > 0 {
			return low + (high-low)*atLow/(atLow-atHigh)
		}
		low, atLow = high, atHigh
	}
	return 1
}

// certify returns the bound that the prices prove.
func (r *relaxation) certify(ctx context.Context, prices []float64) float64 {
	paid, refund := 0.0, 0.0
	for _, d := range r.destinations {
		if ctx.Err() != nil {
			return 1
		}
		r.run(d.router, prices)
		for _, u := range r.order {
			paid += d.demand[u] * r.dist[u]
		}
	}
	for a, l := range r.links {
		most := 0.0
		for _, h := range hinges {
			most = max(most, prices[a]*h.at-linkCost(h.at, 1))
		}
		refund += most * l.Capacity
	}
	// The margin exceeds the rounding of both sums.
	return (paid*(1-1e-10) - refund) / r.uncapacitated
}
