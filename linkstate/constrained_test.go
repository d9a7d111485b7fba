package linkstate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/test/fixture"
)

func smallTopology(t *testing.T, seed uint64) *lsdb.Topology {
	t.Helper()
	m := newMesh(fixture.Load(t, fmt.Sprintf("random:%d,degree=3", 6+seed%3*2)))
	m.run(100 * time.Millisecond)
	return m.agreed(t)
}

func TestCriticalLinksAreThoseOfSomeMinimumCut(t *testing.T) {
	for seed := range uint64(200) {
		topology, random := smallTopology(t, seed), rand.New(rand.NewPCG(seed, 0))
		spare := make([]int64, len(topology.Links))
		for i := range spare {
			spare[i] = random.Int64N(4)
		}
		// Router 0 is on one side of every cut, and router 1 on the other.
		least, want := int64(math.MaxInt64), []lsdb.LinkID(nil)
		for side := 1; side < 1<<len(topology.Members); side += 4 {
			var size int64
			var cut []lsdb.LinkID
			for id, l := range topology.Links {
				if side>>l.From&1 == 1 && side>>l.To&1 == 0 && spare[id] > 0 {
					size, cut = size+spare[id], append(cut, lsdb.LinkID(id))
				}
			}
			if size < least {
				least, want = size, nil
			}
			if size == least {
				want = append(want, cut...)
			}
		}
		slices.Sort(want)
		if got, want := topology.CriticalLinks(0, 1, spare), slices.Compact(want); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestConstrainedPathsAreTheBestOfAll(t *testing.T) {
	for seed := range uint64(300) {
		topology, random := smallTopology(t, seed), rand.New(rand.NewPCG(seed, 0))
		banned := lsdb.LinkID(random.IntN(len(topology.Links)))
		c := lsdb.Constraint{To: 1, MaxHops: random.IntN(5), Usable: func(link lsdb.LinkID) bool { return link != banned }}
		prices, widths := make([]int, len(topology.Links)), make([]float64, len(topology.Links))
		for i := range prices {
			if seed%2 == 0 {
				c.Price, prices[i] = prices, random.IntN(3)
			} else {
				c.Width, widths[i] = widths, float64(random.IntN(5))
			}
		}
		merit := func(path []lsdb.LinkID) []float64 {
			m := []float64{0, float64(len(path)), math.Inf(-1)}
			for _, link := range path {
				m[0], m[2] = m[0]+float64(prices[link]), max(m[2], -widths[link])
			}
			return m
		}
		var best []lsdb.LinkID
		var extend func(path []lsdb.LinkID, at int32)
		extend = func(path []lsdb.LinkID, at int32) {
			if at == c.To && (best == nil || slices.Compare(merit(path), merit(best)) < 0) {
				best = slices.Clone(path)
			}
			for link, end := topology.Out(at); link < end && (c.MaxHops == 0 || len(path) < c.MaxHops); link++ {
				if to := topology.Links[link].To; c.Usable(link) && to != c.From && !slices.Contains(topology.Heads(path), to) {
					extend(append(path, link), to)
				}
			}
		}
		extend(nil, c.From)
		if got := topology.ConstrainedPath(c); !slices.Equal(merit(got), merit(best)) {
			t.Fatalf("seed %d: got %v with %v, want %v with %v", seed, got, merit(got), best, merit(best))
		}
	}
}
