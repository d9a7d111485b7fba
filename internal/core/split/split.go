// Package split finds the best change of an entry that may have several next hops.
//
// A destination's graph, the loads and one router's flow go in, and a new entry comes out. It closes
// no loop in that graph and lifts no link past the peak. Routers and the centralized search share it.
package split

import (
	"cmp"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

const (
	// resolution is the most that an entry's weights add up to. Many numbers divide it, so even splits stay even.
	resolution = 240
	// triedPairs is how many of an entry's most promising pairs of neighbours are traced.
	triedPairs = 3
)

// Exponents are those of the passes. Weights can shift by so little that the peak can be pressed
// further than with one next hop, and that no detour is needed.
var Exponents = []uint32{4, 16, 64, 256, 1024}

// Passes returns descent's exponents for entries with up to so many hops, and any least gain that replaces the usual one.
func Passes(paths, routers int) (exponents []uint32, leastGain float32) {
	if paths > 1 {
		return Exponents, float32(LeastGain(routers))
	}
	return scoring.Exponents, 0
}

// LeastGain is ten times that for one next hop. Ever smaller shifts would go on gaining a little, for many moves.
func LeastGain(routers int) float64 { return 10 * scoring.LeastGain(routers) }

// Search holds what is the same for all entries in one round. It serves one goroutine.
type Search struct {
	Topology *lsdb.Topology
	Loads    []wire.Rate
	// Only traffic that crosses a link above Threshold is moved.
	Peak, Threshold float64
	Exponent        uint32
	LeastGain       float64

	tracer   *lsdb.Tracer
	from, to lsdb.Spread
	shift    lsdb.Shift
}

// Subject is the entry under study.
type Subject struct {
	Router, Destination protocol.RouterID
	Entry               lsdb.Entry
	Flow                wire.Rate
	Graph               lsdb.Graph
}

// Pair is two of a router's links, the first in use. Bound is the most that shifting traffic from it to the second can gain.
type Pair struct {
	From, To lsdb.LinkID
	Bound    float64
}

// Tracer returns the search's own, which it makes only once it has something to trace.
func (s *Search) Tracer() *lsdb.Tracer {
	if s.tracer == nil {
		s.tracer = s.Topology.NewTracer()
	}
	return s.tracer
}

// Pairs returns those that could gain enough, the most promising first. Costs has the marginal cost by each of the router's links.
func (s *Search) Pairs(e *Subject, costs []float64) (pairs []Pair) {
	first, _ := s.Topology.Out(e.Router)
	for _, hop := range e.Entry {
		from := s.Topology.Between(e.Router, hop.Via)
		if from == lsdb.NoLink || math.IsInf(costs[from-first], 1) {
			return nil
		}
		rate := float64(e.Flow) * e.Entry.Fraction(hop.Via)
		for i, cost := range costs {
			if bound := rate * (costs[from-first] - cost); bound > s.LeastGain {
				pairs = append(pairs, Pair{from, first + lsdb.LinkID(i), bound})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b Pair) int { return cmp.Compare(b.Bound, a.Bound) })
	return pairs
}

// Improve returns the entry that gains the most by shifting weight within one of the pairs, or nil.
func (s *Search) Improve(e *Subject, pairs []Pair) (best lsdb.Entry, gain float64) {
	t, tried := s.Topology, 0
	gain = s.LeastGain
	for _, pair := range pairs {
		if pair.Bound <= gain || tried == triedPairs {
			break
		}
		if !s.trace(e, pair) {
			continue
		}
		tried++
		from, to := t.Links[pair.From].To, t.Links[pair.To].To
		fine, total := refined(e.Entry)
		weight := int(fine[slices.IndexFunc(fine, func(hop lsdb.Hop) bool { return hop.Via == from })].Weight)
		// An entry that has all the hops that it may can only swap one for another.
		if step, benefit := s.bestStep(e.Flow, weight, total, t.Admits(e.Router, shifted(fine, from, to, 1))); benefit > gain {
			best, gain = shifted(fine, from, to, step), benefit
		}
	}
	return best, gain
}

// trace works out what each link gains or loses for a unit of traffic that changes from one link of a pair to the other.
func (s *Search) trace(e *Subject, pair Pair) (ok bool) {
	tracer := s.Tracer()
	if s.to, ok = tracer.Spread(s.to, e.Graph, pair.To, e.Destination); !ok {
		return false
	}
	if s.from, ok = tracer.Spread(s.from, e.Graph, pair.From, e.Destination); !ok {
		return false
	}
	tracer.Add(s.from, -1)
	tracer.Add(s.to, 1)
	s.shift = tracer.Sum(s.shift, 0)
	return s.Topology.Highest(s.from.Links, s.Loads, 0) > s.Threshold
}

// bestStep tries all of a hop's weight, then half, a quarter and so on. The gain is concave in the step, so it stops once that falls.
func (s *Search) bestStep(flow wire.Rate, weight, total int, mayDivide bool) (best int, gain float64) {
	for step := weight; step > 0 && (mayDivide || step == weight); step /= 2 {
		s.shift.Rate = wire.Rate(float64(flow) * float64(step) / float64(total))
		if s.Topology.HighestAfter(s.shift, s.Loads) > s.Peak {
			continue
		}
		benefit := s.Topology.Benefit(s.shift, s.Loads, s.Peak, s.Exponent)
		if benefit > gain {
			best, gain = step, benefit
		} else if best > 0 {
			break
		}
	}
	return best, gain
}

// refined returns the same split with the greatest weights that the resolution allows.
func refined(e lsdb.Entry) (fine lsdb.Entry, total int) {
	for _, hop := range e {
		total += int(hop.Weight)
	}
	fine, factor := slices.Clone(e), max(resolution/total, 1)
	for i := range fine {
		fine[i].Weight *= uint8(factor)
	}
	return fine, total * factor
}

func shifted(e lsdb.Entry, from, to protocol.RouterID, weight int) lsdb.Entry {
	e = slices.Clone(e)
	find := func(via protocol.RouterID) (int, bool) {
		return slices.BinarySearchFunc(e, via, func(hop lsdb.Hop, via protocol.RouterID) int { return int(hop.Via - via) })
	}
	gaining, found := find(to)
	if !found {
		e = slices.Insert(e, gaining, lsdb.Hop{Via: to})
	}
	losing, _ := find(from)
	e[gaining].Weight += uint8(weight)
	e[losing].Weight -= uint8(weight)
	return slices.DeleteFunc(e, func(hop lsdb.Hop) bool { return hop.Weight == 0 }).Reduced()
}

// GiveBack returns the shortest-path entry if the peak allows that, or else the best entry that
// does without some of this one's hops, or nil.
func (s *Search) GiveBack(e *Subject) (best lsdb.Entry, benefit float64) {
	t := s.Topology
	try := func(entry lsdb.Entry) {
		shift, _, ok := s.Tracer().Change(e.Graph, e.Router, e.Destination, entry, e.Flow)
		if !ok || t.HighestAfter(shift, s.Loads) > s.Peak {
			return
		}
		gain := 0.0
		if e.Flow > 0 {
			gain = t.Benefit(shift, s.Loads, s.Peak, s.Exponent)
		}
		if best == nil || len(entry) < len(best) || len(entry) == len(best) && gain > benefit {
			best, benefit = entry, gain
		}
	}
	if try(t.Entry(t.ShortestGraph(e.Destination), e.Router)); best != nil || len(e.Entry) == 1 {
		return best, benefit
	}
	for i, hop := range e.Entry {
		if try(lsdb.Entry{{Via: hop.Via, Weight: 1}}); len(e.Entry) > 2 {
			try(slices.Delete(slices.Clone(e.Entry), i, i+1).Reduced())
		}
	}
	return best, benefit
}
