package agent

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// search tries each neighbour as the next hop of one entry at a time. Together
// the routers upstream of a link cover RSNE's reverse subtree.
type search struct {
	view      *lsdb.View
	call      *wire.Call
	router    protocol.RouterID
	threshold float64
	// sample, if not zero, is the share of candidates to look at.
	sample float64

	// The entry under study, and the move being tried.
	destination       protocol.RouterID
	current, proposed []lsdb.LinkID
	shift             lsdb.Shift
}

// rule is an algorithm's part in a search.
type rule interface {
	// wants reports whether the entry is worth trying to move.
	wants(s *search) bool
	// score rates the move being tried, and is not ok if the rule forbids it.
	score(s *search) (score float64, ok bool)
}

func (r *router) ruleFor(call *wire.Call) rule {
	algorithm := r.settings.Algorithm
	switch {
	case call.Purpose == wire.Purpose_GIVE_BACK || call.Purpose == wire.Purpose_RESTART:
		return giveBack{}
	case call.Purpose == wire.Purpose_DETOUR:
		return detour{}
	case call.Purpose == wire.Purpose_UNDO:
		return undo{}
	case r.search != nil:
		return &custom{rate: r.search}
	case algorithm == machine.Descent:
		return descent{}
	}
	return rsne{restricted: algorithm == machine.RNE}
}

func (s *search) bestMove(rule rule, destination, hop protocol.RouterID, rate wire.Rate) (best candidate, found bool) {
	t, tree := s.view.Topology, s.view.Tree(destination)
	s.destination, s.shift.Rate = destination, rate
	var ok bool
	if s.current, ok = t.Path(s.current[:0], t.Between(s.router, hop), tree, destination); !ok || !rule.wants(s) {
		return best, false
	}
	bestLink := lsdb.NoLink
	for link, end := t.Out(s.router); link < end; link++ {
		if link == s.current[0] || s.skips(link) || !s.try(link, tree) {
			continue
		}
		score, ok := rule.score(s)
		if !ok {
			continue
		}
		rank := scoring.RankOf(score, s.call.Salt, s.router, destination, t.Links[link].To)
		if bestLink == lsdb.NoLink || rank.Compare(best.rank) < 0 {
			bestLink, best.rank = link, rank
		}
	}
	if bestLink == lsdb.NoLink {
		return best, false
	}
	s.try(bestLink, tree)
	best.move = &wire.Move{
		Destination: destination, Rate: rate, Score: best.rank.Score, Gain: t.Heads(s.shift.Gain), Lose: t.Heads(s.shift.Lose),
	}
	return best, true
}

// skips is the paper's randomized search. It draws afresh in every round.
func (s *search) skips(link lsdb.LinkID) bool {
	if s.sample == 0 || s.call.Purpose != wire.Purpose_RELIEVE {
		return false
	}
	draw := wire.Mix(wire.Mix(wire.Mix(s.call.Salt, s.call.Round), uint64(link)), uint64(s.destination))
	return float64(draw>>11)/(1<<53) >= s.sample
}

// try sets up the move onto a link, and is false if that would close a loop.
func (s *search) try(link lsdb.LinkID, tree lsdb.Tree) (ok bool) {
	s.proposed, ok = s.view.Topology.Path(s.proposed[:0], link, tree, s.destination)
	s.shift.Lose, s.shift.Gain = lsdb.Diverging(s.current, s.proposed)
	return ok
}

func (s *search) crossesCongestion() bool {
	return slices.ContainsFunc(s.current, func(link lsdb.LinkID) bool { return s.view.Utilization[link] > s.threshold })
}

// highestAfter is the highest utilization that the move leaves on the links it loads.
func (s *search) highestAfter() float64 {
	return s.view.Topology.Highest(s.shift.Gain, s.view.Loads, s.shift.Rate)
}

func (s *search) benefit() float64 {
	return s.view.Topology.Benefit(s.shift, s.view.Loads, s.view.Peak, s.call.Exponent)
}
