package hlbrp

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// check recomputes from the paths what every result promises.
func check(t testing.TB, n *topologies.Network, demands []Demand, r Result) {
	t.Helper()
	links := map[[2]int32]int{}
	for i, l := range n.Links {
		links[[2]int32{int32(l.From), int32(l.To)}] = i
	}
	loads, left := make([]float64, len(n.Links)), r.Infeasible
	for k, p := range r.Paths {
		d := demands[k]
		if p == nil {
			if len(left) == 0 || left[0].Demand != k {
				t.Fatalf("demand %d was dropped silently", k)
			}
			left = left[1:]
			continue
		}
		if p[0] != d.Source || p[len(p)-1] != d.Target || d.MaxHops > 0 && len(p)-1 > d.MaxHops {
			t.Fatalf("%v does not serve %+v", p, d)
		}
		for i := range p[1:] {
			l, ok := links[[2]int32{p[i], p[i+1]}]
			if loads[l] += d.Bandwidth; !ok || slices.Contains(p[i+1:], p[i]) || loads[l] > n.Links[l].Capacity {
				t.Fatalf("%v is broken, loops or overloads a link", p)
			}
		}
	}
	if len(left) > 0 || !slices.Equal(loads, r.Loads) || !(r.Bound <= r.Objective) {
		t.Fatalf("inconsistent: objective %g, bound %g, loads %v", r.Objective, r.Bound, r.Loads)
	}
}

// optimum tries every simple path for every demand.
func optimum(n *topologies.Network, demands []Demand, o Options) float64 {
	best, loads := infinity, make([]float64, len(n.Links))
	var walk func(k, at, hops, seen int, peak, cost float64)
	walk = func(k, at, hops, seen int, peak, cost float64) {
		value := o.W1*peak + o.W2*cost
		switch {
		case peak > 1 || value >= best:
		case k >= 0 && at != int(demands[k].Target):
			d := demands[k]
			for i, l := range n.Links {
				if l.From == at && seen>>l.To&1 == 0 && (d.MaxHops == 0 || hops < d.MaxHops) {
					loads[i] += d.Bandwidth
					walk(k, l.To, hops+1, seen|1<<l.To, max(peak, loads[i]/l.Capacity), cost+l.Cost*d.Bandwidth)
					loads[i] -= d.Bandwidth
				}
			}
		case k+1 == len(demands):
			best = value
		default:
			walk(k+1, int(demands[k+1].Source), 0, 1<<demands[k+1].Source, peak, cost)
		}
	}
	walk(-1, 0, 0, 0, 0, 0)
	return best
}

func TestBoundAndResultEncloseTheOptimum(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := fixture.Sketch("A-B B-C C-D D-E E-A A-C B>D")
		for l := range n.Links {
			n.Links[l].Capacity, n.Links[l].Cost = float64(15+random.IntN(40)), float64(random.IntN(6))
		}
		var demands, routed []Demand
		for range 7 {
			demands = append(demands, Demand{random.Int32N(5), random.Int32N(5), float64(1 + random.IntN(30)), random.IntN(4)})
		}
		o := []Options{{W1: 1000, W2: 1}, {W1: 50000, W2: 1}, {W1: 1}, {W2: 1}}[seed%4]
		r := Solve(t.Context(), n, demands, o)
		check(t, n, demands, r)
		for k, p := range r.Paths {
			if p != nil {
				routed = append(routed, demands[k])
			}
		}
		if best := optimum(n, routed, o); r.Bound > best || best > r.Objective*(1+1e-12) {
			t.Errorf("seed %d: %g is outside [%g, %g]", seed, best, r.Bound, r.Objective)
		}
	}
}

func TestEachInfeasibleDemandGetsItsReason(t *testing.T) {
	n := fixture.Sketch("A-B B-C A-C C>D")
	for i, l := range n.Links {
		if l.From == 0 && l.To == 2 {
			n.Links[i].Capacity = 10
		}
	}
	for want, d := range map[string]Demand{
		"no path leads":                     {3, 0, 1, 0},
		"no path within the hop limit of 1": {0, 3, 1, 1},
		"too large for any path:":           {0, 2, 101, 0},
		"too large for any path within":     {0, 2, 11, 1},
		noRoom:                              {2, 3, 60, 0},
		"its source or target":              {0, 4, 1, 0},
		"its bandwidth":                     {0, 1, math.NaN(), 0},
	} {
		demands := []Demand{{2, 3, 100, 0}, d}
		r := Solve(t.Context(), n, demands, Options{})
		check(t, n, demands, r)
		if len(r.Infeasible) != 1 || !strings.HasPrefix(r.Infeasible[0].Why, want) {
			t.Errorf("%+v: got %v, want %q", d, r.Infeasible, want)
		}
	}
}

