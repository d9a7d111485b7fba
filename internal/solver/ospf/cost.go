package ospf

import (
	"math"

	"github.com/spillway-te/spillway/topologies"
)

// hinges are the utilizations at which the slope of the cost rises from its initial 1, and by how much.
var hinges = [...]struct{ at, rise float64 }{{1. / 3, 2}, {2. / 3, 7}, {0.9, 60}, {1, 430}, {1.1, 4500}}

// linkCost is Fortz and Thorup's Φ, which is the paper's equation (1) times the capacity.
func linkCost(load, capacity float64) float64 {
	switch {
	case 3*load < capacity:
		return load
	case 3*load < 2*capacity:
		return 3*load - 2./3*capacity
	case load < 0.9*capacity:
		return 10*load - 16./3*capacity
	case load < capacity:
		return 70*load - 178./3*capacity
	case load < 1.1*capacity:
		return 500*load - 1468./3*capacity
	}
	return 5000*load - 16318./3*capacity
}

// Cost returns the scaled Fortz-Thorup cost Φ* of any routing's loads. It is 1 on fewest-hop
// paths loaded below a third, 10⅔ if they are full, and 1 if no demand has a path.
func Cost(n *topologies.Network, t *topologies.Traffic, loads []float64) float64 {
	return newProblem(n, t).cost(loads)
}

func (p *problem) cost(loads []float64) float64 {
	sum := 0.0
	for a, l := range p.links {
		sum += linkCost(loads[a], l.Capacity)
	}
	return p.scaled(sum)
}

func (p *problem) scaled(cost float64) float64 {
	// Rounding must not put a perfect routing below the bound of 1.
	if p.uncapacitated == 0 || math.Abs(cost/p.uncapacitated-1) < 1e-10 {
		return 1
	}
	return cost / p.uncapacitated
}
