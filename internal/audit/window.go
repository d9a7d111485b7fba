package audit

import (
	"errors"
	"slices"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// windows tracks which routers are between a change of topology and the end of
// its reconciliation, the only time when a loop or black hole is excused.
type windows struct {
	groupOf []*group
	// recomputed holds, by router, the entries that the topology has changed since its last reconciliation.
	// A loop with no such entry lies wholly within what the token has checked.
	recomputed []map[int32]bool
	// generations holds each router's last logged one, and zero if it has logged none.
	generations    []uint64
	traffic, epoch uint32
	// outages indexes the report's outages that have not ended.
	outages    map[outageKey]int
	looping    int
	recovering *Recovery
	// surging is true if the recovery under way includes a change of traffic.
	surging bool
	// rebalancing is true from a change until the next step of traffic, whose reroutes are its own.
	rebalancing bool
}

// group is the routers of one reconciliation.
type group struct {
	// outdated is true, for good, once a member has restarted or changed an adjacency.
	outdated bool
	// misled is true while a member counts on a link that does not work. That
	// excuses a black hole, but no loop: no table has changed for it yet.
	misled  bool
	traffic uint32
	ceiling float64
}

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
}

func newWindows(routers int) windows {
	return windows{
		groupOf: slices.Repeat([]*group{{traffic: 1}}, routers), recomputed: make([]map[int32]bool, routers), generations: make([]uint64, routers),
		traffic: 1, outages: map[outageKey]int{},
	}
}

func (a *Auditor) isReconciled(router int32) bool {
	return !a.groupOf[router].outdated && !a.groupOf[router].misled
}

func (a *Auditor) isSteady(g *group) bool { return !g.outdated && g.traffic == a.traffic }

func (a *Auditor) observeReconciled(e *eventlog.Event) {
	if len(e.Routers) == 0 || len(e.Generations) != len(e.Routers) {
		a.unknown = errors.New("a reconciliation needs routers, and a generation for each")
		return
	}
	// A deposed coordinator may wake and finish a reconciliation that is long out of date.
	if e.Epoch < a.epoch {
		return
	}
	g := &group{traffic: e.Traffic}
	for i, name := range e.Routers {
		router := a.find(name)
		if old := a.groupOf[router]; a.isSteady(old) {
			g.ceiling = max(g.ceiling, old.ceiling)
		}
		logged := a.generations[router]
		g.outdated = g.outdated || a.crashed[router] || logged != 0 && logged != e.Generations[i]
		a.groupOf[router] = g
	}
	for router, group := range a.groupOf {
		if group == g && !g.outdated {
			a.recomputed[router] = nil
		}
	}
	g.ceiling = max(g.ceiling, a.peakOf(g))
	a.checkNoneInDoubt(g)
	a.reviewGroups()
	if len(a.outages) > 0 {
		a.refreshAll()
	}
}

func (a *Auditor) reviewGroups() {
	for _, g := range a.groupOf {
		g.misled = false
	}
	for id := range a.links {
		if d := a.direction(int32(id)); !a.works(int32(id)) {
			a.groupOf[d.from].misled = a.groupOf[d.from].misled || !a.dropped[d]
			a.groupOf[d.to].misled = a.groupOf[d.to].misled || !a.dropped[d.reverse()]
		}
	}
}

func (a *Auditor) openRecovery(e *eventlog.Event) {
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
	a.report.Recoveries = append(a.report.Recoveries, Recovery{Cause: cause, Time: a.now})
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
