package token

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
)

func (c *coordinated) receiveCall(now time.Duration, call *wire.Call) {
	if call.Ack != nil {
		c.receiveReportAck(now, call.Ack)
	}
	if call.Fence == c.fence && call.Purpose == wire.Purpose_REST {
		c.slotAt = machine.Never
	}
	if call.Fence != c.fence || call.Round < c.lastRound {
		return
	}
	c.lastRound = call.Round
	c.node.Speaker.Expect(call.Subtree)
	switch c.call, c.answerAt = call, machine.Never; {
	case call.Hurry:
		c.answerAt = now
	case call.Trigger != nil:
		// No digest covers the reservations, so give them time to arrive. A router with no LSPs need not wait.
		if c.answerAt = now; c.router.HasOwnLSPs() {
			c.answerAt += 3 * c.node.Timing.HoldDown
		}
	}
}

// answerCall bids once flooding has delivered the view that the call names, or
// when it is time to stop waiting for that.
func (c *coordinated) answerCall(now time.Duration, out *machine.Effects) {
	call := c.call
	if call == nil || now < c.answerAt && (call.Trigger != nil || c.node.ViewDigest(call.Drifting) != call.View) {
		return
	}
	c.call, c.answerAt = nil, machine.Never
	c.node.Speaker.Expect(0)
	if c.gather(now, call); call.Purpose == wire.Purpose_REST {
		return
	}
	bid := &wire.Bid{
		Fence: call.Fence, Round: call.Round, View: c.node.ViewDigest(call.Drifting),
		Purpose: call.Purpose, Stops: call.Stops, Unsettled: c.router.Unsettled(call.Drifting),
	}
	bid.Moves = c.router.Moves(call)
	bid.Moves = bid.Moves[:min(len(bid.Moves), c.movesPerBid(call))]
	if !c.passOn(call, bid, out) {
		out.Send(c.node.ID, c.coordinator, bid)
	}
}

// gather uses a call as the sign that all of a round's advertisements have come.
func (c *coordinated) gather(now time.Duration, call *wire.Call) {
	until := now
	if !call.Drifting && call.Purpose != wire.Purpose_REST && c.node.Settings.GathersRounds() {
		until += c.node.Timing.Retry / 2
	}
	c.node.Speaker.Gather(now, until)
}

func (c *coordinated) movesPerBid(call *wire.Call) int {
	switch {
	case call.Purpose == wire.Purpose_UNDO:
		return len(call.Undo)
	case c.node.Settings.Token == machine.TokenDestination || call.Purpose == wire.Purpose_DETOUR:
		return scoring.MovesPerBid(c.node.Settings.Routers)
	}
	return 1
}
