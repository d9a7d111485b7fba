package coordinator

import (
	"cmp"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// reconciliation scans the members until two scans in a row find all of them
// idle, on the coordinator's own view, and with nothing done in between. Then no
// rate, advertisement or withdrawal is still on its way. While the traffic drifts,
// only links and tables need to be at rest, which is enough to rule out loops.
type reconciliation struct {
	survey *wire.Survey
	// scanned is the view at the start of the scan.
	scanned    uint64
	activities map[protocol.RouterID]uint64
	// steady is true while every answer to this scan repeats the one before.
	steady bool
	// dissent is true if some member's view was not the coordinator's, or its epoch not that of the others.
	dissent bool
	epoch   uint64
}

// beginReconciliation forgets the scans so far, and whoever has yet to answer a survey or a call.
func (d *domain) beginReconciliation() {
	d.phase, d.waiting, d.steady, d.activities = reconciling, reliable.Set{}, false, nil
}

func (d *domain) receiveState(from protocol.RouterID, state *wire.State) {
	if d.phase != reconciling || state.Scan != d.survey.GetScan() || !d.waiting.Remove(from) {
		return
	}
	d.epoch = cmp.Or(d.epoch, state.Epoch)
	last, known := d.activities[from]
	d.activities[from], d.shortest[from] = state.Activity, state.Shortest
	d.steady = d.steady && known && last == state.Activity
	d.dissent = d.dissent || state.Epoch != d.epoch || state.View != d.scanned || !d.survey.Drifting && state.Traffic != d.term.traffic[from].GetSerial()
}

func (d *domain) tickReconciliation(now time.Duration, out *machine.Effects) {
	if d.waiting.Len() > 0 {
		if now >= d.wakeAt {
			d.term.revokeOrphans(d, out)
			d.ask(now, d.survey, out)
		}
		return
	}
	unchanged := d.digestFor(d.isDrifting()) == d.scanned
	if d.steady && unchanged && (d.dissent || d.term.hasOrphans(d)) {
		// Another scan would find the same, until a lost message is repeated.
		if now < d.wakeAt {
			return
		}
	} else if d.steady && unchanged {
		d.finishReconciliation(now, out)
		return
	}
	if d.activities == nil {
		d.activities = map[protocol.RouterID]uint64{}
	}
	d.survey = &wire.Survey{Fence: d.fence, Scan: d.survey.GetScan() + 1, Drifting: d.isDrifting()}
	d.scanned, d.steady, d.dissent, d.epoch = d.digestFor(d.isDrifting()), true, false, 0
	d.term.revokeOrphans(d, out)
	d.askAll(now, d.survey, out)
}

func (d *domain) finishReconciliation(now time.Duration, out *machine.Effects) {
	isFirst := d.trees == nil
	d.reconciled, d.trees = d.term.database.View(d.topology), map[protocol.RouterID]*tree{}
	event := machine.Event{Type: machine.EventReconciled, Members: d.topology.Members, Epoch: d.term.epoch}
	for _, member := range d.topology.Members {
		if event.Generations = append(event.Generations, d.topology.Generation(member)); !d.isDrifting() {
			event.Serials = append(event.Serials, d.term.traffic[member].GetSerial())
		}
	}
	out.Log(event)
	if !d.isDrifting() {
		d.unsteadySince = machine.Never
	}
	d.renewAllowance()
	if isFirst || !d.hasDrifted || !d.followsDriftCalmly() {
		d.startSearch()
		d.planSearch()
	} else {
		d.followDrift(0)
	}
	// Earlier bids rest on other traffic.
	d.start, d.firstRound, d.hasDrifted, d.remembered = d.exactView().Peak, d.round+1, d.isDrifting(), false
	clear(d.bids)
	d.nextRound(now, out)
}

// isOverstretched is the RSNE paper's test for a restart from shortest paths.
func (d *domain) isOverstretched() bool {
	limit, shortest := d.term.settings.RestartStretch, 0.0
	for _, member := range d.topology.Members {
		shortest += d.shortest[member]
	}
	// A limit of 1 restarts at every change, even where the overrides are as short as can be.
	return limit == 1 || limit > 1 && d.exactView().Haul() > limit*shortest
}
