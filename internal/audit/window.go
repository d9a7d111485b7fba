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
	// losing is the rate that does not arrive now, though it has a path, by destination.
	losing []float64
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

func newWindows(routers int) windows {
	return windows{
		groupOf: slices.Repeat([]*group{{traffic: 1}}, routers), recomputed: make([]map[int32]bool, routers), generations: make([]uint64, routers),
		losing: make([]float64, routers), traffic: 1, outages: map[outageKey]int{},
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
		logged := a.generations[router]
		g.outdated = g.outdated || a.crashed[router] || logged != 0 && logged != e.Generations[i]
	}
	if g.outdated && a.input.Uncoordinated {
		// A router that is behind with its news speaks for others that have long gone on.
		return
	}
	for _, name := range e.Routers {
		router := a.find(name)
		if old := a.groupOf[router]; a.isSteady(old) {
			g.ceiling = max(g.ceiling, old.ceiling)
		}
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
