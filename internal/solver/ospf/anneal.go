package ospf

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
)

// Temperatures are in units of the mean cost of a link. There is a walk for each starting
// temperature: a hot one that leaves the best solution's basin, and a cool one that refines it.
var startTemperatures = [...]float64{2, 0.4}

const (
	endTemperature = 0.01
	// firstCooling is the generations that the first cooling takes. Each later one takes twice
	// as many, so that the schedule needs no knowledge of the budget.
	firstCooling            = 8
	stepsPerLink, mostSteps = 10, 4000
)

var annealSteps = [...]int64{-1, 1, -1, 1, -2, 2, -3, 3}

// cooling returns how far a generation is through its cooling, from 0 to below 1.
func cooling(generation int) float64 {
	at := generation - 1 + firstCooling
	length := 1 << (bits.Len(uint(at)) - 1)
	return float64(at-length) / float64(length)
}

// anneal takes one generation's steps of simulated annealing. It is not in the paper, whose
// local improvement only raises weights, and only those of the costliest links.
func (r *routing) anneal(ctx context.Context, random *rand.Rand, start, progress float64) {
	temperature := start * math.Pow(endTemperature/start, progress) / float64(len(r.links))
	cost := r.phi()
	for step := range min(stepsPerLink*len(r.links), mostSteps) {
		if step%8 == 0 && ctx.Err() != nil {
			return
		}
		a := random.IntN(len(r.links))
		r.setWeight(a, min(max(r.weights[a]+annealSteps[random.IntN(len(annealSteps))], 1), maxWeight))
		if c := r.phi(); c <= cost*(1+temperature*random.ExpFloat64()) {
			cost = c
			r.commit()
		} else {
			r.rollback()
		}
	}
}

// walk advances one annealing walk, which begins each cooling from the best solution.
func (s *search) walk(ctx context.Context, r *routing, generation, walk int) solution {
	progress := cooling(generation)
	if progress == 0 {
		s.walks[walk] = s.best
	}
	if !r.route(ctx, s.walks[walk].weights, true) {
		return unfinished
	}
	r.anneal(ctx, s.stream(generation, walk), startTemperatures[walk], progress)
	s.walks[walk] = r.solution()
	return s.walks[walk]
}
