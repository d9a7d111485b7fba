package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/proposal"
	"github.com/spillway-te/spillway/protocol"
)

// proposedMoves shows the router's view to a user's search, and keeps the best safe move of each entry.
// The token checks each again, since this view may be stale.
func (search *Search) proposedMoves(s *Trial, proposer proposal.Proposer) (candidates []candidate) {
	tracer := s.View.Topology.NewTracer()
	view := search.show(s, tracer)
	if len(view.Table) == 0 {
		return nil
	}
	for _, proposed := range proposer.Propose(view) {
		entry, why := search.examine(s, tracer, proposed)
		if why != "" {
			proposer.Refused(int(s.Router), proposed, why)
			continue
		}
		candidates = append(candidates, search.candidateFor(s, protocol.RouterID(proposed.Destination), entry, proposed.Score))
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.move.Destination, b.move.Destination), cmp.Compare(b.move.Score, a.move.Score))
	})
	return slices.CompactFunc(candidates, func(a, b candidate) bool { return a.move.Destination == b.move.Destination })
}

func (search *Search) show(s *Trial, tracer *lsdb.Tracer) proposal.View {
	t := s.View.Topology
	view := proposal.View{Router: int(s.Router), Paths: max(search.Node.Settings.Paths, 1), Peak: s.View.Peak, Threshold: s.threshold, Links: make([]proposal.Link, len(t.Links))}
	for id, link := range t.Links {
		view.Links[id] = proposal.Link{
			From: int(link.From), To: int(link.To), Capacity: link.Capacity, Weight: float64(link.Weight()), Load: float64(s.View.Loads[id]), Delay: t.Delay(lsdb.LinkID(id)).Seconds(),
		}
	}
	for _, destination := range t.Members {
		if !search.isShown(s, tracer, destination) {
			continue
		}
		entry := proposal.Entry{Destination: int(destination), Flow: float64(search.Flows.Flow(destination)), Routes: s.routes(tracer, destination)}
		for _, hop := range search.Table.Entry(destination) {
			entry.Hops = append(entry.Hops, proposal.Hop{Via: int(hop.Via), Weight: int(hop.Weight)})
		}
		view.Table = append(view.Table, entry)
	}
	return view
}

// isShown leaves out an entry whose traffic the view cannot yet follow to its end, as after a failure. So every hop that is shown has its route.
func (search *Search) isShown(s *Trial, tracer *lsdb.Tracer, destination protocol.RouterID) bool {
	entry := search.Table.Entry(destination)
	return s.View.Topology.Admits(s.Router, entry) && tracer.Delivers(s.View.Graph(destination), s.Router, destination, entry)
}

func (s *Trial) routes(tracer *lsdb.Tracer, destination protocol.RouterID) (routes []proposal.Route) {
	t, graph := s.View.Topology, s.View.Graph(destination)
	var spread lsdb.Spread
	for link, end := t.Out(s.Router); link < end; link++ {
		var delivers bool
		if spread, delivers = tracer.Spread(spread, graph, link, destination); delivers {
			route := proposal.Route{Via: int(t.Links[link].To), Links: make([]proposal.LinkShare, len(spread.Links))}
			for i, id := range spread.Links {
				route.Links[i] = proposal.LinkShare{Link: int(id), Share: spread.Shares[i]}
			}
			routes = append(routes, route)
		}
	}
	return routes
}

// examine returns the entry that a move asks for, or why it cannot be had.
func (search *Search) examine(s *Trial, tracer *lsdb.Tracer, move proposal.Move) (entry lsdb.Entry, why proposal.Refusal) {
	t, destination := s.View.Topology, protocol.RouterID(move.Destination)
	exists := func(router int) bool { return router >= 0 && router < search.Node.Settings.Routers }
	if !exists(move.Destination) || !search.isShown(s, tracer, destination) {
		return nil, proposal.UnknownDestination
	}
	for _, hop := range move.Hops {
		switch via := protocol.RouterID(hop.Via); {
		case !exists(hop.Via) || t.Between(s.Router, via) == lsdb.NoLink:
			return nil, proposal.NotANeighbour
		case hop.Weight < 0 || hop.Weight > math.MaxUint8 || entry.Fraction(via) > 0:
			return nil, proposal.BadWeights
		case hop.Weight > 0:
			entry = append(entry, lsdb.Hop{Via: via, Weight: uint8(hop.Weight)})
		}
	}
	slices.SortFunc(entry, func(a, b lsdb.Hop) int { return cmp.Compare(a.Via, b.Via) })
	switch entry = entry.Reduced(); {
	case len(entry) == 0:
		return nil, proposal.BadWeights
	case !t.Admits(s.Router, entry):
		return nil, proposal.TooManyHops
	case math.IsNaN(move.Score) || math.IsInf(move.Score, 0):
		return nil, proposal.BadScore
	case slices.Equal(entry, search.Table.Entry(destination)):
		return nil, proposal.NoChange
	case !tracer.Delivers(s.View.Graph(destination), s.Router, destination, entry):
		return nil, proposal.Loop
	}
	return entry, ""
}
