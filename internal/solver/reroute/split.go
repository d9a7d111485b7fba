package reroute

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/split"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Descend runs the agents' search for split entries in lock step: the same passes, bids and ledger.
// No move lifts the peak, so if the context ends, the state that it stops in is the best.
func (g *Graphs) Descend(ctx context.Context, progress func()) {
	for _, c := range g.components {
		r := splitRound{Graphs: g, component: c, search: split.Search{Topology: c.Topology, Loads: c.loads}}
		for pass, exponent := range split.Exponents {
			objective := func() float64 { return c.Objective(c.loads, c.peak(), exponent) }
			relieveInRounds(ctx, scoring.NewPass(pass, len(g.graphs)), objective, func(p *scoring.Pass) float64 {
				r.search.LeastGain = p.Least(split.LeastGain(len(g.graphs)))
				return r.relieve(exponent)
			}, progress)
		}
		giveAllBack(ctx, len(g.graphs), r.giveBack, progress)
	}
}

// splitRound is the state of a round in one component.
type splitRound struct {
	*Graphs
	component *component
	search    split.Search
	// bids holds each router's best changes, best first.
	bids [][]change
}

// change is a new entry in place of a subject's.
type change struct {
	split.Subject
	entry lsdb.Entry
	score float64
}

func (r *splitRound) begin(exponent uint32) {
	r.search.Peak, r.search.Exponent = r.component.peak(), exponent
	r.search.Threshold, r.bids = scoring.AutoThreshold*r.search.Peak, make([][]change, len(r.graphs))
}

func (r *splitRound) subject(router, destination protocol.RouterID) (s split.Subject, isShortest bool) {
	s = split.Subject{Router: router, Destination: destination, Flow: wire.Rate(r.flow[destination][router]), Graph: r.graphs[destination]}
	s.Entry, isShortest = r.Entry(router, destination)
	return s, isShortest
}

func byFallingScore(a, b change) int { return cmp.Compare(b.score, a.score) }

func (r *splitRound) bid(s *split.Subject, entry lsdb.Entry, score float64) {
	if entry != nil {
		bid := r.bids[s.Router]
		bid = append(bid, change{*s, entry, score})
		slices.SortStableFunc(bid, byFallingScore)
		r.bids[s.Router] = bid[:min(len(bid), scoring.MovesPerBid(len(r.bids)))]
	}
}

// couldBid reports whether a gain would earn a place in a router's bid.
func (r *splitRound) couldBid(router protocol.RouterID, gain float64) bool {
	bid := r.bids[router]
	return gain > r.search.LeastGain && (len(bid) < scoring.MovesPerBid(len(r.bids)) || gain > bid[len(bid)-1].score)
}

func (r *splitRound) relieve(exponent uint32) (gained float64) {
	r.begin(exponent)
	c := r.component
	slopes, onward := c.LinkSlopes(c.loads, r.search.Peak, exponent), make([]float64, len(r.graphs))
	var costs []float64
	for _, destination := range c.Members {
		graph := r.graphs[destination]
		c.MarginalCosts(onward, graph, destination, slopes)
		for _, router := range c.Members {
			steepest := 0.0
			costs = costs[:0]
			for link, end := c.Out(router); link < end; link++ {
				if costs = append(costs, slopes[link]+onward[c.Links[link].To]); graph[link] != 0 {
					steepest = max(steepest, costs[len(costs)-1])
				}
			}
			// Most entries fail this bound, which needs no memory.
			if steepest == 0 || !r.couldBid(router, r.flow[destination][router]*(steepest-slices.Min(costs))) {
				continue
			}
			s, _ := r.subject(router, destination)
			if pairs := r.search.Pairs(&s, costs); len(pairs) > 0 && r.couldBid(router, pairs[0].Bound) {
				entry, gain := r.search.Improve(&s, pairs)
				r.bid(&s, entry, gain)
			}
		}
	}
	return r.award(func(shift lsdb.Shift, score float64) (float64, bool) {
		benefit := c.Benefit(shift, c.loads, r.search.Peak, exponent)
		return benefit, benefit >= score/2
	})
}

func (r *splitRound) giveBack() int {
	r.begin(giveBackExponent)
	for _, destination := range r.component.Members {
		for _, router := range r.component.Members {
			if s, isShortest := r.subject(router, destination); !isShortest {
				entry, score := r.search.GiveBack(&s)
				r.bid(&s, entry, score)
			}
		}
	}
	return int(r.award(func(lsdb.Shift, float64) (float64, bool) { return 1, true }))
}

// award takes the bids best first, and adds up their gains.
func (r *splitRound) award(rescore func(shift lsdb.Shift, score float64) (gain float64, isGood bool)) (gained float64) {
	offers := slices.Concat(r.bids...)
	slices.SortStableFunc(offers, byFallingScore)
	highest, locks, tracer := slices.Clone(r.component.loads), newLocks(), r.search.Tracer()
	for _, o := range offers {
		if locks.isPassed(o.Router, o.Destination) {
			continue
		}
		shift, _, ok := tracer.Change(o.Graph, o.Router, o.Destination, o.entry, o.Flow)
		if !ok || r.component.HighestAfter(shift, highest) > r.search.Peak {
			continue
		}
		gain, isGood := rescore(shift, o.score)
		if !isGood || !locks.take(o.Router, o.Destination, slices.Collect(maps.Keys(tracer.Paths(o.Graph, o.Router, o.Destination, slices.Concat(o.Entry, o.entry))))) {
			continue
		}
		for i, link := range shift.Gain {
			highest[link] += shift.Gained(i)
		}
		r.apply(o.Router, o.Destination, o.entry)
		gained += gain
	}
	return gained
}
