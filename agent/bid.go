package agent

import (
	"slices"

	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
)

const (
	// autoThreshold is the share of the peak above which a link counts as congested
	// when no threshold is set.
	autoThreshold = 0.7
	// movesPerBid trades bytes per bid against rounds: the coordinator can grant only
	// one move per destination, so spare moves keep it from running dry.
	movesPerBid = 8
)

// answerCall bids once flooding has delivered the view that the call names, or
// at once if the coordinator has stopped waiting for that.
func (r *Router) answerCall(out *protocol.Effects) {
	call := r.call
	if call == nil || !call.Hurry && r.database.ViewDigest(r.topology) != call.View {
		return
	}
	r.call = nil
	view := r.database.View(r.topology)
	out.Send(r.id, r.coordinator, &protocol.Bid{Fence: call.Fence, Round: call.Round, View: view.Digest, Moves: r.bestMoves(view, call)})
}

type candidate struct {
	rank protocol.Rank
	move *protocol.Move
}

func (r *Router) bestMoves(view *linkstate.View, call *protocol.Call) []*protocol.Move {
	s := search{view: view, call: call, router: r.id, threshold: r.settings.Threshold}
	if s.threshold == 0 {
		s.threshold = autoThreshold * view.Peak
	}
	rule := ruleFor(r.settings.Algorithm, call)
	var candidates []candidate
	for _, destination := range view.Topology.Members {
		hop := r.nextHops[destination]
		if hop == protocol.NoRouter || call.GiveBack && hop == r.shortest[destination] {
			continue
		}
		if best, ok := s.bestMove(rule, destination, hop, capped(r.flows[destination])); ok {
			candidates = append(candidates, best)
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return a.rank.Compare(b.rank) })
	limit := movesPerBid
	if r.settings.Token != protocol.TokenDestination {
		limit = 1
	}
	var moves []*protocol.Move
	for _, c := range candidates[:min(limit, len(candidates))] {
		moves = append(moves, c.move)
	}
	return moves
}
