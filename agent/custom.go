package agent

import (
	"math"

	"github.com/spillway-te/spillway/agent/internal/search"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/proposal"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// Search rates a move, or turns it down. Each router bids its highest scores. It is asked about
// every loop-free change of an entry whose traffic crosses a congested link. Routers call it
// side by side, and it must not keep the candidate's slices.
type Search func(Candidate) (score float64, ok bool)

// Candidate is a move as the router that could make it sees it. Routers go by their index in the network.
type Candidate struct {
	Router, Destination int
	// Peak is the highest utilization in the router's view.
	Peak float64
	// Gain and Lose are the new and the old path, up to where they meet again.
	Gain, Lose []LinkChange
}

// LinkChange is what a move would do to a link's utilization.
type LinkChange struct {
	From, To      int
	Before, After float64
}

// custom puts a user's search in the place of a rule.
type custom struct {
	rate      Search
	candidate Candidate
}

func (*custom) Wants(s *search.Trial) bool { return s.Shift.Rate > 0 && s.CrossesCongestion() }

func (c *custom) Score(s *search.Trial) (float64, bool) {
	c.candidate = Candidate{
		Router: int(s.Router), Destination: int(s.Destination), Peak: s.View.Peak,
		Gain: changes(s.View, c.candidate.Gain[:0], s.Shift.Gain, s.Shift.Rate), Lose: changes(s.View, c.candidate.Lose[:0], s.Shift.Lose, -s.Shift.Rate),
	}
	score, ok := c.rate(c.candidate)
	// A bid with such a score would be dropped as garbled, and the round would never close.
	return score, ok && !math.IsNaN(score) && !math.IsInf(score, 0)
}

func changes(view *lsdb.View, into []LinkChange, links []lsdb.LinkID, rate wire.Rate) []LinkChange {
	t := view.Topology
	for i, link := range links {
		into = append(into, LinkChange{int(t.Links[link].From), int(t.Links[link].To), view.Utilization[link], t.Highest(links[i:i+1], view.Loads, rate)})
	}
	return into
}

// Proposer is a search that sees all that a router knows, and returns the moves that it would like. The router
// refuses those that are unsafe. Routers call it side by side. Each view is the callee's to keep.
type Proposer func(View) []Move

// What a [Proposer] is shown, and what it returns.
type (
	// View is one router's links, flooded loads, table and flows.
	View = proposal.View
	// Link is one direction of a link.
	Link = proposal.Link
	// Entry is how the router forwards toward one destination.
	Entry = proposal.Entry
	// Hop is a next hop, with its weight.
	Hop = proposal.Hop
	// Route is where traffic goes that is sent to one neighbour.
	Route = proposal.Route
	// LinkShare is the share of that traffic that takes one link.
	LinkShare = proposal.LinkShare
	// Move asks for an entry to have other next hops.
	Move = proposal.Move
)
