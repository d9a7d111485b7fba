package audit

import (
	"math"

	"github.com/spillway-te/spillway/internal/eventlog"
)

type grant struct {
	router, destination, via string
	rate                     float64
	used, retired            bool
}

func (a *Auditor) observeGrant(e *eventlog.Event) {
	if a.grants[e.ID] != nil {
		a.violate(2, "grant %d was issued twice, the second time by the coordinator of epoch %d", e.ID, e.Epoch)
		return
	}
	a.grants[e.ID] = &grant{router: e.Router, destination: e.Destination, via: e.Via, rate: e.Rate}
	a.open++
	a.report.Grants++
	a.report.MostOpenGrants = max(a.report.MostOpenGrants, a.open)
}

// observeRetire allows for a standby that retires what its predecessor recorded
// and never sent, or had already retired.
func (a *Auditor) observeRetire(e *eventlog.Event) {
	if g := a.grants[e.Grant]; g != nil && !g.retired {
		g.retired = true
		a.open--
	}
}

// useGrant is the second promise. A grant for another rate than the one moved rests
// on a stale bid, and whatever the ledger checked was not this reroute.
func (a *Auditor) useGrant(e *eventlog.Event, router, destination int32) {
	g, moved := a.grants[e.Grant], a.carried[destination][router].rate
	switch {
	case g == nil:
		a.violate(2, "%s rerouted toward %s with no grant", e.Router, e.Destination)
		return
	case g.used:
		a.violate(2, "%s used grant %d a second time", e.Router, e.Grant)
	case g.retired:
		a.violate(2, "%s used grant %d after the coordinator had taken it back", e.Router, e.Grant)
	case g.router != e.Router || g.destination != e.Destination || g.via != e.To.Name():
		a.violate(2, "%s moved its traffic for %s to %s under grant %d, which lets %s move its traffic for %s to %s",
			e.Router, e.Destination, e.To.Name(), e.Grant, g.router, g.destination, g.via)
	case !a.input.Tokenless && a.isSteady(a.groupOf[router]) && a.looping == 0 && math.Abs(moved-g.rate) > a.tolerance(moved):
		a.violate(2, "%s moved %.6g toward %s under grant %d, which was for a rate of %.6g", e.Router, moved, e.Destination, e.Grant, g.rate)
	}
	g.used = true
}
