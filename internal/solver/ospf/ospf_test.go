package ospf

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestLoadsMatchTheReferencePeaks(t *testing.T) {
	for name, want := range fixture.Reference(t, "ecmp") {
		n, traffic := fixture.Repetita(t, name)
		near(t, name, peakOf(n, Loads(n, traffic, nil)), want, 1e-4)
	}
}

func TestLoadsMatchTopoHub(t *testing.T) {
	n, traffic, percentages := fixture.Gabriel25(t)
	loads := Loads(n, traffic, nil)
	for link, want := range percentages {
		near(t, "percentage", 100*loads[link]/slices.Max(loads), want, 0.006)
	}
}

func TestDecimalWeightsTie(t *testing.T) {
	n := fixture.Sketch("A>B B>C A>C")
	var weights []float64
	for _, l := range n.Links {
		weights = append(weights, []float64{0, 0.1, 0.3, 0.2}[l.From+l.To])
	}
	if got := Loads(n, &topologies.Traffic{Demands: []topologies.Demand{{Target: 2, Rate: 2}}}, weights); !slices.Equal(got, []float64{1, 1, 1}) {
		t.Error(got)
	}
}

func TestCostAtLightAndFullLoadWithoutTheUnroutable(t *testing.T) {
	n := fixture.Sketch("A>B B>C")
	for rate, want := range map[float64]float64{30: 1, 100: 32. / 3} {
		traffic := &topologies.Traffic{Demands: []topologies.Demand{{Target: 2, Rate: rate}, {Source: 2, Rate: 50}}}
		near(t, "cost", Cost(n, traffic, Loads(n, traffic, nil)), want, 1e-9)
	}
}

// simplex solves the paper's program (2)-(11), with a variable for each piece of each link's cost.
func simplex(t *testing.T, p *problem) float64 {
	m, size, pieces := len(p.links), len(p.out), len(hinges)
	flows := m * len(p.destinations)
	rows, columns := len(p.destinations)*(size-1)+m*pieces, flows+2*m*pieces
	matrix, right, cost := mat.NewDense(rows, columns, nil), []float64{}, make([]float64, columns)
	for i, d := range p.destinations {
		for u := range size {
			if u == int(d.router) {
				continue
			}
			for _, e := range p.out[u] {
				matrix.Set(len(right), i*m+int(e.link), 1)
				cost[i*m+int(e.link)] = 1
			}
			for _, e := range p.in[u] {
				matrix.Set(len(right), i*m+int(e.link), -1)
				cost[i*m+int(e.link)] = 1
			}
			right = append(right, d.demand[u])
		}
	}
	for a, l := range p.links {
		for k, h := range hinges {
			for i := range p.destinations {
				matrix.Set(len(right), i*m+a, 1)
			}
			excess := flows + 2*(a*pieces+k)
			matrix.Set(len(right), excess, -1)
			matrix.Set(len(right), excess+1, 1)
			cost[excess] = h.rise
			right = append(right, h.at*l.Capacity)
		}
	}
	optimum, _, err := lp.Simplex(cost, matrix, right, 1e-9, nil)
	if err != nil {
		t.Fatal(err)
	}
	return optimum / p.uncapacitated
}

func TestBoundIsJustBelowTheSimplex(t *testing.T) {
	n := fixture.Sketch("A-B B-C C-D D-E E-A B-D")
	for i, scale := range []float64{0.1, 0.4, 0.6, 0.8, 1, 1.5} {
		traffic := fixture.Traffic(t, "uniform", n, uint64(i)).Scaled(scale)
		got, want := CostBound(t.Context(), n, traffic), simplex(t, newProblem(n, traffic))
		if got > want*(1+1e-12) || got < 0.995*want {
			t.Errorf("scale %v: bound %v, optimum %v", scale, got, want)
		}
	}
}

func TestUpdatesEqualRecomputation(t *testing.T) {
	for seed := range uint64(60) {
		random, n := rand.New(rand.NewPCG(seed, 0)), fixture.Random(seed)
		traffic := fixture.Traffic(t, "uniform", n, seed)
		// One-way links, lost paths and idle routers are the hard cases.
		n.Links = slices.DeleteFunc(n.Links, func(topologies.Link) bool { return random.IntN(8) == 0 })
		traffic.Demands = slices.DeleteFunc(traffic.Demands, func(topologies.Demand) bool { return random.Uint64N(4) < seed%4 })
		p, most := newProblem(n, traffic), []int64{2, 5, maxWeight}[seed%3]
		r, fresh, weights := newRouting(p), newRouting(p), randomWeights(random, len(n.Links), most)
		r.route(t.Context(), weights, true)
		for step := range 100 {
			r.setWeight(random.IntN(len(weights)), 1+random.Int64N(most))
			if step%3 == 0 {
				r.rollback()
			}
			if step%5 == 0 {
				r.commit()
			}
			fresh.route(t.Context(), r.weights, true)
			if !slices.Equal(r.loads, fresh.loads) || !reflect.DeepEqual(r.graphs, fresh.graphs) {
				t.Fatalf("seed %d differs at step %d", seed, step)
			}
		}
	}
}

func TestSeedAndGenerationsFixTheResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	n, traffic := instance(t, "waxman:20", 1.3)
	for _, method := range []string{"ga", "hga", "hga-paper", "ls"} {
		var first []float64
		for _, cores := range []int{1, 5} {
			runtime.GOMAXPROCS(cores)
			var reported float64
			weights, generations := Search(t.Context(), n, traffic, Options{method, 7, 20, func(_ int, cost, _ float64) { reported = cost }})
			near(t, method, reported, Cost(n, traffic, Loads(n, traffic, weights)), 1e-8)
			if first == nil {
				first = weights
			}
			if generations != 20 || !slices.Equal(weights, first) || reported >= Cost(n, traffic, Loads(n, traffic, InvCap(n))) {
				t.Errorf("%s on %d cores: cost %v after %d generations, with %v", method, cores, reported, generations, weights)
			}
		}
	}
}

func TestAnEndedContextStillGivesAnswers(t *testing.T) {
	n, traffic := instance(t, "waxman:20", 1.3)
	for _, method := range []string{"ga", "hga", "hga-paper", "ls"} {
		ctx, cancel := context.WithCancel(t.Context())
		during, _ := Search(ctx, n, traffic, Options{Method: method, Progress: func(int, float64, float64) { cancel() }})
		after, _ := Search(ctx, n, traffic, Options{Method: method})
		idle, _ := Search(t.Context(), n, &topologies.Traffic{}, Options{Method: method})
		for _, weights := range [][]float64{during, after, idle} {
			if len(weights) != len(n.Links) || slices.Min(weights) < 1 {
				t.Error(method, weights)
			}
		}
		near(t, "bound", CostBound(ctx, n, traffic), 1, 0)
	}
}
