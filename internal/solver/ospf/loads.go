package ospf

import (
	"math"
	"slices"

	"github.com/spillway-te/spillway/topologies"
)

// tie is the relative difference that is put down to rounding, so that 0.1 + 0.2 ties with 0.3.
const tie = 1e-13

// Loads returns each link's load when every router splits traffic evenly over its equal-cost
// next hops. Weights are positive, and nil means the network's own.
func Loads(n *topologies.Network, t *topologies.Traffic, weights []float64) []float64 {
	if weights == nil {
		for _, l := range n.Links {
			weights = append(weights, l.Weight)
		}
	}
	p := newProblem(n, t)
	paths := newDijkstra(p)
	loads := make([]float64, len(n.Links))
	for _, d := range p.destinations {
		paths.run(d.router, weights)
		paths.spread(d.demand, weights, loads)
	}
	return loads
}

// InvCap returns the weights ⌈greatest capacity / capacity⌉.
func InvCap(n *topologies.Network) []float64 {
	greatest := 0.0
	for _, l := range n.Links {
		greatest = max(greatest, l.Capacity)
	}
	weights := make([]float64, len(n.Links))
	for a, l := range n.Links {
		weights[a] = math.Ceil(greatest / l.Capacity * (1 - tie))
	}
	return weights
}

// dijkstra finds the shortest paths to one destination at a time, under real lengths.
type dijkstra struct {
	*problem
	dist, through     []float64
	order, rank, open []int32
	next              []arc
}

func newDijkstra(p *problem) *dijkstra {
	size := len(p.out)
	return &dijkstra{problem: p, dist: make([]float64, size), through: make([]float64, size), rank: make([]int32, size)}
}

func (d *dijkstra) run(target int32, lengths []float64) {
	for i := range d.dist {
		d.dist[i], d.rank[i] = math.Inf(1), math.MaxInt32
	}
	d.dist[target] = 0
	// The frontier of a backbone is short, so a sorted slice serves as the heap.
	open := d.open[:0]
	open = append(open, target)
	d.order = d.order[:0]
	for len(open) > 0 {
		v := open[len(open)-1]
		open = open[:len(open)-1]
		d.rank[v] = int32(len(d.order))
		d.order = append(d.order, v)
		for _, e := range d.in[v] {
			via := d.dist[v] + lengths[e.link]
			if via >= d.dist[e.far] {
				continue
			}
			i := slices.Index(open, e.far)
			if i < 0 {
				i, open = len(open), append(open, e.far)
			}
			for ; i+1 < len(open) && d.dist[open[i+1]] > via; i++ {
				open[i] = open[i+1]
			}
			for ; i > 0 && d.dist[open[i-1]] < via; i-- {
				open[i] = open[i-1]
			}
			open[i], d.dist[e.far] = e.far, via
		}
	}
	d.open = open
}

// spread adds to loads the demand for the destination of the last run.
func (d *dijkstra) spread(demand, lengths, loads []float64) {
	copy(d.through, demand)
	for _, u := range slices.Backward(d.order[1:]) {
		d.next = d.next[:0]
		for _, e := range d.out[u] {
			// The ranks keep links shorter than the tolerance from forming a loop.
			if d.rank[e.far] < d.rank[u] && d.dist[e.far]+lengths[e.link] <= d.dist[u]*(1+tie) {
				d.next = append(d.next, e)
			}
		}
		share := d.through[u] / float64(len(d.next))
		for _, e := range d.next {
			loads[e.link] += share
			d.through[e.far] += share
		}
	}
}
