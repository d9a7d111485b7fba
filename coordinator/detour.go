package coordinator

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// detours leads descent out of a local minimum. One move takes a real share of traffic off a link
// at the peak, though that makes another link worse, up to the detour's ceiling. Descent
// then repairs the damage without touching that entry. If the peak does not end up lower, every
// move is undone, last round first, so the search ends at the best state that it has judged.
type detours struct {
	best            float64
	tries, failures int
	improved        bool
	// tried holds the first move of every detour so far, and pinned that of the one under way.
	tried  []entry
	pinned *entry
	// journal holds, round by round, how to undo the detour under way.
	journal [][]entry
}

// entry is a router's next hop toward a destination.
type entry struct{ router, destination, via protocol.RouterID }

func (d *domain) beginDetours() {
	d.detours = detours{best: d.exactView().Peak}
	d.nextDetour()
}

// detourCeiling is the starting peak, or a full link if that is lower and no link is overloaded now.
func (d *domain) detourCeiling(view *lsdb.View) float64 {
	if min(d.best, view.Peak) <= 1 {
		return min(d.start, 1)
	}
	return d.start
}

// purpose is that of the moves that are being granted.
func (d *domain) purpose() wire.Purpose {
	if d.call.Purpose == wire.Purpose_RELIEVE && d.pinned != nil {
		return wire.Purpose_REPAIR
	}
	return d.call.Purpose
}

func (d *domain) nextDetour() {
	d.pinned, d.journal = nil, nil
	// A detour needs a move to leave by and one to come back by.
	if d.tries++; d.failures < scoring.MaxFailures && d.tries <= scoring.MaxDetours && d.movesLeft() >= 2 {
		d.pushStages(stage{purpose: wire.Purpose_DETOUR, rounds: 1, then: (*domain).repair})
	} else {
		d.endDetours()
	}
}

func (d *domain) endDetours() {
	if d.improved {
		last := stagesOf(d.term.settings)[len(scoring.Exponents)-1]
		last.then = nil
		d.pushStages(last)
	}
}

func (d *domain) repair() {
	if d.pinned == nil {
		d.endDetours()
		return
	}
	rounds := scoring.RepairRounds
	if d.term.settings.Token == machine.TokenGlobal {
		rounds *= 10
	}
	d.pushStages(stage{exponent: 32, leastGain: scoring.RepairGain, rounds: rounds, then: (*domain).judgeDetour})
}

func (d *domain) judgeDetour() {
	peak := d.exactView().Peak
	switch {
	case peak < d.best*(1-scoring.LeastImprovement):
		d.pinned, d.journal, d.failures, d.improved = nil, nil, 0, true
		d.pushStages(stage{exponent: 32, leastGain: scoring.RepairGain, then: func(d *domain) {
			d.best = d.exactView().Peak
			d.nextDetour()
		}})
	case peak <= d.best:
		d.best = peak
		d.failures++
		d.nextDetour()
	default:
		d.failures++
		d.pinned = nil
		d.undo()
	}
}

// undo takes back the last round of the journal. Any mix of its moves made and not made
// was allowed on the way out, so it is on the way back.
func (d *domain) undo() {
	if len(d.journal) == 0 {
		d.nextDetour()
		return
	}
	d.pushStages(stage{purpose: wire.Purpose_UNDO, then: func(d *domain) {
		d.journal = d.journal[:len(d.journal)-1]
		d.undo()
	}})
}

// undoing returns what the record shows is still to be undone of the journal's last round.
func (d *domain) undoing() []entry {
	return slices.DeleteFunc(slices.Clone(d.journal[len(d.journal)-1]), func(e entry) bool {
		return d.topology.Links[d.tree(e.destination).links[e.router]].To == e.via
	})
}

// allows keeps a detour from being tried twice, from being reversed by its own repair, and
// from using up the moves that it may need to come back.
func (d *domain) allows(move entry) bool {
	switch d.call.Purpose {
	case wire.Purpose_DETOUR:
		return d.pinned == nil && !slices.Contains(d.tried, move)
	case wire.Purpose_UNDO:
		return slices.Contains(d.journal[len(d.journal)-1], move)
	default:
	}
	if d.pinned == nil {
		return true
	}
	owed := 0
	for _, round := range d.journal {
		owed += len(round)
	}
	return (move.router != d.pinned.router || move.destination != d.pinned.destination) && d.movesLeft() >= int64(owed+2)
}

// noteMove journals a granted move if a detour is under way.
func (d *domain) noteMove(move entry, firstOfRound bool) {
	if d.call.Purpose == wire.Purpose_DETOUR {
		d.pinned, d.tried = &move, append(d.tried, move)
	}
	if d.pinned == nil {
		return
	}
	if firstOfRound {
		d.journal = append(d.journal, nil)
	}
	last, from := len(d.journal)-1, d.topology.Links[d.tree(move.destination).links[move.router]].To
	d.journal[last] = append(d.journal[last], entry{move.router, move.destination, from})
}