func draw(t testing.TB, count int, seed uint64) (*topologies.Network, []Demand) {
	t.Helper()
	n, demands, err := Recipe{Demands: count}.Draw(seed)
	if err != nil {
		t.Fatal(err)
	}
	return n, demands
}

func TestMeanGapIsAtMostThePapers(t *testing.T) {
	for w1, paper := range map[float64]float64{1000: 0.020, 10000: 0.050, 50000: 0.059} {
		mean := 0.0
		for i := range 25 {
			n, demands := draw(t, 60+10*(i/5), uint64(1+i%5))
			r := Solve(t.Context(), n, demands, Options{W1: w1, W2: 1})
			check(t, n, demands, r)
			if mean += r.Gap / 25; len(r.Infeasible) > 0 {
				t.Errorf("w1 = %g, instance %d: %v", w1, i, r.Infeasible)
			}
		}
		if t.Logf("w1 = %g: mean gap %.4f", w1, mean); mean > paper {
			t.Errorf("above the paper's %g", paper)
		}
	}
}

func TestARunRepeatsAndStopsWithItsContext(t *testing.T) {
	n, demands := draw(t, 80, 1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stop := Options{Progress: func(iteration int, _, _ float64) {
		if iteration == 5 {
			cancel()
		}
	}}
	if !reflect.DeepEqual(Solve(ctx, n, demands, stop), Solve(t.Context(), n, demands, Options{Iterations: 5})) {
		t.Error("a run stopped after 5 iterations differs from a run of 5")
	}
	check(t, n, demands, Solve(ctx, n, demands, Options{}))
	check(t, n, nil, Solve(t.Context(), n, nil, Options{}))
}

func matrix(t testing.TB, name string) (n *topologies.Network, demands []Demand) {
	t.Helper()
	n, traffic := fixture.Repetita(t, name)
	for _, d := range traffic.Demands {
		demands = append(demands, Demand{Source: d.Source, Target: d.Target, Bandwidth: d.Rate})
	}
	return n, demands
}

func TestSharedTreesRouteAFullMatrix(t *testing.T) {
	n, demands := matrix(t, "Geant2012")
	r := Solve(t.Context(), n, demands, Options{W1: 1, Iterations: 100})
	if check(t, n, demands, r); len(r.Infeasible) > 0 {
		t.Errorf("%d demands were left out", len(r.Infeasible))
	}
	if best := fixture.Reference(t, "optimum")["Geant2012"]; r.Bound > best || r.Peak > 1.05*best {
		t.Errorf("bound %g and peak %g, against a fractional optimum of %g", r.Bound, r.Peak, best)
	}
}

func BenchmarkPaperInstance(b *testing.B) {
	for _, w1 := range []float64{1000, 10000, 50000} {
		b.Run(fmt.Sprint("w1=", w1), func(b *testing.B) {
			n, demands := draw(b, 100, 1)
			for b.Loop() {
				Solve(b.Context(), n, demands, Options{W1: w1, W2: 1})
			}
		})
	}
}

func BenchmarkFullMatrix(b *testing.B) {
	for _, name := range fixture.NeedRepetita(b, "rf3967", "rf1239") {
		for label, o := range map[string]Options{"default": {}, "peak": {W1: 1}} {
			b.Run(name+"/"+label, func(b *testing.B) {
				n, demands := matrix(b, name)
				var r Result
				for b.Loop() {
					ctx, cancel := context.WithTimeout(b.Context(), 10*time.Second)
					r = Solve(ctx, n, demands, o)
					cancel()
				}
				check(b, n, demands, r)
				b.ReportMetric(r.Peak, "peak")
				b.ReportMetric(100*r.Gap, "gap%")
				b.ReportMetric(float64(r.Iterations), "iterations")
				b.ReportMetric(float64(len(r.Infeasible)), "unrouted")
			})
		}
	}
}
