package token

import (
	"math"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// raiseFence reports whether a fencing number is current, having made it so if it is new.
func (c *coordinated) raiseFence(coordinator protocol.Address, fence uint64) bool {
	if fence < c.fence || wire.FenceEpoch(fence) < c.epoch {
		return false
	}
	if fence > c.fence {
		c.fence, c.call, c.answerAt, c.lastRound = fence, nil, machine.Never, 0
		c.follow(coordinator, wire.FenceEpoch(fence))
	}
	return true
}

// earlierDecision returns the answer about a grant that is past deciding, or nil.
func (c *coordinated) earlierDecision(grant uint64, destination protocol.RouterID) *wire.Release {
	switch last := c.decided[destination]; {
	case grant > last.GetGrant():
		return nil
	case grant == last.GetGrant():
		return last
	}
	return &wire.Release{Grant: grant, Outcome: wire.Outcome_FORGOTTEN}
}

func (c *coordinated) receiveGrant(now time.Duration, from protocol.Address, grant *wire.Grant, out *machine.Effects) {
	// Say nothing to an outdated grant: it may be a repeat of one applied before a
	// restart. A Revoke, which names the incarnation, gets the answer.
	if grant.Fence != c.fence || grant.Topology != c.node.Topology.Digest || c.router.Epoch() != c.surveyedEpoch {
		return
	}
	release := c.earlierDecision(grant.Id, grant.Destination)
	if release == nil {
		if grant.Lsp != 0 && c.router.MoveLSP(now, grant, math.Inf(1), out) {
			return
		}
		release = &wire.Release{Grant: grant.Id, Outcome: wire.Outcome_REFUSED}
		if grant.Lsp == 0 && c.router.Reroute(now, grant, out) {
			release.Outcome = wire.Outcome_APPLIED
		}
		c.decided[grant.Destination] = release
	}
	out.Send(c.node.ID, from, release)
}

func (c *coordinated) receiveRevoke(now time.Duration, from protocol.Address, revoke *wire.Revoke, out *machine.Effects) {
	c.router.AbandonMove(now, revoke.Grant, out)
	release := c.earlierDecision(revoke.Grant, revoke.Destination)
	if release == nil {
		release = &wire.Release{Grant: revoke.Grant, Outcome: wire.Outcome_FORGOTTEN}
		if revoke.Incarnation == c.node.Incarnation {
			release.Outcome = wire.Outcome_REFUSED
		}
		c.decided[revoke.Destination] = release
	}
	out.Send(c.node.ID, from, release)
}

func (c *coordinated) MoveEnded(grant *wire.Grant, outcome wire.Outcome, out *machine.Effects) {
	release := &wire.Release{Grant: grant.Id, Outcome: outcome}
	if c.earlierDecision(grant.Id, grant.Destination) == nil {
		c.decided[grant.Destination] = release
	}
	out.Send(c.node.ID, c.coordinator, release)
}
