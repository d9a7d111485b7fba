package agent

import (
	"time"

	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
)

// token is the router's side of the token protocol.
type token struct {
	// fence is the highest fencing number seen. A grant must carry exactly this one.
	fence uint64
	// decided holds the newest grant that was applied or refused for each
	// destination. Grant IDs only rise, so none up to it will ever be applied.
	decided map[protocol.RouterID]*protocol.Release
}

// raiseFence reports whether a fencing number is current, having made it so if it is new.
func (r *Router) raiseFence(coordinator protocol.Address, fence uint64) bool {
	if fence < r.fence || protocol.FenceEpoch(fence) < r.epoch {
		return false
	}
	if fence > r.fence {
		r.fence, r.call, r.answerAt, r.lastRound = fence, nil, protocol.Never, 0
		r.follow(coordinator, protocol.FenceEpoch(fence))
	}
	return true
}

// earlierDecision returns the answer about a grant that is past deciding, or nil.
func (r *Router) earlierDecision(grant uint64, destination protocol.RouterID) *protocol.Release {
	switch last := r.decided[destination]; {
	case grant > last.GetGrant():
		return nil
	case grant == last.GetGrant():
		return last
	}
	return &protocol.Release{Grant: grant, Outcome: protocol.Outcome_FORGOTTEN}
}

func (r *Router) receiveGrant(now time.Duration, from protocol.Address, grant *protocol.Grant, out *protocol.Effects) {
	// Say nothing to an outdated grant: it may be a repeat of one applied before a
	// restart. A Revoke, which names the incarnation, gets the answer.
	if grant.Fence != r.fence || grant.Topology != r.topology.Digest {
		return
	}
	release := r.earlierDecision(grant.Id, grant.Destination)
	if release == nil {
		if grant.Lsp != 0 && r.moveLSP(now, grant, out) {
			return
		}
		release = &protocol.Release{Grant: grant.Id, Outcome: protocol.Outcome_REFUSED}
		if grant.Lsp == 0 && r.canApply(grant) {
			r.apply(now, grant, out)
			release.Outcome = protocol.Outcome_APPLIED
		}
		r.decided[grant.Destination] = release
	}
	out.Send(r.id, from, release)
}

func (r *Router) canApply(grant *protocol.Grant) bool {
	hop := r.nextHops[grant.Destination]
	return hop != protocol.NoRouter && hop != grant.Via && r.topology.Between(r.id, grant.Via) != linkstate.NoLink
}

func (r *Router) apply(now time.Duration, grant *protocol.Grant, out *protocol.Effects) {
	destination, old := grant.Destination, r.nextHops[grant.Destination]
	r.overrides[destination] = grant.Via
	if grant.Via == r.shortest[destination] {
		delete(r.overrides, destination)
	}
	r.grantedUnder, r.reconciled = grant.Topology, grant.Topology
	r.setNextHop(now, destination, grant.Via, grant.Id, out)
	r.passMark(now, &protocol.Mark{Grant: grant.Id, Destination: destination}, old)
	r.passMark(now, &protocol.Mark{Grant: grant.Id, Destination: destination, Gaining: true}, grant.Via)
}

func (r *Router) receiveRevoke(now time.Duration, from protocol.Address, revoke *protocol.Revoke, out *protocol.Effects) {
	r.abandonMove(now, revoke.Grant, out)
	release := r.earlierDecision(revoke.Grant, revoke.Destination)
	if release == nil {
		release = &protocol.Release{Grant: revoke.Grant, Outcome: protocol.Outcome_FORGOTTEN}
		if revoke.Incarnation == r.incarnation {
			release.Outcome = protocol.Outcome_REFUSED
		}
		r.decided[revoke.Destination] = release
	}
	out.Send(r.id, from, release)
}
