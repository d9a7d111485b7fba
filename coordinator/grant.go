package coordinator

import (
	"cmp"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

type grantState int

const (
	// unsent waits for the store.
	unsent grantState = iota
	// leased is sent, and holds up the next round.
	leased
	// expired holds up only its own destination, and keeps its ledger entry.
	expired
	// orphaned outlived its domain or its coordinator. It holds up the
	// reconciliation of whichever domain its router joins.
	orphaned
)

// grant is an open entry of the ledger.
type grant struct {
	*wire.LedgerEntry
	state  grantState
	domain *domain
	round  uint64
	rate   wire.Rate
	// applied is true once the router has confirmed it. Until then it is in doubt.
	applied bool
	// tracing keeps only the ways whose marks have not been reported yet.
	tracing
	resendAt, leaseEnd time.Duration
}

func (t *term) grant(d *domain, o offer, route tracing) {
	t.lastGrant++
	t.spend(d.allowanceKey(), 1)
	d.open++
	d.tree(o.move.Destination).lock(d.round, o.router, &route)
	message := &wire.Grant{Id: t.lastGrant, Fence: d.fence, Topology: d.topology.Digest, Destination: o.move.Destination, Via: o.move.Gain[0], Hops: o.move.Hops, Purpose: d.purpose()}
	if o.move.Lsp != 0 {
		message.Lsp, message.Instance, message.Path = o.move.Lsp, o.move.Instance, o.move.Gain
	}
	t.open = append(t.open, &grant{
		LedgerEntry: &wire.LedgerEntry{
			Grant:  message,
			Router: o.router, Incarnation: d.topology.Incarnation(o.router), Allowance: d.allowanceKey(),
		},
		domain: d, round: d.round, rate: o.move.Rate, resendAt: machine.Never,
		tracing: route,
	})
}

// sendRecorded sends the grants that the store is now known to hold.
func (t *term) sendRecorded(now time.Duration, through uint64, out *machine.Effects) {
	t.lastRecorded = through
	for _, g := range t.open {
		if g.state != unsent || g.Grant.Id > through {
			continue
		}
		g.state, g.resendAt, g.leaseEnd = leased, now+t.timing.Retry, now+t.timing.Lease
		out.Log(machine.Event{
			Type: machine.EventGrant, Grant: g.Grant.Id, Router: g.Router, Destination: g.Grant.Destination,
			To: g.Grant.Via, Rate: g.rate, Epoch: t.epoch, Round: g.round, LSP: g.Grant.Lsp, Purpose: g.Grant.Purpose,
			ToSplit: lsdb.EntryOf(g.Grant.Hops, g.Grant.Via).IfSplit(),
		})
		out.Send(t.address, g.Router, g.Grant)
	}
}

func (t *term) tickGrants(now time.Duration, out *machine.Effects) {
	for _, g := range t.open {
		if now < g.resendAt {
			continue
		}
		g.resendAt = now + t.timing.Retry
		if g.state == leased && now >= g.leaseEnd {
			// The holder may wake and apply the grant at any time, so its
			// destination stays locked.
			g.state = expired
			out.Log(machine.Event{Type: machine.EventDoubt, Grant: g.Grant.Id})
		}
		switch {
		case g.applied:
		case g.state == leased:
			out.Send(t.address, g.Router, g.Grant)
		default:
			t.revoke(g, out)
		}
	}
}

func (t *term) revoke(g *grant, out *machine.Effects) {
	out.Send(t.address, g.Router, &wire.Revoke{Grant: g.Grant.Id, Destination: g.Grant.Destination, Incarnation: g.Incarnation})
}

func (t *term) placeOf(id uint64) (int, bool) {
	return slices.BinarySearchFunc(t.open, id, func(g *grant, id uint64) int { return cmp.Compare(g.Grant.Id, id) })
}

func (t *term) find(id uint64) *grant {
	if i, ok := t.placeOf(id); ok {
		return t.open[i]
	}
	return nil
}

func (t *term) receiveRelease(from protocol.RouterID, release *wire.Release, out *machine.Effects) {
	g := t.find(release.Grant)
	if g == nil || g.Router != from || g.applied {
		return
	}
	g.applied = release.Outcome == wire.Outcome_APPLIED
	switch {
	case g.state == orphaned || release.Outcome == wire.Outcome_REFUSED:
		t.retire(g, release.Outcome, out)
	case g.applied:
		t.retireIfReported(g, out)
	case t.settings.Token == machine.TokenNone:
		t.retire(g, release.Outcome, out)
	}
	// Otherwise the router has restarted, and its rates are unknown. The change of
	// topology that is on its way will orphan the grant.
}

func (t *term) receiveMark(from protocol.RouterID, mark wire.Mark, out *machine.Effects) {
	g := t.find(mark.Grant)
	if g == nil || g.domain == nil {
		return
	}
	ways := g.ways[0]
	if mark.Gaining {
		ways = g.ways[1]
	}
	if left, awaited := ways[from]; awaited && left == mark.Paths {
		delete(ways, from)
	} else if awaited {
		ways[from] -= mark.Paths
	}
	g.applied = g.applied || from == g.Router
	t.retireIfReported(g, out)
}

// unreported is the part of a move that the reported loads may not include yet.
func (g *grant) unreported() lsdb.Shift {
	awaited := func(links []lsdb.LinkID, shares []float64, ways map[protocol.RouterID]uint64) (keptLinks []lsdb.LinkID, keptShares []float64) {
		for i, link := range links {
			if _, ok := ways[g.domain.topology.Links[link].From]; ok {
				if keptLinks = append(keptLinks, link); shares != nil {
					keptShares = append(keptShares, shares[i])
				}
			}
		}
		return keptLinks, keptShares
	}
	shift := lsdb.Shift{Rate: g.Rate}
	shift.Lose, shift.LoseShares = awaited(g.whole.Lose, g.whole.LoseShares, g.ways[0])
	shift.Gain, shift.GainShares = awaited(g.whole.Gain, g.whole.GainShares, g.ways[1])
	return shift
}

func (t *term) retireIfReported(g *grant, out *machine.Effects) {
	if g.applied && len(g.ways[0])+len(g.ways[1]) == 0 {
		t.retire(g, wire.Outcome_APPLIED, out)
	}
}

func (t *term) retire(g *grant, outcome wire.Outcome, out *machine.Effects) {
	t.close(g, outcome)
	out.Log(machine.Event{Type: machine.EventRetire, Grant: g.Grant.Id, Outcome: outcome})
}

func (t *term) close(g *grant, outcome wire.Outcome) {
	t.activity++
	if i, ok := t.placeOf(g.Grant.Id); ok {
		t.open = slices.Delete(t.open, i, i+1)
	}
	if outcome == wire.Outcome_REFUSED {
		t.spend(g.Allowance, -1)
	}
	if d := g.domain; d != nil {
		d.open--
		record := d.tree(g.Grant.Destination)
		record.unlock()
		if outcome == wire.Outcome_APPLIED && g.Grant.Lsp == 0 {
			if entry := lsdb.EntryOf(g.Grant.Hops, g.Grant.Via); record.graph == nil {
				record.links[g.Router] = d.topology.Between(g.Router, g.Grant.Via)
			} else if d.topology.Admits(g.Router, entry) {
				d.topology.SetEntry(record.graph, g.Router, entry)
			}
			record.version = d.round + 1
			g.Apply(d.expected)
		}
	}
}

// orphan parts a grant from a domain that has ended. Reconciliation will see to its loads.
func (t *term) orphan(g *grant, out *machine.Effects) {
	wasSent := g.state != unsent
	g.state, g.domain, g.resendAt = orphaned, nil, machine.Never
	if !wasSent {
		// No router may hear its ID, even in a Revoke: if the store does not hold
		// it, the next coordinator will use that ID again.
		t.close(g, wire.Outcome_REFUSED)
	} else if g.applied {
		t.retire(g, wire.Outcome_APPLIED, out)
	}
}

func (t *term) isOrphanIn(d *domain, g *grant) bool {
	return g.state == orphaned && t.domainOf[g.Router] == d
}

func (t *term) hasOrphans(d *domain) bool {
	return slices.ContainsFunc(t.open, func(g *grant) bool { return t.isOrphanIn(d, g) })
}

func (t *term) revokeOrphans(d *domain, out *machine.Effects) {
	for _, g := range t.open {
		if t.isOrphanIn(d, g) {
			t.revoke(g, out)
		}
	}
}
