package coordinator

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// ledger is the reported loads, corrected for the moves granted and not yet in them.
type ledger struct {
	view      *lsdb.View
	call      *wire.Call
	algorithm machine.Algorithm
	// expected counts gains and reliefs. highest counts gains only, since a move
	// that relieves a link may be applied last, or never.
	expected, highest []wire.Rate
	// ceiling is the utilization that no link may pass.
	ceiling float64
	entries int
}

func (d *domain) openLedger(view *lsdb.View) *ledger {
	l := &ledger{
		view: view, call: d.call, algorithm: d.term.settings.Algorithm,
		expected: slices.Clone(view.Loads), highest: slices.Clone(view.Loads), ceiling: min(view.Peak, d.ceiling),
	}
	if d.call.Purpose == wire.Purpose_DETOUR || d.call.Purpose == wire.Purpose_UNDO {
		l.ceiling = d.detourCeiling(view)
	}
	for _, g := range d.term.open {
		if g.domain == d {
			// These hold the links that both paths share too: there the relief
			// may have been reported ahead of the gain that cancels it.
			l.enter(g.unreported())
		}
	}
	return l
}

func (l *ledger) enter(shift lsdb.Shift) {
	l.entries++
	shift.Apply(l.expected)
	for i, link := range shift.Gain {
		l.highest[link] += shift.Gained(i)
	}
}

// admits reports whether the moves before one have left it worth making, given its bid's score and its benefit now.
func (l *ledger) admits(route tracing, score, benefit float64) bool {
	t := l.view.Topology
	fits := t.HighestAfter(route.Shift, l.highest) <= l.ceiling
	switch purpose := l.call.Purpose; {
	case purpose == wire.Purpose_GIVE_BACK || purpose == wire.Purpose_RESTART:
		return route.isSimpler && (fits || purpose == wire.Purpose_RESTART)
	case purpose != wire.Purpose_RELIEVE:
		return fits
	case l.algorithm == machine.Custom:
		// Only the router can score such a move, so it stands only if no other has touched its links.
		return !slices.ContainsFunc(slices.Concat(route.Gain, route.Lose), func(link lsdb.LinkID) bool {
			return l.expected[link] != l.view.Loads[link] || l.highest[link] != l.view.Loads[link]
		})
	case l.algorithm != machine.Descent:
		// The papers' rule takes a move however bad, so only other moves can spoil it.
		after := max(t.Highest(route.Gain, l.expected, route.Rate), t.Highest(route.whole.Gain[len(route.Gain):], l.expected, 0))
		return l.entries == 0 || t.Highest(route.Lose, l.expected, 0) >= l.view.Peak && after <= -score
	}
	return fits && benefit >= score/2 && benefit > scoring.LeastGain(len(t.Members))/2
}

func (l *ledger) benefit(route tracing) float64 {
	return l.view.Topology.Benefit(route.Shift, l.expected, l.view.Peak, l.call.Exponent)
}
