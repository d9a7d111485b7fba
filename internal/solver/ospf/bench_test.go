package ospf

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// instance draws a network with hotspot traffic under which InvCap has the given peak.
func instance(t testing.TB, spec string, peak float64) (*topologies.Network, *topologies.Traffic) {
	t.Helper()
	n, err := topologies.LoadNetwork(spec, 1)
	if err != nil {
		t.Fatal(err)
	}
	traffic := fixture.Traffic(t, "hotspot", n, 1)
	return n, traffic.Scaled(peak / peakOf(n, Loads(n, traffic, InvCap(n))))
}

func peakOf(n *topologies.Network, loads []float64) (peak float64) {
	for a, l := range n.Links {
		peak = max(peak, loads[a]/l.Capacity)
	}
	return peak
}

func searchFor(budget time.Duration, n *topologies.Network, t *topologies.Traffic, method string) []float64 {
	ctx, cancel := context.WithTimeout(context.Background(), budget)
	defer cancel()
	weights, _ := Search(ctx, n, t, Options{Method: method, Seed: 1})
	return Loads(n, t, weights)
}

// BenchmarkUpdate prices a unit increase of each link in turn: in place, undoing included, and from scratch.
func BenchmarkUpdate(b *testing.B) {
	p := newProblem(instance(b, "waxman:100,links=392", 1))
	weights := randomWeights(rand.New(rand.NewPCG(1, 1)), len(p.links), maxWeight/3)
	updated, fresh := newRouting(p), newRouting(p)
	updated.route(b.Context(), weights, true)
	var incremental, full time.Duration
	for b.Loop() {
		start := time.Now()
		for a, w := range weights {
			updated.setWeight(a, w+1)
			updated.phi()
			updated.rollback()
		}
		incremental += time.Since(start)
		start = time.Now()
		for a := range weights {
			weights[a]++
			fresh.route(b.Context(), weights, false)
			fresh.phi()
			weights[a]--
		}
		full += time.Since(start)
	}
	b.ReportMetric(incremental.Seconds()*1e6/float64(b.N*len(weights)), "µs/incremental")
	b.ReportMetric(full.Seconds()*1e6/float64(b.N*len(weights)), "µs/full")
	b.ReportMetric(float64(full)/float64(incremental), "speedup")
}

func BenchmarkPeakAfterTenSeconds(b *testing.B) {
	for _, name := range fixture.NeedRepetita(b, "Geant2012", "rf1755", "rf3967") {
		b.Run(name, func(b *testing.B) {
			n, t := fixture.Repetita(b, name)
			for b.Loop() {
				b.ReportMetric(peakOf(n, searchFor(10*time.Second, n, t, "hga")), "peak")
			}
		})
	}
}

// levelAt scales traffic until the bound is near the given one.
func levelAt(ctx context.Context, n *topologies.Network, t *topologies.Traffic, bound float64) *topologies.Traffic {
	low, high := 0.0, 4.0
	for range 8 {
		if middle := (low + high) / 2; newProblem(n, t.Scaled(middle)).bound(ctx, 100) < bound {
			low = middle
		} else {
			high = middle
		}
	}
	return t.Scaled(low)
}

var classBudget = flag.Duration("budget", 3*time.Second, "the time for each search of BenchmarkClasses")

func BenchmarkClasses(b *testing.B) {
	for _, spec := range []string{"hierarchical:50,links=148", "random:50,links=228", "waxman:50,links=170"} {
		for _, level := range []float64{1.1, 1.5, 1.9} {
			b.Run(fmt.Sprintf("%s/%g", spec, level), func(b *testing.B) {
				n, t := instance(b, spec, 1)
				t = levelAt(b.Context(), n, t, level)
				bound := CostBound(b.Context(), n, t)
				for _, method := range []string{"hga", "ga"} {
					b.Run(method, func(b *testing.B) {
						for b.Loop() {
							cost := Cost(n, t, searchFor(*classBudget, n, t, method))
							b.ReportMetric(cost, "cost")
							b.ReportMetric(bound, "bound")
							b.ReportMetric(100*(cost/bound-1), "gap%")
							b.ReportMetric(Cost(n, t, Loads(n, t, InvCap(n))), "invcap")
						}
					})
				}
			})
		}
	}
}
