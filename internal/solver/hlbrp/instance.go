package hlbrp

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/spillway-te/spillway/topologies"
)

// Recipe describes an instance of the paper's §4. Its zero values are the paper's usual conditions.
type Recipe struct {
	Demands int
	// Roomy draws capacities from 250 to 500, rather than 150 to 300.
	Roomy bool
	// Hops turns a demand's fewest hops into its limit. If nil, the limit is 1 to 3 times as many.
	Hops func(fewest int) int
	// Dense draws demands from 10 of the 42 pairs of edge routers.
	Dense bool
}

// Draw returns an instance on standin15. Recipes with the same seed and number of demands differ only
// in what they set, so that a table's columns are paired.
func (r Recipe) Draw(seed uint64) (*topologies.Network, []Demand, error) {
	n, err := topologies.LoadNetwork("standin15", seed)
	if err != nil {
		return nil, nil, fmt.Errorf("drawing an HLBRP instance: %w", err)
	}
	random := rand.New(rand.NewPCG(seed, uint64(r.Demands)))
	uniform := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	least := 150.0
	if r.Roomy {
		least = 250
	}
	for l := range n.Links {
		n.Links[l].Capacity, n.Links[l].Cost = uniform(least, 2*least), uniform(1, 5)
	}
	// The seven ends of standin15's ingress-egress pairs are the edge routers.
	edge := []int32{0, 1, 3, 4, 8, 12, 14}
	g := newGraph(n)
	var pairs []Demand
	for _, source := range edge {
		widths := g.widths(int(source))
		for _, target := range edge {
			if fewest := slices.IndexFunc(widths, func(w []float64) bool { return w[target] > 0 }); fewest > 0 {
				pairs = append(pairs, Demand{Source: source, Target: target, MaxHops: fewest})
			}
		}
	}
	random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
	if r.Dense {
		pairs = pairs[:10]
	}
	demands := make([]Demand, r.Demands)
	for k := range demands {
		d := pairs[int(uniform(0, float64(len(pairs))))]
		fewest := d.MaxHops
		d.Bandwidth, d.MaxHops = uniform(1, 30), fewest+int(uniform(0, float64(2*fewest+1)))
		if r.Hops != nil {
			d.MaxHops = r.Hops(fewest)
		}
		demands[k] = d
	}
	return n, demands, nil
}
