package bound

import (
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/spillway-te/spillway/topologies"
)

// simplexOptimum solves the multi-commodity flow program of a strongly connected network.
// Its variables are a flow for each destination and link, a slack for each link, and the peak.
func simplexOptimum(t *testing.T, n *topologies.Network, traffic *topologies.Traffic) float64 {
	t.Helper()
	routers, links := len(n.Routers), len(n.Links)
	firstSlack, firstCapacityRow := routers*links, routers*(routers-1)
	peak := firstSlack + links
	// A destination's own row follows from the others, and the solver needs full rank.
	conservationRow := func(target, router int) int {
		if router > target {
			router--
		}
		return target*(routers-1) + router
	}

	a := mat.NewDense(firstCapacityRow+links, peak+1, nil)
	for i, l := range n.Links {
		for target := range routers {
			flow := target*links + i
			if l.From != target {
				a.Set(conservationRow(target, l.From), flow, 1)
			}
			if l.To != target {
				a.Set(conservationRow(target, l.To), flow, -1)
			}
			a.Set(firstCapacityRow+i, flow, 1)
		}
		a.Set(firstCapacityRow+i, firstSlack+i, 1)
		a.Set(firstCapacityRow+i, peak, -l.Capacity/100)
	}
	b := make([]float64, firstCapacityRow+links)
	for _, d := range traffic.Demands {
		b[conservationRow(int(d.Target), int(d.Source))] = d.Rate / 100
	}
	cost := make([]float64, peak+1)
	cost[peak] = 1

	optimum, _, err := lp.Simplex(cost, a, b, 1e-10, nil)
	if err != nil {
		t.Fatalf("simplex: %v", err)
	}
	return optimum
}
