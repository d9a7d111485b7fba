package agent

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

func (r *router) receiveCall(now time.Duration, call *wire.Call) {
	if call.Fence == r.fence && call.Purpose == wire.Purpose_REST {
		r.slotAt = machine.Never
		return
	}
	if call.Fence != r.fence || call.Round < r.lastRound {
		return
	}
	r.lastRound = call.Round
	switch r.call, r.answerAt = call, machine.Never; {
	case call.Hurry:
		r.answerAt = now
	case call.Trigger != nil:
		// No digest covers the reservations, so give them time to arrive. A router with no LSPs need not wait.
		r.answerAt = now + time.Duration(min(len(r.lsps), 1))*3*r.timing.HoldDown
	}
}

// answerCall bids once flooding has delivered the view that the call names, or
// when it is time to stop waiting for that.
func (r *router) answerCall(now time.Duration, out *machine.Effects) {
	call := r.call
	if call == nil || now < r.answerAt && (call.Trigger != nil || r.database.ViewDigest(r.topology) != call.View) {
		return
	}
	r.call, r.answerAt = nil, machine.Never
	bid := &wire.Bid{
		Fence: call.Fence, Round: call.Round, View: r.database.ViewDigest(r.topology),
		Purpose: call.Purpose, Stops: call.Stops, Unsettled: !r.hasLSPs() && r.awaitsRefresh(),
	}
	if call.Trigger == nil {
		bid.Moves = r.bestMoves(r.database.View(r.topology), call)
	} else if len(r.lsps) > 0 {
		bid.Moves = r.bestLSPMove(r.database.View(r.topology), call)
	}
	if !r.passOn(call, bid, out) {
		out.Send(r.id, r.coordinator, bid)
	}
}

// threshold is the utilization above which a link is congested.
func (r *router) threshold(view *lsdb.View) float64 {
	switch {
	case r.settings.Adaptive:
		total := 0.0
		for _, utilization := range view.Utilization {
			total += utilization
		}
		return (1 + min(total/float64(max(len(view.Utilization), 1)), 1)) / 2
	case r.settings.Threshold == 0:
		return scoring.AutoThreshold * view.Peak
	}
	return r.settings.Threshold
}

type candidate struct {
	rank scoring.Rank
	move *wire.Move
}

func (r *router) bestMoves(view *lsdb.View, call *wire.Call) []*wire.Move {
	s := search{view: view, call: call, router: r.id, threshold: r.threshold(view), sample: r.settings.Sample}
	rule := r.ruleFor(call)
	_, givesBack := rule.(giveBack)
	promises := func(protocol.RouterID) bool { return true }
	if _, isDescent := rule.(descent); isDescent && view.Peak > s.threshold {
		promises = r.screen(&s)
	}
	var candidates []candidate
	for _, destination := range view.Topology.Members {
		hop := r.nextHops[destination]
		if hop == protocol.NoRouter || givesBack && hop == r.shortest[destination] || !promises(destination) {
			continue
		}
		if best, ok := s.bestMove(rule, destination, hop, capped(r.flows[destination])); ok {
			candidates = append(candidates, best)
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return a.rank.Compare(b.rank) })
	limit := scoring.MovesPerBid
	if call.Purpose == wire.Purpose_UNDO {
		limit = len(candidates)
	} else if r.settings.Token != machine.TokenDestination && call.Purpose != wire.Purpose_DETOUR {
		limit = 1
	}
	var moves []*wire.Move
	for _, c := range candidates[:min(limit, len(candidates))] {
		moves = append(moves, c.move)
	}
	return moves
}
