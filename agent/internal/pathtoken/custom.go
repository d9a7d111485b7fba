package pathtoken

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// allowance ends a user's search, which has no passes and need not end by itself. No one counts the moves of all routers, so each has its own.
type allowance struct {
	// spent counts the router's moves on the topology and the traffic that spentOn names.
	spent   int
	spentOn uint64
	// isOutOfMoves is true if the search had another on the last view.
	isOutOfMoves bool
}

func (a *allowance) renew(era uint64) {
	if era != a.spentOn {
		*a = allowance{spentOn: era}
	}
}

func (c *client) isCustom() bool { return c.node.Settings.Algorithm == machine.Custom }

// tryCustomMove asks the search again on every new view, so the run ends only when no router has a move on the last.
func (c *client) tryCustomMove(now time.Duration, out *machine.Effects) {
	if c.spent < c.node.Settings.MovesPerChange {
		c.tryAMove(now, out)
	} else {
		c.isOutOfMoves = len(c.moves()) > 0
	}
}

// viewDigest changes with whatever the router should think again on. A user's search is shown what LSPs have reserved, too.
func (c *client) viewDigest() uint64 {
	if c.isCustom() {
		return c.node.Database.FullDigest(c.node.Topology)
	}
	return c.node.ViewDigest(false)
}

// OutOfMoves implements token.Client.
func (c *client) OutOfMoves() bool { return c.isOutOfMoves }

// isUndisturbed takes the place of scoring a move again, which only the user's search could do. The move stands
// if no other is under way on its links, and their loads are still near those that it was chosen on.
func (c *client) isUndisturbed(a *attempt, answer *wire.Probe) bool {
	// A change of weights moves only part of the entry's flow.
	var moved wire.Rate
	for i := range a.shift.Gain {
		moved = max(moved, a.shift.Gained(i))
	}
	if !c.isOpen {
		// Drifting loads never hold that still, so no small move would stand.
		moved = a.shift.Rate
	}
	for _, r := range answer.Readings {
		// Under the other rules of update, a view is meant to be stale.
		if link := a.view.Topology.Between(r.From, r.To); link != lsdb.NoLink && c.node.Settings.FloodsAtOnce() {
			if change := r.Load - a.view.Loads[link]; max(change, -change) > moved/2 {
				return false
			}
		}
	}
	return !answer.Contended
}
