package pathtoken

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent/internal/lsp"
	"github.com/spillway-te/spillway/agent/internal/search"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// lspMover is DYLBA at an ingress router. It needs no probe: an LSP has one owner, and its set-up reserves each link of the new path.
type lspMover struct {
	// reservations is the view that was last looked at.
	reservations       *lsdb.View
	reservationsDigest uint64
	// congested holds the links, as pairs of routers, that set-ups have since left congested.
	congested [][2]protocol.RouterID
	relieveAt time.Duration
	// movedAside holds the LSPs that have made their one move to a path that was no cooler.
	movedAside map[uint64]bool
}

func (c *client) tickLSPs(now time.Duration, out *machine.Effects) {
	if c.node.Settings.Algorithm != machine.DYLBA {
		return
	}
	if digest := c.node.Database.FullDigest(c.node.Topology); digest != c.reservationsDigest {
		c.reservationsDigest = digest
		c.noticeCongestion(now)
	}
	if now >= c.relieveAt {
		c.relieve(now, out)
	}
}

func (c *client) isCongested(view *lsdb.View, link lsdb.LinkID) bool {
	return link != lsdb.NoLink && search.Reaches(view.Utilization[link], search.Threshold(c.node.Settings, view))
}

// noticeCongestion waits at random, so that an ingress that hears of another's move in time can do without its own.
func (c *client) noticeCongestion(now time.Duration) {
	before, view := c.reservations, c.node.View()
	if c.reservations = view; before == nil || before.Topology.Digest != view.Topology.Digest || !c.router.HasOwnLSPs() {
		return
	}
	for id, link := range view.Topology.Links {
		if ends := [2]protocol.RouterID{link.From, link.To}; view.Loads[id] > before.Loads[id] && c.isCongested(view, lsdb.LinkID(id)) && !slices.Contains(c.congested, ends) {
			c.congested = append(c.congested, ends)
		}
	}
	if len(c.congested) > 0 && c.relieveAt == machine.Never {
		c.relieveAt = now + c.draw(4*c.node.Timing.News)
	}
}

// relieve moves one LSP off the links that are still congested. No arbiter picks the least bad move of
// all, and a move can congest another link in turn, so it must leave the new path cooler than the link that it relieves.
// The paper's examples move to a path that is just as hot. Each LSP may do that once, so the moves still end.
//
// The view may be stale, and all who share it would swing from link to link together. So the set-up, which reads exact loads, may find the
// new path only halfway from what the view expects to the link relieved: what others have added there, they may have taken off that link.
func (c *client) relieve(now time.Duration, out *machine.Effects) {
	view, congested := c.node.View(), c.congested
	c.congested, c.relieveAt = nil, machine.Never
	var best *wire.Move
	var ceiling float64
	var isAside bool
	for _, ends := range congested {
		if link := view.Topology.Between(ends[0], ends[1]); c.isCongested(view, link) {
			for _, move := range c.router.Moves(&wire.Call{Salt: c.node.Settings.Seed, Trigger: &wire.Trigger{Tails: ends[:1], Heads: ends[1:]}}) {
				isCooler := -move.Score < view.Utilization[link]
				if (isCooler || -move.Score < view.Utilization[link]+lsp.MostHopCost && !c.movedAside[move.Lsp]) && (best == nil || move.Score > best.Score) {
					best, ceiling, isAside = move, (view.Utilization[link]-move.Score)/2, !isCooler
				}
			}
		}
	}
	if best == nil {
		return
	}
	if isAside {
		c.movedAside[best.Lsp] = true
	}
	grant := &wire.Grant{Id: c.nextGrant(), Destination: best.Destination, Via: best.Gain[0], Lsp: best.Lsp, Instance: best.Instance, Path: best.Gain}
	c.node.Log(out, machine.Event{Type: machine.EventGrant, Grant: grant.Id, Destination: grant.Destination, To: grant.Via, Rate: best.Rate, LSP: grant.Lsp})
	if !c.router.MoveLSP(now, grant, ceiling, out) {
		c.MoveEnded(grant, wire.Outcome_REFUSED, out)
	}
}

func (c *client) MoveEnded(grant *wire.Grant, outcome wire.Outcome, out *machine.Effects) {
	c.node.Log(out, machine.Event{Type: machine.EventRetire, Grant: grant.Id, Outcome: outcome})
}
