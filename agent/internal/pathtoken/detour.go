package pathtoken

import (
	"cmp"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// maxFailures is how many detours in a row may fail to pay. Moves that no arbiter has ranked end in worse minima, so it is twice the coordinator's.
const maxFailures = 2 * scoring.MaxFailures

// detourPasses lead out of a local minimum once. All routers flood how bad their least bad move off the
// peak would be, and the lowest bidder makes it. The damage is repaired, or else all is undone.
var detourPasses = []pass{
	{kind: bidding}, {kind: leaving}, {kind: repairing, exponent: 32, leastGain: scoring.RepairGain}, {kind: undoing}, {kind: relieving, exponent: 128},
}

// detours is one router's part in those of a search.
type detours struct {
	// bid is the utilization that this router's detour would lead to, and zero if it has none.
	bid float64
	// before is the peak before the detour under way, and best the lowest before any.
	before, best float64
	failures     int
	// tried holds this router's detours so far. If pinned, the last is under way, and its repair must leave it alone.
	tried    []*wire.Move
	isPinned bool
	// journal has the hop that each entry had before the detour under way changed it.
	journal []*wire.Entry
}

// detourLimit is the era's ceiling, or a full link if that is lower and no link is sure to be overloaded.
func (c *client) detourLimit() float64 {
	if c.before <= 1 || c.node.Settings.RoundsLoads() && c.before <= 1+wire.RoundingError {
		return min(c.ceiling, 1)
	}
	return c.ceiling
}

func (c *client) allows(move *wire.Move) bool {
	switch c.current().kind {
	case bidding, leaving:
		return -move.Score <= c.detourLimit() && !slices.ContainsFunc(c.tried, func(m *wire.Move) bool { return m.Destination == move.Destination && m.Gain[0] == move.Gain[0] })
	case repairing:
		return !c.isPinned || move.Destination != c.tried[len(c.tried)-1].Destination
	default:
		return true
	}
}

// noteMove is told of a move as its probe sets out.
func (c *client) noteMove(move *wire.Move) {
	kind := c.current().kind
	if kind == leaving {
		c.tried, c.isPinned = append(c.tried, move), true
	}
	if (kind == leaving || kind == repairing) && !slices.ContainsFunc(c.journal, func(e *wire.Entry) bool { return e.Destination == move.Destination }) {
		c.journal = append(c.journal, &wire.Entry{Router: c.node.ID, Destination: move.Destination, Via: c.router.Entry(move.Destination).Heaviest()})
	}
}

func (c *client) placeBid(now time.Duration) {
	if c.finished > c.pass {
		return
	}
	if !c.isOpen || c.failures >= maxFailures {
		// Judging a detour takes loads that hold still.
		c.skipToGivingBack(now)
		return
	}
	c.bid, c.before, c.isPinned, c.journal = 0, c.node.View().Peak, false, nil
	c.best = min(cmp.Or(c.best, c.before), c.before)
	if moves := c.moves(); len(moves) > 0 {
		c.bid = -moves[0].Score
	}
	c.finished = c.pass + 1
	c.router.ProgressChanged(now)
}

// isBidding is true from a router's bid until it hears that the detour has been made. It makes no other move meanwhile.
func (c *client) isBidding() bool {
	return c.isSearching() && (c.current().kind == bidding && c.finished > c.pass || c.current().kind == leaving)
}

// leave makes the detour if this router has the lowest bid. Like an era, it waits for the loads to be exact.
func (c *client) leave(now time.Duration, members []*wire.Progress, out *machine.Effects) {
	winner, imbalance := -1, uint64(0)
	for i, p := range members {
		if imbalance += p.Imbalance; p.Bid > 0 && (winner < 0 || p.Bid < members[winner].Bid) {
			winner = i
		}
	}
	switch {
	case winner < 0 || !c.isOpen:
		c.skipToGivingBack(now)
	case c.node.Topology.Members[winner] != c.node.ID:
	case c.isPinned:
		c.announce(now, c.pass+1)
	case imbalance == 0:
		if c.before = c.node.View().Peak; !c.tryAMove(now, out) {
			c.announce(now, c.pass+1)
		}
	}
}

// judgeDetour comes after the repair, and reports whether the detour may stay.
func (c *client) judgeDetour() bool {
	peak := c.node.View().Peak
	if c.failures++; peak < c.best*(1-scoring.LeastImprovement) {
		c.failures = 0
	}
	return peak <= c.before
}

// owesUndo is true while an entry has yet to go back. It may have to wait for other routers' to go first.
func (c *client) owesUndo() bool {
	return c.current().kind == undoing && slices.ContainsFunc(c.journal, func(e *wire.Entry) bool { return c.router.Entry(e.Destination).Heaviest() != e.Via })
}
