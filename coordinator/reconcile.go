package coordinator

import (
	"math"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// reconciliation scans the members until two scans in a row find all of them
// idle, on the coordinator's own view, and with nothing done in between. Then no
// rate, advertisement or withdrawal is still on its way.
type reconciliation struct {
	scan uint64
	// scanned is the view at the start of the scan.
	scanned    uint64
	activities map[protocol.RouterID]uint64
	// steady is true while every answer to this scan repeats the one before.
	steady bool
	// dissent is true if some member's view was not the coordinator's.
	dissent bool
	// shortest holds each member's haul on shortest paths, if stretch is watched.
	shortest map[protocol.RouterID]float64
}

func (d *domain) receiveState(from protocol.RouterID, state *wire.State) {
	if d.phase != reconciling || state.Scan != d.scan || !d.waiting.Remove(from) {
		return
	}
	last, known := d.activities[from]
	d.activities[from], d.shortest[from] = state.Activity, state.Shortest
	d.steady = d.steady && known && last == state.Activity
	d.dissent = d.dissent || state.View != d.scanned
}

func (d *domain) tickReconciliation(now time.Duration, out *machine.Effects) {
	if d.waiting.Len() > 0 {
		if now >= d.wakeAt {
			d.term.revokeOrphans(d, out)
			d.ask(now, &wire.Survey{Fence: d.fence, Scan: d.scan}, out)
		}
		return
	}
	unchanged := d.viewDigest() == d.scanned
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
		d.activities, d.shortest = map[protocol.RouterID]uint64{}, map[protocol.RouterID]float64{}
	}
	d.scan++
	d.scanned, d.steady, d.dissent = d.viewDigest(), true, false
	d.term.revokeOrphans(d, out)
	d.askAll(now, &wire.Survey{Fence: d.fence, Scan: d.scan}, out)
}

func (d *domain) finishReconciliation(now time.Duration, out *machine.Effects) {
	d.reconciled, d.trees = d.term.database.View(d.topology), map[protocol.RouterID]*tree{}
	event := machine.Event{Type: machine.EventReconciled, Members: d.topology.Members, Traffic: d.traffic, Epoch: d.term.epoch}
	for _, member := range d.topology.Members {
		event.Generations = append(event.Generations, d.topology.Generation(member))
	}
	out.Log(event)
	d.auction = auction{round: d.round, bids: map[protocol.RouterID]*wire.Bid{}, start: d.exactView().Peak, budget: math.MaxInt64}
	d.planSearch()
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
