package audit

import (
	"slices"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// Recovery is the network's answer to a change of topology or a surge, and to any
// further ones that came before it had recovered.
type Recovery struct {
	// Cause is the action of the first fault, or "adjacency" if a router noticed first.
	Cause string  `json:"cause"`
	Time  float64 `json:"time"`
	// Reconverged is the seconds until every working link was in use and every table
	// reconciled. It is null if the run ended first.
	Reconverged *float64 `json:"reconverged"`
	// Rebalanced is the seconds until the last reroute of a table before the next change or step; zero for none.
	Rebalanced float64 `json:"rebalanced"`
	// Lost is the traffic, as rate × seconds, that had a path and did not arrive.
	Lost float64 `json:"lost"`
	// WorstPeak is the highest that lasted for any time, from the change until the next change or step.
	WorstPeak float64 `json:"worst_peak"`
	// PeakBefore is the peak just before the change, and Moves the reroutes of tables until the next change or step.
	PeakBefore float64 `json:"peak_before"`
	Moves      int     `json:"moves"`
}

func (a *Auditor) openRecovery(e *eventlog.Event, peakBefore float64) {
	if a.recovering != nil {
		return
	}
	cause := e.Do
	switch e.Type {
	case eventlog.Adjacency:
		cause = e.Type
	case eventlog.Heal:
		cause = "end of " + e.Do
	}
	a.report.Recoveries = append(a.report.Recoveries, Recovery{Cause: cause, Time: a.now, PeakBefore: peakBefore})
	a.rebalancing, a.surging = true, false
	a.recovering = &a.report.Recoveries[len(a.report.Recoveries)-1]
}

func (a *Auditor) closeRecovery() {
	if a.recovering == nil || len(a.outages) > 0 {
		return
	}
	served := a.served()
	for router, g := range a.groupOf {
		if !a.crashed[router] && (g.misled || served[router] && (g.outdated || a.surging && !a.isSteady(g))) {
			return
		}
	}
	for id := range a.links {
		if a.works(int32(id)) && !a.adjacent(int32(id)) {
			return
		}
	}
	a.recovering.Reconverged = new(round(a.now - a.recovering.Time))
	a.recovering = nil
}

// served returns which routers can reach a coordinator. Messages pass both ways between neighbours, even over a one-way link.
func (a *Auditor) served() []bool {
	at := a.input.CoordinatorAt
	served := slices.Repeat([]bool{at == nil}, len(a.names))
	if at == nil || a.crashed[*at] {
		return served
	}
	served[*at] = true
	for grew := true; grew; {
		grew = false
		for id, link := range a.links {
			if served[link.From] != served[link.To] && a.works(int32(id)) {
				served[link.From], served[link.To], grew = true, true, true
			}
		}
	}
	return served
}

// followLoss keeps the rate that is being lost toward a destination.
func (a *Auditor) followLoss(destination int32, hasOutage bool) {
	lost := 0.0
	if hasOutage {
		fates := make([]fate, len(a.names))
		for source, reaches := range a.reaching(destination, a.works) {
			if rate := rateAt(a.demand[destination], int32(source)); reaches && rate > 0 {
				if f := a.fateOf(fates, int32(source), destination); f.loses {
					lost += float64(rate * (1 - f.arrives))
				}
			}
		}
	}
	a.losing[destination] = lost
}

// accountForRecovery takes in a state that has lasted for some seconds. Those between the entries of one table change last for none.
func (a *Auditor) accountForRecovery(seconds float64) {
	if a.recovering != nil {
		for _, rate := range a.losing {
			a.recovering.Lost += float64(rate * seconds)
		}
	}
	if n := len(a.report.Recoveries); n > 0 && a.rebalancing {
		r := &a.report.Recoveries[n-1]
		for id := range a.links {
			// What is sent onto a dead link loads nothing.
			if utilization := a.Utilization(id); utilization > r.WorstPeak && a.carries(int32(id)) {
				r.WorstPeak = utilization
			}
		}
	}
}
