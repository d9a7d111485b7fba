package ospf

import (
	"context"
	"math/rand/v2"
	"slices"
)

const (
	// The sample of neighbours shrinks threefold after a gain and doubles otherwise, within these limits.
	leastSample, mostSample = 32, 512
	// patience is how many iterations without a new best come before a perturbation.
	patience = 300
	// visitedSlots is the size of the hash table. A newer routing evicts an older one.
	visitedSlots = 1 << 16
)

type change struct {
	link   int
	weight int64
}

// A neighbour is an evaluated move.
type neighbour struct {
	changes []change
	phi     float64
}

// localSearch is Fortz and Thorup's. Each iteration goes to the best of a sample of
// neighbours, even uphill, but not to loads that it has visited.
func (s *search) localSearch(ctx context.Context) {
	lead := s.workers[0]
	for _, start := range s.starts {
		if lead.route(ctx, start, false) {
			s.offer(0, lead.solution())
		}
	}
	current := slices.Clone(s.best.weights)
	visited := make([]uint64, visitedSlots)
	for sample, idle := mostSample, 0; s.more(ctx) && lead.follow(ctx, current); {
		generation, before := s.completed+1, lead.phi()
		hash := lead.hash()
		visited[hash%visitedSlots] = hash
		neighbours := make([]neighbour, sample)
		s.parallel(ctx, sample, func(r *routing, task int) {
			if r.follow(ctx, current) {
				neighbours[task] = r.try(r.drawMove(s.stream(generation, task)), visited)
			}
		})
		var chosen neighbour
		for _, n := range neighbours {
			if n.changes != nil && (chosen.changes == nil || n.phi < chosen.phi) {
				chosen = n
			}
		}
		for _, c := range chosen.changes {
			current[c.link] = c.weight
		}
		lead.follow(ctx, current)
		if ctx.Err() == nil {
			s.completed = generation
		}
		if lead.phi() < before {
			sample = max(sample/3, leastSample)
		} else {
			sample = min(sample*2, mostSample)
		}
		if idle++; s.offer(generation, lead.solution()) {
			idle = 0
		} else if idle%patience == 0 {
			perturb(s.stream(generation, mostSample), current)
		}
	}
}

// follow brings a worker to the given weights. Only its first call computes from scratch, and can fail.
func (r *routing) follow(ctx context.Context, weights []int64) bool {
	if !r.kept {
		return r.route(ctx, weights, true)
	}
	for a, w := range weights {
		if w != r.weights[a] {
			r.setWeight(a, w)
			r.commit()
		}
	}
	return true
}

// try evaluates a move and takes it back. A move to visited loads comes back empty.
func (r *routing) try(changes []change, visited []uint64) neighbour {
	defer r.rollback()
	for _, c := range changes {
		r.setWeight(c.link, c.weight)
	}
	if hash := r.hash(); visited[hash%visitedSlots] == hash {
		return neighbour{}
	}
	return neighbour{changes, r.phi()}
}

// hash covers the loads rather than the weights, since many weight settings route alike.
func (r *routing) hash() (hash uint64) {
	for _, load := range r.loads {
		hash = hash*0x9e3779b97f4a7c15 + uint64(load)
	}
	return mix(hash)
}

func (r *routing) drawMove(random *rand.Rand) []change {
	if random.IntN(3) == 0 {
		if changes := r.evenSplit(random); changes != nil {
			return changes
		}
	}
	a := random.IntN(len(r.links))
	// Weights near the present one are far likelier to help, so take the nearer of two.
	w, other := 1+random.Int64N(maxWeight), 1+random.Int64N(maxWeight)
	if (other-w)*(other+w-2*r.weights[a]) < 0 {
		w = other
	}
	return []change{{a, w}}
}

// evenSplit makes a random subset of one router's links its next hops to one destination. It
// returns nil if no weights in the range do so.
func (r *routing) evenSplit(random *rand.Rand) []change {
	dist, u := r.graphs[random.IntN(len(r.graphs))].dist, random.IntN(len(r.out))
	chosen, length := make([]bool, len(r.out[u])), int64(0)
	for i, e := range r.out[u] {
		if dist[e.far] != unreachable && random.IntN(2) == 0 {
			chosen[i], length = true, max(length, dist[e.far]+1, dist[u])
		}
	}
	if length == 0 || dist[u] == 0 {
		return nil
	}
	var changes []change
	for i, e := range r.out[u] {
		w := length - dist[e.far]
		if !chosen[i] {
			w = max(w+1, r.weights[e.link])
		}
		if w > maxWeight {
			return nil
		}
		changes = append(changes, change{int(e.link), w})
	}
	return changes
}

// perturb moves a tenth of the weights by up to 2.
func perturb(random *rand.Rand, weights []int64) {
	for a, w := range weights {
		if random.IntN(10) == 0 {
			weights[a] = min(max(w+random.Int64N(5)-2, 1), maxWeight)
		}
	}
}
