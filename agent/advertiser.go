package agent

import (
	"math"
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent/internal/lsp"
	"github.com/spillway-te/spillway/agent/internal/meter"
	"github.com/spillway-te/spillway/agent/internal/node"
	"github.com/spillway-te/spillway/agent/internal/table"
	"github.com/spillway-te/spillway/agent/internal/token"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// advertiser decides when changed loads are flooded: after the hold-down if some link has changed
// by enough, or else on a period. The coordinator is told the exact loads either way, since the
// ledger's safety rests on them.
type advertiser struct {
	node  *node.Node
	table *table.Table
	meter *meter.Meter
	lsr   *lsp.LSR
	token token.Client

	advertiseAt, reserveAt, refreshAt time.Duration
	// activity lets a poller tell "idle twice" from "idle all along". routingActivity leaves out the traffic.
	activity, routingActivity uint64
	// routingPending is true while a change of links or overrides waits for the hold-down.
	routingPending bool
	// unfloodedMove is true while the flooded loads lack a grant that the measured ones include.
	unfloodedMove bool
	// hasTraffic is true once loads have been flooded that include the router's own traffic.
	hasTraffic bool
	// measured is the loads at the end of the last hold-down, and flooded those last advertised.
	measured, flooded *wire.Loads
	floodedReserved   []wire.Rate
}

// changed starts the hold-down, unless it is running.
func (a *advertiser) changed(now time.Duration) {
	a.activity++
	a.advertiseAt = min(a.advertiseAt, now+a.node.Timing.HoldDown)
}

// marked ends the hold-down early by the time that a move's rates took to get here. So all routers
// advertise one round's changes at the same moment, with no common clock, and they share batches.
func (a *advertiser) marked(now, age time.Duration) {
	a.activity++
	a.advertiseAt = min(a.advertiseAt, now+a.node.Timing.HoldDown-min(age, a.node.Timing.Spread))
}

// isNews reports whether rates have changed by enough to be flooded at once.
func (a *advertiser) isNews(flooded, rates []wire.Rate) bool {
	if len(flooded) != len(rates) || a.node.Settings.UpdatePeriod > 0 {
		return len(flooded) != len(rates)
	}
	for port, rate := range rates {
		if rate != flooded[port] && math.Abs(float64(rate-flooded[port])) >= a.node.Settings.UpdateChange*float64(flooded[port]) {
			return true
		}
	}
	return false
}

// awaitsRefresh is true while a change waits for the end of the period.
func (a *advertiser) awaitsRefresh() bool {
	return a.loadsAwaitRefresh() || a.node.Settings.UpdatePeriod > 0 && !slices.Equal(a.lsr.Reserved(), a.floodedReserved)
}

// loadsAwaitRefresh leaves out the reservations, which may never hold still.
func (a *advertiser) loadsAwaitRefresh() bool {
	return a.node.Settings.UpdatePeriod > 0 && !slices.Equal(a.measured.GetRates(), a.flooded.GetRates())
}

func (a *advertiser) advertise(now time.Duration, out *machine.Effects) {
	a.advertiseAt, a.routingPending = machine.Never, false
	a.measured = a.meter.Loads()
	progress, hasProgressed := a.token.Progress(a.flooded.GetProgress())
	isFirst := !a.hasTraffic && a.meter.Traffic() != nil
	a.measured.Progress = progress
	if a.hasTraffic = a.hasTraffic || isFirst; isFirst || hasProgressed || a.isNews(a.flooded.GetRates(), a.measured.Rates) {
		a.flooded = a.measured
	}
	loads := a.flooded
	// Until there is traffic there are no loads to speak of, unless an earlier incarnation has spoken of them.
	if !a.hasTraffic && a.node.Incarnation == 1 {
		loads = nil
	} else if opensEra := progress.GetEra() != 0 && !progress.GetOpen(); a.node.Settings.RoundsLoads() && !opensEra {
		// The path token's ceiling is the peak of the loads that open an era, so those stay exact.
		loads = loads.Coarse()
	}
	report := &wire.Report{Advertisements: a.node.Speaker.Advertise(now, loads, a.table.Overrides(), out), Marks: a.meter.TakeMarks()}
	a.unfloodedMove = (a.unfloodedMove || len(report.Marks) > 0) && a.loadsAwaitRefresh()
	if !a.node.Settings.FloodsExactly() {
		report.Exact = a.measured
	}
	a.token.Advertised(report)
}

func (a *advertiser) advertiseReserved(now time.Duration, out *machine.Effects) {
	a.reserveAt = machine.Never
	if a.isNews(a.floodedReserved, a.lsr.Reserved()) {
		a.floodedReserved = slices.Clone(a.lsr.Reserved())
	}
	a.token.Advertised(&wire.Report{Advertisements: a.node.Speaker.AdvertiseReserved(now, a.floodedReserved, out), Triggers: a.lsr.TakeTriggers()})
}

// refresh floods the loads at the end of a period, changed or not.
func (a *advertiser) refresh(now time.Duration, out *machine.Effects) {
	a.refreshAt = now + a.node.Settings.UpdatePeriod
	if !a.node.Running || a.measured == nil {
		return
	}
	changed := a.awaitsRefresh()
	a.unfloodedMove = false
	a.flooded, a.floodedReserved = a.measured, slices.Clone(a.lsr.Reserved())
	fresh := append(a.node.Speaker.AdvertiseReserved(now, a.floodedReserved, out), a.node.Speaker.Refresh(now, a.flooded, out))
	if changed {
		a.activity++
		a.token.Advertised(&wire.Report{Advertisements: fresh})
	}
}
