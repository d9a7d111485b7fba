package audit

import "github.com/spillway-te/spillway/internal/eventlog"

type grant struct {
	router, destination, via string
	used, retired            bool
}

func (a *Auditor) observeGrant(e *eventlog.Event) {
	if a.grants[e.ID] != nil {
		a.violate(2, "grant %d was issued twice, the second time by the coordinator of epoch %d", e.ID, e.Epoch)
		return
	}
	a.grants[e.ID] = &grant{router: e.Router, destination: e.Destination, via: e.Via}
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

func (a *Auditor) useGrant(e *eventlog.Event) {
	g := a.grants[e.Grant]
	switch {
	case g == nil:
		a.violate(2, "%s rerouted toward %s with no grant", e.Router, e.Destination)
		return
	case g.used:
		a.violate(2, "%s used grant %d a second time", e.Router, e.Grant)
	case g.router != e.Router || g.destination != e.Destination || g.via != e.To.Name():
		a.violate(2, "%s moved its traffic for %s to %s under grant %d, which lets %s move its traffic for %s to %s",
			e.Router, e.Destination, e.To.Name(), e.Grant, g.router, g.destination, g.via)
	}
	g.used = true
}
