package audit

import (
	"maps"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

type grant struct {
	router, destination, via string
	weights                  eventlog.Weights
	rate                     float64
	lsp                      uint64
	used, retired            bool
}

func (a *Auditor) observeGrant(e *eventlog.Event) {
	if a.grants[e.ID] != nil {
		a.violate(2, "grant %d was issued twice, the second time by the coordinator of epoch %d", e.ID, e.Epoch)
		return
	}
	a.grants[e.ID] = &grant{router: e.Router, destination: e.Destination, via: e.Via, weights: e.ToWeights, rate: e.Rate, lsp: e.LSP}
	if c := a.lsps[e.LSP]; c != nil && c.path != nil {
		c.since = a.events
	}
	if g := a.grants[e.ID]; a.retiredEarly[e.ID] {
		g.retired = true
	} else {
		a.open[e.ID] = g
	}
	a.report.Grants++
	a.report.MostOpenGrants = max(a.report.MostOpenGrants, len(a.open))
}

// observeRetire allows for a standby that retires what its predecessor recorded
// and never sent, or had already retired.
func (a *Auditor) observeRetire(e *eventlog.Event) {
	if g := a.grants[e.Grant]; g != nil {
		g.retired = true
		delete(a.open, e.Grant)
	} else {
		a.retiredEarly[e.Grant] = true
	}
}

// checkNoneInDoubt finds a grant that has been lost track of: a reconciliation must settle every one of its routers'.
func (a *Auditor) checkNoneInDoubt(reconciled *group) {
	for _, id := range slices.Sorted(maps.Keys(a.open)) {
		if g := a.open[id]; a.groupOf[a.find(g.router)] == reconciled && !a.input.Tokenless && !a.input.Uncoordinated {
			a.violate(2, "%s was reconciled while its grant %d was still in doubt", g.router, id)
			delete(a.open, id)
		}
	}
}

// useGrant is the second promise. It returns the grant if it was good for this reroute.
func (a *Auditor) useGrant(e *eventlog.Event) *grant {
	g, via := a.grants[e.Grant], e.To.Name()
	if len(e.Path) > 1 {
		via = e.Path[1]
	}
	switch {
	case g == nil:
		a.violate(2, "%s rerouted toward %s with no grant", e.Router, e.Destination)
		return nil
	case g.used:
		a.violate(2, "%s used grant %d a second time", e.Router, e.Grant)
	case g.retired:
		a.violate(2, "%s used grant %d after the coordinator had taken it back", e.Router, e.Grant)
	case g.router != e.Router || g.destination != e.Destination || g.via != via || g.lsp != e.LSP:
		a.violate(2, "%s moved its traffic for %s to %s under grant %d, which lets %s move its traffic for %s to %s",
			e.Router, e.Destination, via, e.Grant, g.router, g.destination, g.via)
	case !maps.Equal(g.weights, e.ToWeights):
		a.violate(2, "%s split its traffic for %s as %v under grant %d, which was for %v", e.Router, e.Destination, e.ToWeights, e.Grant, g.weights)
	default:
		g.used = true
		return g
	}
	g.used = true
	return nil
}

// checkRate finds a grant that rests on a stale bid: whatever the ledger checked was not this reroute.
func (a *Auditor) checkRate(e *eventlog.Event, g *grant, moved float64) {
	if math.Abs(moved-g.rate) > a.tolerance(moved) {
		a.violate(2, "%s moved %.6g toward %s under grant %d, which was for a rate of %.6g", e.Router, moved, e.Destination, e.Grant, g.rate)
	}
}
