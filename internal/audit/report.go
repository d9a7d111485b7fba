package audit

import (
	"math"
)

// Report is the auditor's account of a run.
type Report struct {
	Initial, Best, Final, ShortestPath               float64
	Moves, Overrides, Splits, Grants, MostOpenGrants int
	// SecondsToNearFinal is from the start, or the last change, until the peak first came within 1% of Final.
	SecondsToNearFinal *float64
	// Probes counts the tries to gather the path token.
	Probes int
	// Drops counts the times that a router gave up a neighbour.
	Drops                   int
	Stretch                 Stretch
	Unroutable, Undelivered Shortfall
	Loads                   []float64
	Views                   Views
	Steps                   []Step
	// Series is nil unless steps come by the clock.
	Series *Series
	// LSPs is nil for a run with no requests.
	LSPs       *LSPs
	Outages    []Outage
	Recoveries []Recovery
	Violations []Violation
	Promises   []Promise
	// Gap says why the log is not the whole story, if it is not.
	Gap string

	broken [len(promises)]int
}

// Rest is what the routers said of themselves once the run had come to rest.
type Rest struct {
	// Loads are the routers' own counters, in the order of the network's links.
	Loads []float64
	// Views are the digests of the routers' databases.
	Views []string
}

// Finish gives the report. Rest is nil if the run was cut short.
func (a *Auditor) Finish(rest *Rest) Report {
	a.refreshAll()
	if a.input.LSPs {
		a.finishLSPs(rest != nil)
		a.report.LSPs.Peak = max(a.report.LSPs.Peak, a.Peak())
	}
	if len(a.input.Traffic.Steps) > 0 {
		a.endStep()
	}
	a.accountForRecovery(0)
	if a.report.Final, a.report.ShortestPath = a.Peak(), a.report.Initial; a.traffic > 1 || len(a.report.Recoveries) > 0 || a.input.LSPs {
		a.report.ShortestPath = a.ShortestPathPeak()
	}
	for id, load := range a.loads {
		a.report.Loads = append(a.report.Loads, load+a.booked[id])
	}
	a.report.Overrides, a.report.Splits = 0, 0
	stranded := a.measurePaths(a.countEntries)
	a.report.Best, a.report.SecondsToNearFinal = a.best(), a.secondsToNearFinal()
	switch {
	case a.end == nil:
		a.report.Gap = "the log has no end"
	case a.end.Stalled && a.end.LSP != 0:
		a.violate(6, "%s kept moving LSP %d, though nothing changed", a.end.Router, a.end.LSP)
	case a.end.Stalled && a.end.Router != "":
		a.violate(6, "%s kept moving its entry for %s, though nothing changed", a.end.Router, a.end.Destination)
	case a.end.Stalled:
		a.violate(6, "the run stopped making progress after the last fault had ended")
	case rest != nil && a.report.Gap == "":
		a.checkRest(rest, stranded)
	}
	for key, index := range a.outages {
		a.report.Outages[index].Transient, a.report.Outages[index].Open = false, true
		a.endOutage(key, index)
	}
	for i, text := range promises {
		p := Promise{Number: i + 1, Text: text, Verdict: Broken, Violations: a.report.broken[i]}
		if p.Violations == 0 {
			p.Verdict, p.Why = a.verdict(p.Number, rest != nil)
		}
		a.report.Promises = append(a.report.Promises, p)
	}
	return a.report
}

func (a *Auditor) checkRest(rest *Rest, stranded *direction) {
	for id, link := range a.links {
		if load := a.loads[id] + a.booked[id]; math.Abs(rest.Loads[id]-load) > a.tolerance(load) {
			a.violate(4, "%s counts a load of %.9g, but tables, traffic and LSPs give %.9g", a.linkName(id), rest.Loads[id], load)
		}
		if a.works(int32(id)) && rest.Views[link.From] != rest.Views[link.To] {
			a.violate(6, "the databases at the ends of %s differ", a.linkName(id))
		}
	}
	if stranded != nil {
		a.violate(6, "%s does not reach %s, though there is a path", a.names[stranded.from], a.names[stranded.to])
	} else if a.recovering != nil && a.looping == 0 {
		a.violate(6, "the change at %.3f s (%s) was never reconciled", a.recovering.Time, a.recovering.Cause)
	}
}
