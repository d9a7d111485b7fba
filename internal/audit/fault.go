package audit

import (
	"maps"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

func (a *Auditor) observeFault(e *eventlog.Event) {
	peakBefore := a.Peak()
	for _, ends := range e.Cut {
		a.cut[direction{a.find(ends[0]), a.find(ends[1])}] = true
	}
	for _, ends := range e.Restored {
		delete(a.cut, direction{a.find(ends[0]), a.find(ends[1])})
	}
	for _, name := range e.Crashed {
		a.crash(a.find(name))
	}
	for _, restart := range e.Restarted {
		router := a.find(restart.Router)
		a.crashed[router], a.generations[router] = false, restart.Generation
	}
	physical := e.Relinks()
	if physical {
		a.shortest = shortestPaths{}
	}
	if e.Traffic != 0 {
		a.surges = e.Surges
		a.changeTraffic(e)
	}
	if physical || e.Traffic != 0 {
		a.forgetBest()
		a.openRecovery(e, peakBefore)
		a.surging = a.surging || e.Traffic != 0
		a.reviewGroups()
		a.refreshAll()
	}
}

func (a *Auditor) crash(router int32) {
	a.crashed[router], a.groupOf[router].outdated = true, true
	if a.input.Uncoordinated {
		// Its grants were its own, and are gone with it.
		maps.DeleteFunc(a.open, func(_ uint64, g *grant) bool { return g.router == a.names[router] })
	}
	for d := range a.linkOf {
		if d.from == router {
			a.dropped[d] = true
			a.noteFailure(d)
		} else if d.to == router {
			a.dropped[d.reverse()] = true
			a.noteFailure(d)
		}
	}
	for _, id := range a.OpenLSPs(router) {
		a.breakLSP(a.lsps[id])
	}
}

func (a *Auditor) observeAdjacency(e *eventlog.Event) {
	d := direction{a.find(e.Router), a.find(e.Neighbour)}
	if a.dropped[d] = true; e.State == "up" {
		delete(a.dropped, d)
	} else {
		a.report.Drops++
		a.noteFailure(d)
	}
	a.generations[d.from], a.groupOf[d.from].outdated = e.Generation, true
	a.forgetBest()
	a.openRecovery(e, a.Peak())
	a.reviewGroups()
	if link, ok := a.linkOf[d.reverse()]; ok {
		for destination, next := range a.next {
			if a.byID[next[d.to]].shareOf(link) > 0 {
				a.refresh(int32(destination))
			}
		}
	}
}
