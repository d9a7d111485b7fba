package solver

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/solver/ospf"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// loadsOf follows every demand along the tables.
func loadsOf(p *Problem, hops [][]int32) map[[2]int]float64 {
	loads := map[[2]int]float64{}
	for _, d := range p.Traffic.Demands {
		for at, steps := d.Source, 0; at != d.Target && steps <= len(hops); at, steps = hops[at][d.Target], steps+1 {
			loads[[2]int{int(at), int(hops[at][d.Target])}] += d.Rate
		}
	}
	return loads
}

func TestEveryMethodLiesAboveTheBoundsAndItsTablesGiveItsLoads(t *testing.T) {
	for seed := range uint64(4) {
		network := fixture.Random(seed)
		p := NewProblem(network, fixture.Traffic(t, "gravity", network, seed).Scaled(0.2), nil)
		shortest := *p.Solve(t.Context(), Options{Method: "spf"}).Utilization.Final
		for _, method := range Methods[:len(Methods)-1] {
			s := p.Solve(t.Context(), Options{Method: method, Seed: seed, Steps: 5, W1: 1000, W2: 1})
			if *s.Utilization.Final < s.Utilization.LowerBound*(1-1e-9) || *s.Cost.Final < s.Cost.LowerBound*(1-1e-9) || s.Stretch < 1-1e-9 {
				t.Errorf("seed %d, %s: peak %v, cost %v and stretch %v, under %+v and %+v", seed, method, *s.Utilization.Final, *s.Cost.Final, s.Stretch, s.Utilization, s.Cost)
			}
			if s.NextHops == nil {
				continue
			}
			want := loadsOf(p, s.NextHops)
			for id, link := range network.Links {
				if math.Abs(s.Loads[id]-want[[2]int{link.From, link.To}]) > 1e-6 || *s.Utilization.Final > shortest*(1+1e-9) {
					t.Fatalf("seed %d, %s: link %d has %v, not %v; peak %v", seed, method, id, s.Loads[id], want[[2]int{link.From, link.To}], *s.Utilization.Final)
				}
			}
		}
	}
}

func TestSplitTablesPassTheAuditAndGiveTheirLoads(t *testing.T) {
	networks := []*topologies.Network{fixture.Load(t, "grid:4x4"), fixture.Sketch("A-B A-C B-D C-D E-F F-G E-G H>E")}
	for seed := range uint64(6) {
		networks = append(networks, fixture.Random(seed))
	}
	for i, network := range networks {
		p := NewProblem(network, fixture.Traffic(t, "gravity", network, 1), nil)
		even := p.Solve(t.Context(), Options{Method: "spf", Paths: 16, SkipBounds: true})
		if want := ospf.Loads(network, p.Traffic, nil); !floats.EqualApprox(even.Loads, want, 1e-9) || even.Changes > 0 {
			t.Errorf("network %d: spf has loads %v and %d changes; even splitting gives %v", i, even.Loads, even.Changes, want)
		}
		for _, paths := range []int{2, 4} {
			start := p.Solve(t.Context(), Options{Method: "spf", Paths: paths, SkipBounds: true})
			s := p.Solve(t.Context(), Options{Method: "descent", Paths: paths, SkipBounds: true})
			auditor, err := audit.New(audit.Input{Network: network, Traffic: p.Traffic, Paths: paths, Tables: audit.Tables{NextHop: s.NextHops, Splits: s.SplitEntries}})
			if err != nil {
				t.Fatal(err)
			}
			for id, link := range network.Links {
				if want := auditor.Utilization(id); math.Abs(s.Loads[id]/link.Capacity-want) > 1e-9 {
					t.Errorf("network %d, %d paths: link %d is at %v, and the tables give %v", i, paths, id, s.Loads[id]/link.Capacity, want)
				}
			}
			isTooWide := slices.ContainsFunc(s.SplitEntries, func(e eventlog.Split) bool { return len(e.Weights) > paths })
			if isTooWide || len(auditor.Loops()) > 0 || *s.Utilization.Final > *start.Utilization.Final*(1+1e-9) {
				t.Errorf("network %d, %d paths: from %v to %v, with loops %v and splits %v", i, paths, *start.Utilization.Final, *s.Utilization.Final, auditor.Loops(), s.SplitEntries)
			}
		}
	}
}

func TestNetworksWithNothingToRoute(t *testing.T) {
	for _, links := range []string{"A", "A B", "A-B C-D", "A>B"} {
		network := fixture.Sketch(links)
		for _, traffic := range []*topologies.Traffic{{}, fixture.Traffic(t, "uniform", network, 1)} {
			for _, method := range Methods {
				for _, paths := range []int{1, 4} {
					s := NewProblem(network, traffic, nil).Solve(t.Context(), Options{Method: method, Steps: 2, W1: 1, W2: 1, Paths: paths})
					if files, err := s.Files(network); err != nil || len(files[SolutionFile]) == 0 {
						t.Errorf("%s on %q gives figures that JSON cannot hold: %+v", method, links, s)
					}
				}
			}
		}
	}
}
