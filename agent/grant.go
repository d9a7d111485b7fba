package agent

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// token is the router's side of the token protocol.
type token struct {
	// fence is the highest fencing number seen. A grant must carry exactly this one.
	fence uint64
	// decided holds the newest grant that was applied or refused for each
	// destination. Grant IDs only rise, so none up to it will ever be applied.
	decided map[protocol.RouterID]*wire.Release
}

// raiseFence reports whether a fencing number is current, having made it so if it is new.
func (r *router) raiseFence(coordinator protocol.Address, fence uint64) bool {
	if fence < r.fence || wire.FenceEpoch(fence) < r.epoch {
		return false
	}
	if fence > r.fence {
		r.fence, r.call, r.answerAt, r.lastRound = fence, nil, machine.Never, 0
		r.follow(coordinator, wire.FenceEpoch(fence))
	}
	return true
}

// earlierDecision returns the answer about a grant that is past deciding, or nil.
func (r *router) earlierDecision(grant uint64, destination protocol.RouterID) *wire.Release {
	switch last := r.decided[destination]; {
	case grant > last.GetGrant():
		return nil
	case grant == last.GetGrant():
		return last
	}
	return &wire.Release{Grant: grant, Outcome: wire.Outcome_FORGOTTEN}
}

func (r *router) receiveGrant(now time.Duration, from protocol.Address, grant *wire.Grant, out *machine.Effects) {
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
		release = &wire.Release{Grant: grant.Id, Outcome: wire.Outcome_REFUSED}
		if grant.Lsp == 0 && r.canApply(grant) {
			r.apply(now, grant, out)
			release.Outcome = wire.Outcome_APPLIED
		}
		r.decided[grant.Destination] = release
	}
	out.Send(r.id, from, release)
}

func (r *router) canApply(grant *wire.Grant) bool {
	hop := r.nextHops[grant.Destination]
	return hop != protocol.NoRouter && hop != grant.Via && r.topology.Between(r.id, grant.Via) != lsdb.NoLink
}

func (r *router) apply(now time.Duration, grant *wire.Grant, out *machine.Effects) {
	destination, old := grant.Destination, r.nextHops[grant.Destination]
	r.overrides[destination] = grant.Via
	if grant.Via == r.shortest[destination] {
		delete(r.overrides, destination)
	}
	r.grantedUnder, r.reconciled = grant.Topology, grant.Topology
	r.setNextHop(now, destination, grant.Via, grant.Id, out)
	r.passMark(now, &wire.Mark{Grant: grant.Id, Destination: destination}, old)
	r.passMark(now, &wire.Mark{Grant: grant.Id, Destination: destination, Gaining: true}, grant.Via)
}

func (r *router) receiveRevoke(now time.Duration, from protocol.Address, revoke *wire.Revoke, out *machine.Effects) {
	r.abandonMove(now, revoke.Grant, out)
	release := r.earlierDecision(revoke.Grant, revoke.Destination)
	if release == nil {
		release = &wire.Release{Grant: revoke.Grant, Outcome: wire.Outcome_FORGOTTEN}
		if revoke.Incarnation == r.incarnation {
			release.Outcome = wire.Outcome_REFUSED
		}
		r.decided[revoke.Destination] = release
	}
	out.Send(r.id, from, release)
}
