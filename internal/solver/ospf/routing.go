package ospf

import (
	"context"
	"math"
	"slices"
)

const (
	maxWeight = 20
	// buckets is a power of two above maxWeight, for Dial's circular queue.
	buckets     = 32
	unreachable = 1 << 40
	// quanta is how many units of flow the whole traffic is worth.
	quanta = 1 << 52
)

// A graph is the shortest-path graph of one destination: by router its distance and the
// traffic through it, and by link its flow.
type graph struct{ dist, through, flow []int64 }

// A routing is the even splitting of all traffic under integer weights. Each worker has its own.
type routing struct {
	*problem
	weights, loads []int64
	// capacities are in quanta, like the loads.
	capacities []float64
	graphs     []graph
	// kept says that graphs holds every destination's graph under the weights.
	kept    bool
	journal []entry

	buckets        [buckets][]int32
	order, changed []int32
	next           []arc
	pending        []int64
	queued         []bool
}

func newRouting(p *problem) *routing {
	r := &routing{
		problem: p, weights: make([]int64, len(p.links)), loads: make([]int64, len(p.links)),
		graphs: make([]graph, len(p.destinations)), queued: make([]bool, len(p.out)),
	}
	for _, l := range p.links {
		r.capacities = append(r.capacities, l.Capacity/p.total*quanta)
	}
	return r
}

// route computes the loads from scratch, and reports false if ctx ended first. Only if it is
// told to keep the graphs can setWeight follow.
func (r *routing) route(ctx context.Context, weights []int64, keep bool) bool {
	copy(r.weights, weights)
	clear(r.loads)
	r.commit()
	r.kept = false
	for i, d := range r.destinations {
		if i%16 == 0 && ctx.Err() != nil {
			return false
		}
		g := &r.graphs[0]
		if keep {
			g = &r.graphs[i]
		}
		if g.dist == nil {
			*g = graph{make([]int64, len(r.out)), make([]int64, len(r.out)), make([]int64, len(r.links))}
		}
		r.dial(g.dist, d.router)
		r.fill(g, d.demand)
	}
	r.kept = keep
	return true
}

func (r *routing) dial(dist []int64, target int32) {
	for i := range dist {
		dist[i] = unreachable
	}
	dist[target] = 0
	order, weights := r.order[:0], r.weights
	r.buckets[0] = append(r.buckets[0], target)
	for at, last := int64(0), int64(0); at <= last; at++ {
		bucket := &r.buckets[at&(buckets-1)]
		for _, v := range *bucket {
			if dist[v] != at {
				continue
			}
			order = append(order, v)
			for _, e := range r.in[v] {
				if via := at + weights[e.link]; via < dist[e.far] {
					dist[e.far], last = via, max(last, via)
					r.buckets[via&(buckets-1)] = append(r.buckets[via&(buckets-1)], e.far)
				}
			}
		}
		*bucket = (*bucket)[:0]
	}
	r.order = order
}

func (r *routing) fill(g *graph, demand []float64) {
	clear(g.flow)
	for u, rate := range demand {
		g.through[u] = int64(rate / r.total * quanta)
	}
	for _, u := range slices.Backward(r.order[1:]) {
		share := r.split(g, u)
		for _, e := range r.next {
			g.flow[e.link] = share
			g.through[e.far] += share
			r.loads[e.link] += share
		}
	}
}

// split leaves a router's next hops in r.next, and returns the flow that each is due.
func (r *routing) split(g *graph, u int32) int64 {
	r.next = r.next[:0]
	dist, weights, own := g.dist, r.weights, g.dist[u]
	for _, e := range r.out[u] {
		if dist[e.far]+weights[e.link] == own {
			r.next = append(r.next, e)
		}
	}
	if len(r.next) <= 1 {
		return g.through[u]
	}
	return g.through[u] / int64(len(r.next))
}

// phi is the unscaled cost, in quanta.
func (r *routing) phi() (sum float64) {
	for a, load := range r.loads {
		sum += linkCost(float64(load), r.capacities[a])
	}
	return sum
}

// A solution is a weight setting with its Φ* and its peak utilization.
type solution struct {
	weights    []int64
	cost, peak float64
}

// unfinished stands for a solution that ctx left no time to evaluate.
var unfinished = solution{cost: math.Inf(1)}

func (r *routing) solution() solution {
	s := solution{weights: slices.Clone(r.weights), cost: r.scaled(r.phi() / quanta * r.total)}
	for a, load := range r.loads {
		s.peak = max(s.peak, float64(load)/r.capacities[a])
	}
	return s
}
