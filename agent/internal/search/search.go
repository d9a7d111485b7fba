// Package search finds a router's best moves.
//
// A view, the router's own entries and a call go in, and moves come out. It tries each neighbour as
// the next hop of one entry at a time, so that together the routers upstream of a link cover RSNE's
// reverse subtree. It changes nothing, and what it finds is only a proposal until it is granted.
package search

import (
	"slices"

	"github.com/spillway-te/spillway/agent/internal/node"
	"github.com/spillway-te/spillway/agent/internal/table"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Rule is an algorithm's part in a search.
type Rule interface {
	// Wants reports whether the entry is worth trying to move.
	Wants(s *Trial) bool
	// Score rates the move being tried, and is not ok if the rule forbids it.
	Score(s *Trial) (score float64, ok bool)
}

// Trial is the entry under study, and the move being tried.
type Trial struct {
	View                *lsdb.View
	Router, Destination protocol.RouterID
	Shift               lsdb.Shift

	call      *wire.Call
	threshold float64
	// sample, if not zero, is the share of candidates to look at.
	sample            float64
	current, proposed []lsdb.LinkID
	// leastRate spares the tracing of entries that carry too little for the rule.
	leastRate wire.Rate
}

// Search looks at the entries of one router.
type Search struct {
	Node  *node.Node
	Table *table.Table
	// Flows gives the rate that an entry carries.
	Flows interface {
		Flow(destination protocol.RouterID) wire.Rate
	}
	// Custom, if set, takes the algorithm's place.
	Custom Rule
}

type candidate struct {
	rank scoring.Rank
	move *wire.Move
}

// Moves returns the best move of each entry that has one, best first. Descent may leave out all but a bid's worth.
func (search *Search) Moves(call *wire.Call) (moves []*wire.Move) {
	view, settings := search.Node.View(), search.Node.Settings
	s := Trial{View: view, Router: search.Node.ID, call: call, threshold: Threshold(settings, view), sample: settings.Sample}
	var candidates []candidate
	switch {
	case settings.Proposer != nil && call.Purpose == wire.Purpose_RELIEVE:
		candidates = search.proposedMoves(&s, settings.Proposer)
	case view.Topology.Splits():
		candidates = search.splitMoves(&s)
	default:
		candidates = search.singleMoves(&s)
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return a.rank.Compare(b.rank) })
	for _, c := range candidates {
		moves = append(moves, c.move)
	}
	return moves
}

// candidateFor puts a change of entry that makes no loop in the form of a bid.
func (search *Search) candidateFor(s *Trial, destination protocol.RouterID, entry lsdb.Entry, score float64) candidate {
	t, move := s.View.Topology, &wire.Move{Destination: destination, Rate: search.Flows.Flow(destination), Score: score}
	if t.Splits() {
		move.Gain, move.Hops = []protocol.RouterID{entry.Heaviest()}, entry.Wire()
	} else {
		tree := s.View.Tree(destination)
		current, _ := t.Path(nil, t.Between(s.Router, search.Table.Entry(destination).Heaviest()), tree, destination)
		proposed, _ := t.Path(nil, t.Between(s.Router, entry.Heaviest()), tree, destination)
		lose, gain := lsdb.Diverging(current, proposed)
		move.Lose, move.Gain = t.Heads(lose), t.Heads(gain)
	}
	return candidate{scoring.RankOf(score, s.call.Salt, s.Router, destination, entry.Heaviest()), move}
}

