package observer

import (
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
)

// stallIntervals is how many dead intervals, of a neighbour or a coordinator, may pass with no fault and no reroute
// before a run counts as stuck. Any recovery takes two or three.
const stallIntervals = 30

func (o *Observer) stallAt() time.Duration {
	if o.started() && (!o.awaitsRest() || o.nextRequestAt() != machine.Never) {
		return machine.Never
	}
	interval := o.timing.Detection()
	if o.Settings.Token == machine.TokenSlots {
		// Each pass ends with a whole lap in which nobody moves.
		interval = max(interval, o.timing.Slot()*time.Duration(o.Settings.Routers))
	}
	return o.lastProgress + stallIntervals*interval
}

// excuseLostTime keeps the time in which no router could work from counting as a stall of the network's.
func (o *Observer) excuseLostTime(now time.Duration) {
	// The machines' clock waits for a busy host, and so do the timers that a recovery needs.
	lag := max(o.controls.Lag(), o.lag)
	lost := lag - o.lag
	// It polls at least once a lease. A longer gap is a suspended process.
	if gap := now - o.ticked; gap > o.timing.Detection() && o.polling() {
		lost = gap
	}
	o.lastProgress, o.ticked, o.lag = min(o.lastProgress+lost, now), now, lag
}

// maxMovesOfAnEntry is how often one entry may move with nothing changing before a run counts as
// stuck too. Descent's passes and all of its detours together could move it about half as often.
const maxMovesOfAnEntry = 250

// movable is an entry, or an LSP.
type movable struct {
	router, destination string
	lsp                 uint64
}

// followProgress catches a run that moves for ever, which the stall timer would take for progress.
func (o *Observer) followProgress(now time.Duration, e *eventlog.Event) {
	if e.Type == eventlog.Fault || e.Type == eventlog.Heal || e.Type == eventlog.Step {
		clear(o.movesOf)
	}
	if e.Cause != eventlog.Reroute {
		return
	}
	o.lastProgress = now
	// A search that need not end by itself may spend its whole limit on one entry.
	moved, limit := movable{e.Router, e.Destination, e.LSP}, max(o.Settings.MaxMoves, o.Settings.MovesPerChange, o.Settings.WarmUp)
	if e.LSP != 0 {
		// Each set-up may move the same LSP.
		limit = len(o.Requests)
	}
	if o.movesOf[moved]++; o.movesOf[moved]-maxMovesOfAnEntry > limit {
		o.restless, o.findings.Stuck, o.done = moved, true, true
	}
}
