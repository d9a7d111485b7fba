package bound

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func TestPeakBoundOnKnownOptima(t *testing.T) {
	link := func(from, to int, capacity float64) topologies.Link {
		return topologies.Link{From: from, To: to, Capacity: capacity, Weight: 1}
	}
	demand := func(source, target int32, rate float64) topologies.Demand {
		return topologies.Demand{Source: source, Target: target, Rate: rate}
	}
	type links = []topologies.Link
	type demands = []topologies.Demand
	for _, c := range []struct {
		name    string
		links   links
		demands demands
		optimum float64
	}{
		{"no traffic", links{link(0, 1, 10)}, nil, 0},
		{"no links", nil, demands{demand(0, 1, 5)}, 0},
		{"against a one-way link", links{link(0, 1, 10)}, demands{demand(1, 0, 5)}, 0},
		{"one link", links{link(0, 1, 10)}, demands{demand(0, 1, 25)}, 2.5},
		{"unroutable demands are left out", links{link(0, 1, 10)},
			demands{demand(0, 1, 5), demand(0, 2, 900), demand(3, 1, 900)}, 0.5},
		{"split over two paths", links{link(0, 1, 10), link(0, 2, 99), link(2, 3, 30), link(3, 1, 99)},
			demands{demand(0, 1, 20)}, 0.5},
		{"bottleneck in the middle", links{link(0, 1, 1e9), link(1, 2, 1), link(2, 3, 1e9)},
			demands{demand(0, 3, 3)}, 3},
		{"extreme magnitudes", links{link(0, 1, 1e30), link(1, 2, 1e-30), link(2, 3, 1e30)},
			demands{demand(0, 3, 1e30)}, 1e60},
	} {
		t.Run(c.name, func(t *testing.T) {
			n := &topologies.Network{Routers: numberedRouters(4), Links: c.links}
			checkBound(t, Peak(t.Context(), n, &topologies.Traffic{Demands: c.demands}), c.optimum, 0)
		})
	}
}

func TestPeakBoundAgainstReference(t *testing.T) {
	for name, optimum := range fixture.Reference(t, "optimum") {
		t.Run(name, func(t *testing.T) {
			const halfLastDecimal = 0.00005
			n, traffic := fixture.Repetita(t, name)
			checkBound(t, Peak(t.Context(), n, traffic), optimum, halfLastDecimal)
		})
	}
}

func TestPeakBoundAgainstSimplex(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			n, traffic := randomCase(seed, 3+int(seed%5))
			optimum := simplexOptimum(t, n, traffic)
			checkBound(t, Peak(t.Context(), n, traffic), optimum, 1e-9)

			twoCommodities := newPriceSearch(newProblem(n, traffic), 2*len(n.Links))
			checkBound(t, twoCommodities.run(t.Context()), optimum, 1e-9)
		})
	}
}

// Two rings are joined by two links, which all traffic from one to the other must share.
func TestCutIsFoundFromRoughPrices(t *testing.T) {
	const half = 30
	n := &topologies.Network{Routers: numberedRouters(2 * half)}
	join := func(a, b int, capacity float64) {
		n.Links = append(n.Links, topologies.Link{From: a, To: b, Capacity: capacity, Weight: 1}, topologies.Link{From: b, To: a, Capacity: capacity, Weight: 1})
	}
	for i := range 2 * half {
		join(i, i/half*half+(i+1)%half, 1000)
	}
	join(0, half, 100)
	join(half/2, half+half/2, 300)
	traffic := must(topologies.LoadTraffic("gravity", n, 1))
	var crossing [2]float64
	for _, d := range traffic.Demands {
		if d.Source/half != d.Target/half {
			crossing[d.Source/half] += d.Rate
		}
	}
	s := newPriceSearch(newProblem(n, traffic), maxStoredLoads)
	s.flow.start(t.Context(), loadingSharpness)
	if got, want := s.cuts.bound(t.Context(), s.flow.prices), max(crossing[0], crossing[1])/400; math.Abs(got-want) > 1e-12*want {
		t.Errorf("the best cut proves %v, want %v", got, want)
	}
}

// countdown is a context that is cancelled after a number of looks at it.
type countdown struct {
	context.Context
	looks int
}

func (c *countdown) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestPeakBoundHoldsWheneverCancelled(t *testing.T) {
	for seed := range uint64(5) {
		n, traffic := randomCase(seed, 7)
		optimum := simplexOptimum(t, n, traffic)
		previous := 0.0
		for looks := range 100 {
			bound := Peak(&countdown{t.Context(), looks}, n, traffic)
			if !(0 < bound && previous <= bound && bound <= optimum) {
				t.Fatalf("seed %d, cancelled after %d looks: bound %v, before it %v, optimum %v", seed, looks, bound, previous, optimum)
			}
			previous = bound
		}
	}
}

func TestPeakBoundIsRepeatableAndLeavesItsInputAlone(t *testing.T) {
	n, traffic := randomCase(1, 20)
	before := fmt.Sprint(n, traffic)
	if first, second := Peak(t.Context(), n, traffic), Peak(t.Context(), n, traffic); first != second {
		t.Errorf("got %v, then %v", first, second)
	}
	if fmt.Sprint(n, traffic) != before {
		t.Error("the input changed")
	}
}

func BenchmarkPeakBound(b *testing.B) {
	measure := func(b *testing.B, n *topologies.Network, traffic *topologies.Traffic) {
		b.ReportAllocs()
		for b.Loop() {
			Peak(b.Context(), n, traffic)
		}
	}
	b.Run("nsfnet", func(b *testing.B) {
		n := must(topologies.LoadNetwork("nsfnet", 0))
		measure(b, n, must(topologies.LoadTraffic("uniform", n, 1)))
	})
	b.Run("rf1239", func(b *testing.B) {
		n, traffic := fixture.Repetita(b, "rf1239")
		measure(b, n, traffic)
	})
	b.Run("random1000", func(b *testing.B) {
		n, traffic := randomCase(1, 1000)
		measure(b, n, traffic)
	})
}

// checkBound wants the bound at most 1% below an optimum that is known to within uncertainty.
func checkBound(t *testing.T, bound, optimum, uncertainty float64) {
	t.Helper()
	if math.IsNaN(bound) || bound < 0.99*optimum || bound > optimum+uncertainty {
		t.Errorf("bound %v, want at most the optimum %v and within 1%% of it", bound, optimum)
	}
}

// randomCase is a one-way ring, so that every demand has a path, with random chords.
func randomCase(seed uint64, routers int) (*topologies.Network, *topologies.Traffic) {
	random := rand.New(rand.NewPCG(seed, 0))
	n := &topologies.Network{Routers: numberedRouters(routers)}
	for from := range routers {
		for to := range routers {
			if to == (from+1)%routers || to != from && random.IntN(routers) < 3 {
				n.Links = append(n.Links, topologies.Link{From: from, To: to, Capacity: 100 + 900*random.Float64(), Weight: 1})
			}
		}
	}
	return n, must(topologies.LoadTraffic([]string{"uniform", "gravity"}[seed%2], n, seed))
}

func numberedRouters(count int) []topologies.Router {
	routers := make([]topologies.Router, count)
	for i := range routers {
		routers[i].Name = strconv.Itoa(i)
	}
	return routers
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
