package coordinator

import (
	"slices"

	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
)

// ledger is the reported loads, corrected for the moves granted and not yet in them.
type ledger struct {
	view      *linkstate.View
	call      *protocol.Call
	algorithm protocol.Algorithm
	// expected counts gains and reliefs. highest counts gains only, since a move
	// that relieves a link may be applied last, or never.
	expected, highest []protocol.Rate
	// ceiling is the utilization that no link may pass.
	ceiling float64
}

func (d *domain) openLedger(view *linkstate.View) *ledger {
	l := &ledger{
		view: view, call: d.call, algorithm: d.term.settings.Algorithm,
		expected: slices.Clone(view.Loads), highest: slices.Clone(view.Loads), ceiling: min(view.Peak, d.ceiling),
	}
	for _, g := range d.term.open {
		if g.domain == d {
			// These hold the links that both paths share too: there the relief
			// may have been reported ahead of the gain that cancels it.
			l.enter(g.unreported)
		}
	}
	return l
}

func (l *ledger) enter(shift linkstate.Shift) {
	for _, link := range shift.Gain {
		l.expected[link] += shift.Rate
		l.highest[link] += shift.Rate
	}
	for _, link := range shift.Lose {
		l.expected[link] = max(l.expected[link]-shift.Rate, 0)
	}
}

// admits scores a move again, and reports whether the moves before it have left it worth making.
func (l *ledger) admits(route detour, score float64) bool {
	t := l.view.Topology
	if l.call.GiveBack {
		shortest := t.ShortestTree(t.Links[route.to[len(route.to)-1]].To)[t.Links[route.Gain[0]].From]
		return route.Gain[0] == shortest && (l.call.Restart || t.Highest(route.Gain, l.highest, route.Rate) <= l.ceiling)
	}
	if l.algorithm != protocol.Descent {
		after := max(t.Highest(route.Gain, l.expected, route.Rate), t.Highest(route.to[len(route.Gain):], l.expected, 0))
		return t.Highest(route.Lose, l.expected, 0) >= l.view.Peak && after <= -score
	}
	if t.Highest(route.Gain, l.highest, route.Rate) > l.ceiling {
		return false
	}
	benefit := t.Benefit(route.Shift, l.expected, l.view.Peak, l.call.Exponent)
	return benefit >= score/2 && benefit > protocol.MinGain/2
}
