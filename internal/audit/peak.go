package audit

import (
	"math"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// Peak is the highest utilization now.
func (a *Auditor) Peak() float64 {
	// Bookings change without a word to hottest.
	if a.hottest != none && !a.input.LSPs {
		return max(a.Utilization(int(a.hottest)), 0)
	}
	peak := 0.0
	for id := range a.links {
		if utilization := a.Utilization(id); utilization > peak {
			peak, a.hottest = utilization, int32(id)
		}
	}
	return peak
}

// peakOf is the highest utilization that the tables of a group cause.
func (a *Auditor) peakOf(g *group) (peak float64) {
	for id, link := range a.links {
		if a.groupOf[link.From] == g {
			peak = max(peak, a.loads[id]/link.Capacity)
		}
	}
	return peak
}

// followPeak keeps the lowest peak and, for a run with LSPs, the highest.
func (a *Auditor) followPeak() {
	if a.tracking && a.looping == 0 {
		peak := a.Peak()
		a.report.Best = min(a.report.Best, peak)
		a.followApproach(peak)
	}
	if totals := a.report.LSPs; totals != nil {
		for id, link := range a.links {
			if a.Utilization(id) > totals.Peak {
				totals.Peak = max(totals.Peak, (a.loads[id]+a.soundlyBookedAtMost(int32(id)))/link.Capacity)
			}
		}
	}
}

// best is for the end of a step or a run, once the paths are measured. The present peak is no
// achievement if traffic is being lost, and counts only for want of any other.
func (a *Auditor) best() float64 {
	if a.report.Undelivered.Demands > 0 && !math.IsInf(a.report.Best, 1) {
		return a.report.Best
	}
	return min(a.report.Best, a.Peak())
}

// forgetBest drops a best peak that belongs to another topology or other traffic.
func (a *Auditor) forgetBest() { a.report.Best, a.lows, a.tracking = math.Inf(1), nil, false }

// checkCeiling is the third promise, for each connected part from its last reconciliation on.
// A detour must also not overload a part that had room.
func (a *Auditor) checkCeiling(router int32, e *eventlog.Event, mustFit bool) {
	g := a.groupOf[router]
	if !a.input.Descent || a.input.LSPs || !a.isSteady(g) {
		return
	}
	if peak := a.Peak(); peak <= g.ceiling && (!mustFit || peak <= 1) {
		return
	}
	for id, link := range a.links {
		exceeds := func(limit float64) bool { return a.loads[id]-a.tolerance(limit*link.Capacity) > limit*link.Capacity }
		switch {
		case a.groupOf[link.From] != g:
		case exceeds(g.ceiling):
			a.violate(3, "%s's reroute toward %s lifted %s to %.6g, above the starting peak of %.6g",
				e.Router, e.Destination, a.linkName(id), a.loads[id]/link.Capacity, g.ceiling)
			g.ceiling = a.loads[id] / link.Capacity
		case mustFit && exceeds(1):
			a.violate(3, "%s's detour toward %s lifted %s to %.6g, though no link was overloaded", e.Router, e.Destination, a.linkName(id), a.loads[id]/link.Capacity)
		}
	}
}
