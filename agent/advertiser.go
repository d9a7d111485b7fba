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
	// activity lets a poller tell "idle twice" from "idle all along".
	activity uint64
	// measured is the loads at the end of the last hold-down, and flooded those last advertised.
	measured, flooded *wire.Loads
	floodedReserved   []wire.Rate
}

// Changed starts the hold-down, unless it is running.
func (a *advertiser) Changed(now time.Duration) {
	a.activity++
	a.advertiseAt = min(a.advertiseAt, now+a.node.Timing.HoldDown)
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
	a.advertiseAt = machine.Never
	a.measured = a.meter.Loads()
	if a.measured.Traffic != a.flooded.GetTraffic() || a.isNews(a.flooded.GetRates(), a.measured.Rates) {
		a.flooded = a.measured
	}
	report := &wire.Report{Advertisements: a.node.Speaker.Advertise(now, a.flooded, a.table.Overrides(), out), Marks: a.meter.TakeMarks()}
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
	a.flooded, a.floodedReserved = a.measured, slices.Clone(a.lsr.Reserved())
	fresh := append(a.node.Speaker.AdvertiseReserved(now, a.floodedReserved, out), a.node.Speaker.Refresh(now, a.flooded, out))
	if changed {
		a.activity++
		a.token.Advertised(&wire.Report{Advertisements: fresh})
	}
}
