package hlbrp

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/spillway-te/spillway/topologies"
)

// Demand asks for one unsplit path.
type Demand struct {
	Source, Target int32
	Bandwidth      float64
	// MaxHops is 0 for no limit.
	MaxHops int
}

// The paper's weights, which suit bandwidths of 1 to 30.
const (
	DefaultW1 = 10000.0
	DefaultW2 = 1.0
)

const (
	defaultIterations = 1000
	closeEnough       = 0.001
	// seeking is how many iterations price all the demands while some have no room. After that only the
	// routed ones are priced, or an overloaded network would never get a tight bound.
	seeking = 60
	// repairEvery spaces out PFS among many demands, where it costs many relaxations.
	repairEvery = 10
)

// Options set the objective and the length of the search.
type Options struct {
	// W1 weighs the peak utilization and W2 the routing cost. One that is negative or not finite counts
	// as 0, and if both are 0 the defaults apply.
	W1, W2 float64
	// Iterations is the most to run, or 0 for the paper's 1,000.
	Iterations int
	// Progress, if set, is called after each iteration with the best figures so far.
	Progress func(iteration int, objective, bound float64)
}

// Result is the best routing found.
type Result struct {
	// Paths holds each demand's routers from source to target, or nil for an infeasible one.
	Paths [][]int32
	// Loads are in the order of the network's links.
	Loads []float64
	// Bound is certified for the demands that are routed. Gap is (Objective − Bound) / Bound, which is
	// infinite if only the bound is 0.
	Peak, Objective, Bound, Gap float64
	Iterations                  int
	// Infeasible is in order of demand.
	Infeasible []Infeasible
}

type solver struct {
	*graph
	ctx     context.Context
	demands []Demand
	w1, w2  float64
	random  *rand.Rand

	// why, leastPeak and cheapest are by demand.
	why       []string
	leastPeak []float64
	cheapest  []path
	// order (largest first) and bySource hold the demands that passed the screen.
	order    []int
	bySource [][]int

	// trees and uses are by source.
	trees  []*tree
	uses   []int
	shared bool

	best  *routing
	bound float64
	// unpriced is L(0) and proof is the relaxation that gave the bound. Both bound any set of demands.
	unpriced, proof *relaxation
}

// Solve is Procedure-OP, §3.4. When ctx ends it returns the best routing so far, after at most a few
// shortest-path trees for each source.
func Solve(ctx context.Context, n *topologies.Network, demands []Demand, o Options) Result {
	s := &solver{
		graph: newGraph(n), ctx: ctx, demands: demands, w1: weight(o.W1), w2: weight(o.W2),
		random: rand.New(rand.NewPCG(1, 1)),
		why:    make([]string, len(demands)), leastPeak: make([]float64, len(demands)),
		bySource: make([][]int, len(n.Routers)), trees: make([]*tree, len(n.Routers)), uses: make([]int, len(n.Routers)),
	}
	if s.w1 == 0 && s.w2 == 0 {
		s.w1, s.w2 = DefaultW1, DefaultW2
	}
	s.screen()
	slices.SortFunc(s.order, func(a, b int) int { return cmp.Or(s.largerFirst(a, b), a-b) })
	s.shared = len(s.order) >= sharedFrom
	s.unpriced = s.relax(make([]float64, len(s.to)))
	s.proof, s.cheapest = s.unpriced, s.unpriced.paths
	s.keep(s.ifs(s.w1, s.w2))
	if !s.complete() && ctx.Err() == nil {
		// Cheap paths can fill a link that a later demand cannot avoid, so try balance alone.
		s.consider(s.ifs(1, 0))
	}
	return s.result(s.iterate(o))
}

func weight(w float64) float64 {
	if w > 0 && w < infinity {
		return w
	}
	return 0
}

func (s *solver) iterate(o Options) (done int) {
	g := &subgradient{lambda: make([]float64, len(s.to)), pi: firstPi, y: s.best.peak}
	record := -infinity
	for done < cmp.Or(max(o.Iterations, 0), defaultIterations) && g.pi > leastPi && s.ctx.Err() == nil {
		routed, priced := s.best.routed, s.best.routed
		seek := !s.complete() && done < seeking
		if seek {
			priced = s.order
		} else if done > 0 && s.gap() <= closeEnough {
			break
		}
		x := s.relax(g.lambda)
		if z, _ := s.value(x, routed); z > s.bound {
			s.bound, s.proof = z, x
		}
		if !s.shared || done%repairEvery == repairEvery-1 {
			s.repair(g, x, priced)
		}
		z, floor := s.value(x, priced)
		if g.idle++; z > record {
			record, g.idle = z, 0
		} else if g.idle >= patience {
			g.pi, g.idle = g.pi/2, 0
		}
		shortfall := max(s.best.objective-z, 0)
		if seek {
			// No routing of all the demands is known, so aim a little above what is.
			shortfall = max(shortfall, 0.02*s.best.objective)
		}
		s.step(g, x, priced, shortfall, floor)
		if done++; seek && done == seeking || !seek && len(routed) != len(s.best.routed) {
			// Other demands are priced from here on, so the record no longer compares.
			record, g.pi = -infinity, firstPi
		}
		if o.Progress != nil {
			o.Progress(done, s.best.objective, s.bound)
		}
	}
	return done
}

// repair runs PFS from the relaxation, aiming near the fractional peak, and then from the best routing,
// aiming just under its own.
func (s *solver) repair(g *subgradient, x *relaxation, priced []int) {
	level := g.y + s.random.Float64()*(s.best.peak-g.y)
	s.consider(s.pfs(x.paths, priced, x, g.lambda, level))
	if s.ctx.Err() == nil {
		level = s.best.peak * (1 - 0.05*s.random.Float64()*s.random.Float64())
		s.consider(s.pfs(s.best.paths, s.best.routed, x, g.lambda, level))
	}
}

// consider finishes a routing that comes near the best, and keeps it if it is better.
func (s *solver) consider(r *routing) {
	const near = 1.02
	if s.ctx.Err() == nil && (r.beats(s.best) || len(r.routed) == len(s.best.routed) && r.objective < near*s.best.objective) {
		s.shorten(r)
		if len(r.routed) < len(s.order) {
			s.fill(r)
		}
	}
	if r.beats(s.best) {
		s.keep(r)
	}
}

// keep restates the bound, since r may route other demands than the routing it replaces.
func (s *solver) keep(r *routing) {
	unpriced, _ := s.value(s.unpriced, r.routed)
	priced, _ := s.value(s.proof, r.routed)
	s.best, s.bound = r, max(0, unpriced, priced)
}

func (s *solver) complete() bool { return len(s.best.routed) == len(s.order) }

func (s *solver) gap() float64 {
	if s.best.objective == 0 {
		return 0
	}
	return (s.best.objective - s.bound) / s.bound
}

func (s *solver) result(iterations int) Result {
	r := Result{
		Paths: make([][]int32, len(s.demands)), Loads: s.best.loads, Peak: s.best.peak,
		Objective: s.best.objective, Bound: s.bound, Gap: s.gap(), Iterations: iterations,
	}
	unplaced := noRoom
	if s.ctx.Err() != nil {
		unplaced = stopped
	}
	for k, p := range s.best.paths {
		if p == nil {
			r.Infeasible = append(r.Infeasible, Infeasible{k, cmp.Or(s.why[k], unplaced)})
			continue
		}
		r.Paths[k] = append(make([]int32, 0, len(p)+1), s.demands[k].Source)
		for _, l := range p {
			r.Paths[k] = append(r.Paths[k], s.to[l])
		}
	}
	return r
}
