package ospf

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/spillway-te/spillway/topologies"
)

// Options choose a search and its length.
type Options struct {
	// Method is "ga", "hga", "ls", or "hga-paper", which is "hga" without the annealing that
	// it adds to the paper. Empty means "hga", and Search panics on any other.
	Method string
	Seed   uint64
	// Generations counts iterations under "ls". With 0, the search runs until its context ends.
	Generations int
	// Progress, if set, is called on Search's goroutine with each new best Φ* and its peak utilization.
	Progress func(generation int, cost, peak float64)
}

// workerMemory is how many bytes of shortest-path graphs all workers may hold, unless one needs more.
const workerMemory = 1 << 30

// Search returns the integer weights from 1 to 20 with the least Φ* that it found, and the
// generations that it completed. If ctx ends, the best of the unfinished generation counts too.
func Search(ctx context.Context, n *topologies.Network, t *topologies.Traffic, o Options) (weights []float64, generations int) {
	o.Method = cmp.Or(o.Method, "hga")
	if !slices.Contains([]string{"ga", "hga", "hga-paper", "ls"}, o.Method) {
		panic("ospf: unknown method " + o.Method)
	}
	s := &search{Options: o, problem: newProblem(n, t), starts: startingWeights(n), best: unfinished}
	s.best.weights = s.starts[0]
	if s.total > 0 {
		each := 8 * len(s.destinations) * (2*len(s.out) + len(s.links))
		for range max(1, min(runtime.GOMAXPROCS(0), workerMemory/each)) {
			s.workers = append(s.workers, newRouting(s.problem))
		}
		if o.Method == "ls" {
			s.localSearch(ctx)
		} else {
			s.evolve(ctx)
		}
	}
	for _, w := range s.best.weights {
		weights = append(weights, float64(w))
	}
	return weights, s.completed
}

// startingWeights are InvCap cut to the range, and equal weights, which are optimal under
// light load. Both are stretched where they can be, to leave room for small changes.
func startingWeights(n *topologies.Network) [][]int64 {
	const stretch = 3
	inverse := InvCap(n)
	factor := math.Floor(min(stretch, max(1, maxWeight/slices.Max(append(inverse, 1)))))
	cut := make([]int64, len(inverse))
	for a, w := range inverse {
		cut[a] = int64(min(w*factor, maxWeight))
	}
	return [][]int64{cut, slices.Repeat([]int64{stretch}, len(cut))}
}

type search struct {
	Options
	*problem
	starts    [][]int64
	workers   []*routing
	best      solution
	walks     [len(startTemperatures)]solution
	completed int
}

// more reports whether another generation is due.
func (s *search) more(ctx context.Context) bool {
	return ctx.Err() == nil && (s.Generations <= 0 || s.completed < s.Generations)
}

// stream returns the random numbers of one task of one generation.
func (s *search) stream(generation, task int) *rand.Rand {
	return rand.New(rand.NewPCG(mix(s.Seed), mix(uint64(generation)<<24+uint64(task))))
}

// mix is SplitMix64's step.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// parallel shares out tasks until they are done or ctx ends.
func (s *search) parallel(ctx context.Context, tasks int, do func(r *routing, task int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	for _, r := range s.workers {
		group.Go(func() {
			for task := int(next.Add(1)) - 1; task < tasks && ctx.Err() == nil; task = int(next.Add(1)) - 1 {
				do(r, task)
			}
		})
	}
	group.Wait()
}

// offer keeps a solution that beats the best by more than rounding.
func (s *search) offer(generation int, candidate solution) bool {
	if candidate.cost >= s.best.cost*(1-1e-12) {
		return false
	}
	s.best = candidate
	if s.Progress != nil {
		s.Progress(generation, candidate.cost, candidate.peak)
	}
	return true
}

func randomWeights(random *rand.Rand, links int, most int64) []int64 {
	weights := make([]int64, links)
	for a := range weights {
		weights[a] = 1 + random.Int64N(most)
	}
	return weights
}
