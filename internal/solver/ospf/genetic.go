package ospf

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
)

// The paper's parameters.
const (
	populationSize = 50
	elites         = 13
	immigrants     = 3
	mutation       = 0.01
	eliteBias      = 0.7
	candidateLinks = 5
)

// evolve is the genetic algorithm, pure or hybrid. Generation 0 is the initial population.
func (s *search) evolve(ctx context.Context) {
	var population []solution
	for generation := 0; s.more(ctx); generation++ {
		next := slices.Repeat([]solution{unfinished}, populationSize)
		kept := copy(next[:elites], population)
		s.parallel(ctx, populationSize-kept, func(r *routing, task int) {
			if s.Method == "hga" && generation > 0 && task < len(s.walks) {
				next[kept+task] = s.walk(ctx, r, generation, task)
			} else {
				next[kept+task] = s.breed(ctx, r, population, kept+task, s.stream(generation, task))
			}
		})
		slices.SortStableFunc(next, func(a, b solution) int { return cmp.Compare(a.cost, b.cost) })
		population = next
		if ctx.Err() == nil {
			s.completed = generation
		}
		s.offer(generation, population[0])
	}
}

// breed makes the solution for one place in the next population.
func (s *search) breed(ctx context.Context, r *routing, parents []solution, place int, random *rand.Rand) solution {
	var weights []int64
	hybrid := false
	switch {
	case parents == nil && place < len(s.starts):
		weights = s.starts[place]
	case parents == nil:
		weights = randomWeights(random, len(s.links), maxWeight/3)
	case place >= populationSize-immigrants:
		weights = randomWeights(random, len(s.links), maxWeight)
	default:
		weights = crossover(random, parents[random.IntN(elites)].weights, parents[elites+random.IntN(populationSize-elites)].weights)
		hybrid = s.Method != "ga"
	}
	if !r.route(ctx, weights, hybrid) {
		return unfinished
	}
	if hybrid {
		r.improve(ctx)
	}
	return r.solution()
}

// crossover is Bean's random keys scheme, with mutation.
func crossover(random *rand.Rand, elite, other []int64) []int64 {
	child := slices.Clone(elite)
	for a := range child {
		if random.Float64() < mutation {
			child[a] = 1 + random.Int64N(maxWeight)
		} else if random.Float64() >= eliteBias {
			child[a] = other[a]
		}
	}
	return child
}

// improve is the paper's LocalImprovement: it raises the weights of the costliest links until
// candidateLinks of them in a row bring no gain.
func (r *routing) improve(ctx context.Context) {
	cost := r.phi()
	// A link that failed is not looked at again until two gains later.
	lookAt := make([]int, len(r.links))
	for gains, failures := 0, 0; failures < candidateLinks && ctx.Err() == nil; {
		a, dearest := -1, 0.0
		for b, load := range r.loads {
			if c := linkCost(float64(load), r.capacities[b]); c > dearest && lookAt[b] <= gains && r.weights[b] < maxWeight {
				a, dearest = b, c
			}
		}
		if a < 0 {
			return
		}
		before, old := cost, r.weights[a]
		for w := old + 1; w <= old+(maxWeight-old+3)/4; w++ {
			r.setWeight(a, w)
			if c := r.phi(); c < cost*(1-1e-12) {
				cost = c
				r.commit()
			}
		}
		r.rollback()
		if cost < before {
			gains, failures = gains+1, 0
		} else {
			lookAt[a] = gains + 2
			failures++
		}
	}
}