// singleMoves is for entries with one next hop.
func (search *Search) singleMoves(s *Trial) (candidates []candidate) {
	rule := search.ruleFor(s.call)
	destinations, found := slices.Values(s.View.Topology.Members), func(float64) {}
	switch rule.(type) {
	case descent:
		screen := search.newScreen(s)
		destinations, found = screen.prospects, screen.found
	case detour:
		s.leastRate = leastRelief(s.View)
	case rsne:
		s.leastRate = 1
	case undo:
		destinations = s.listed
	case giveBack:
		destinations = search.Table.OffShortest
	}
	for destination := range destinations {
		hop := search.Table.Entry(destination).Heaviest()
		if hop == protocol.NoRouter {
			continue
		}
		if best, ok := s.bestMove(rule, destination, hop, search.Flows.Flow(destination)); ok {
			candidates = append(candidates, best)
			found(best.rank.Score)
		}
	}
	return candidates
}

func (search *Search) ruleFor(call *wire.Call) Rule {
	algorithm := search.Node.Settings.Algorithm
	switch {
	case call.Purpose == wire.Purpose_GIVE_BACK || call.Purpose == wire.Purpose_RESTART:
		return giveBack{}
	case call.Purpose == wire.Purpose_DETOUR:
		return detour{}
	case call.Purpose == wire.Purpose_UNDO:
		return undo{}
	case search.Custom != nil:
		return search.Custom
	case algorithm == machine.Descent:
		return descent{}
	}
	return rsne{restricted: algorithm == machine.RNE}
}

func (s *Trial) bestMove(rule Rule, destination, hop protocol.RouterID, rate wire.Rate) (best candidate, found bool) {
	if rate < s.leastRate {
		return best, false
	}
	t, tree := s.View.Topology, s.View.Tree(destination)
	s.Destination, s.Shift.Rate = destination, rate
	var ok bool
	if s.current, ok = t.Path(s.current[:0], t.Between(s.Router, hop), tree, destination); !ok || !rule.Wants(s) {
		return best, false
	}
	bestLink := lsdb.NoLink
	for link, end := t.Out(s.Router); link < end; link++ {
		if link == s.current[0] || s.skips(link) || !s.try(link, tree) {
			continue
		}
		score, ok := rule.Score(s)
		if !ok {
			continue
		}
		rank := scoring.RankOf(score, s.call.Salt, s.Router, destination, t.Links[link].To)
		if bestLink == lsdb.NoLink || rank.Compare(best.rank) < 0 {
			bestLink, best.rank = link, rank
		}
	}
	if bestLink == lsdb.NoLink {
		return best, false
	}
	s.try(bestLink, tree)
	best.move = &wire.Move{
		Destination: destination, Rate: rate, Score: best.rank.Score, Gain: t.Heads(s.Shift.Gain), Lose: t.Heads(s.Shift.Lose),
	}
	return best, true
}

// skips is the paper's randomized search. It draws afresh in every round.
func (s *Trial) skips(link lsdb.LinkID) bool {
	if s.sample == 0 || s.call.Purpose != wire.Purpose_RELIEVE {
		return false
	}
	draw := wire.Mix(wire.Mix(wire.Mix(s.call.Salt, s.call.Round), uint64(link)), uint64(s.Destination))
	return float64(draw>>11)/(1<<53) >= s.sample
}

// try sets up the move onto a link, and is false if that would close a loop.
func (s *Trial) try(link lsdb.LinkID, tree lsdb.Tree) (ok bool) {
	s.proposed, ok = s.View.Topology.Path(s.proposed[:0], link, tree, s.Destination)
	s.Shift.Lose, s.Shift.Gain = lsdb.Diverging(s.current, s.proposed)
	return ok
}

// CrossesCongestion reports whether the entry's present path takes a congested link.
func (s *Trial) CrossesCongestion() bool {
	return slices.ContainsFunc(s.current, func(link lsdb.LinkID) bool { return s.View.Utilization[link] > s.threshold })
}

// highestAfter is the highest utilization that the move leaves on the links it loads.
func (s *Trial) highestAfter() float64 {
	return s.View.Topology.HighestAfter(s.Shift, s.View.Loads)
}

func (s *Trial) benefit() float64 {
	return s.View.Topology.Benefit(s.Shift, s.View.Loads, s.View.Peak, s.call.Exponent)
}
