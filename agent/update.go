package agent

import (
	"math"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// updates decides when changed loads are flooded: after the hold-down if some link has changed
// by enough, or else on a period. The coordinator is told the exact loads either way, since the
// ledger's safety rests on them.
type updates struct {
	advertiseAt, refreshAt time.Duration
	// measured is the loads at the end of the last hold-down, and flooded those last advertised.
	measured, flooded *wire.Loads
	floodedReserved   []wire.Rate
}

func (r *router) scheduleAdvertisement(now time.Duration) {
	r.activity++
	r.advertiseAt = min(r.advertiseAt, now+r.timing.HoldDown)
}

// isNews reports whether rates have changed by enough to be flooded at once.
func (r *router) isNews(flooded, rates []wire.Rate) bool {
	if len(flooded) != len(rates) || r.settings.UpdatePeriod > 0 {
		return len(flooded) != len(rates)
	}
	for port, rate := range rates {
		if rate != flooded[port] && math.Abs(float64(rate-flooded[port])) >= r.settings.UpdateChange*float64(flooded[port]) {
			return true
		}
	}
	return false
}

// awaitsRefresh is true while a change waits for the end of the period.
func (r *router) awaitsRefresh() bool {
	return r.settings.UpdatePeriod > 0 &&
		(!slices.Equal(r.measured.GetRates(), r.flooded.GetRates()) || !slices.Equal(r.reserved, r.floodedReserved))
}

func (r *router) advertise(now time.Duration, out *machine.Effects) {
	r.advertiseAt = machine.Never
	r.measured = &wire.Loads{Rates: make([]wire.Rate, len(r.loads)), Traffic: r.traffic}
	for port, load := range r.loads {
		r.measured.Rates[port] = capped(load)
	}
	if r.traffic != r.flooded.GetTraffic() || r.isNews(r.flooded.GetRates(), r.measured.Rates) {
		r.flooded = r.measured
	}
	report := &wire.Report{Advertisements: r.speaker.Advertise(now, r.flooded, r.advertisedOverrides(), out), Marks: r.included}
	if !r.settings.FloodsExactly() {
		report.Exact = r.measured
	}
	r.queueReport(report)
	r.included = nil
}

func (r *router) advertiseReserved(now time.Duration, out *machine.Effects) {
	r.reserveAt = machine.Never
	if r.isNews(r.floodedReserved, r.reserved) {
		r.floodedReserved = slices.Clone(r.reserved)
	}
	r.queueReport(&wire.Report{Advertisements: r.speaker.AdvertiseReserved(now, r.floodedReserved, out), Triggers: r.triggers})
	r.triggers = nil
}

// refresh floods the loads at the end of a period, changed or not.
func (r *router) refresh(now time.Duration, out *machine.Effects) {
	r.refreshAt = now + r.settings.UpdatePeriod
	if !r.running || r.measured == nil {
		return
	}
	changed := r.awaitsRefresh()
	r.flooded, r.floodedReserved = r.measured, slices.Clone(r.reserved)
	fresh := append(r.speaker.AdvertiseReserved(now, r.floodedReserved, out), r.speaker.Refresh(now, r.flooded, out))
	if changed {
		r.activity++
		r.queueReport(&wire.Report{Advertisements: fresh})
	}
}
