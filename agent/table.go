package agent

import (
	"maps"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// table holds one next hop per destination: the shortest-path hop, unless an
// override replaces it.
type table struct {
	nextHops, shortest []protocol.RouterID
	overrides          map[protocol.RouterID]protocol.RouterID
	linksChanged       bool
	// grantedUnder is the topology digest of the last grant applied here, and
	// reconciled the last one under which any router is known to have applied one.
	grantedUnder, reconciled uint64
}

func newTable(routers int) table {
	none := slices.Repeat([]protocol.RouterID{protocol.NoRouter}, routers)
	return table{nextHops: none, shortest: slices.Clone(none), overrides: map[protocol.RouterID]protocol.RouterID{}}
}

func (r *router) advertisedOverrides() *wire.Overrides {
	o := &wire.Overrides{Destinations: slices.Sorted(maps.Keys(r.overrides)), GrantedUnder: r.grantedUnder}
	for _, destination := range o.Destinations {
		o.Vias = append(o.Vias, r.overrides[destination])
	}
	return o
}

// setNextHop is the only place where the table changes. The grant is zero if
// the topology is the cause.
func (r *router) setNextHop(now time.Duration, destination, hop protocol.RouterID, grant uint64, out *machine.Effects) {
	old := r.nextHops[destination]
	if old == hop {
		return
	}
	flow := r.flows[destination]
	r.hops[destination] = 0
	r.forward(now, destination, -flow)
	r.nextHops[destination] = hop
	r.forward(now, destination, flow)
	r.activity++
	r.log(out, machine.Event{Type: machine.EventRoute, Destination: destination, From: old, To: hop, Grant: grant})
}

// recompute follows a change of topology, and keeps every override that is still valid.
func (r *router) recompute(now time.Duration, out *machine.Effects) {
	r.recomputeAt = machine.Never
	// Until the run begins nothing is routed, so the first table can wait for the whole picture.
	if !r.running && !r.database.Balanced() {
		return
	}
	if r.linksChanged {
		r.linksChanged = false
		r.topology = r.database.Topology(r.id)
		r.shortest = r.topology.NextHops(r.id)
		r.speaker.Follow(now, r.topology)
		r.reviveLSPs(now)
	}
	if r.mayWithdraw() {
		r.withdrawBroken(now)
	}
	for destination, hop := range r.shortest {
		if via, ok := r.overrides[protocol.RouterID(destination)]; ok && hop != protocol.NoRouter {
			hop = via
		}
		r.setNextHop(now, protocol.RouterID(destination), hop, 0, out)
	}
}

// mayWithdraw is false once granting has resumed. From then on a cycle in the
// view only means that two granted moves were flooded out of order.
func (r *router) mayWithdraw() bool {
	return len(r.overrides) > 0 && r.reconciled != r.topology.Digest
}

func (r *router) withdrawBroken(now time.Duration) {
	view := r.database.View(r.topology)
	if view.Reconciled {
		r.reconciled = r.topology.Digest
		return
	}
	for destination, via := range r.overrides {
		link := r.topology.Between(r.id, via)
		if link == lsdb.NoLink || r.shortest[destination] != protocol.NoRouter && r.isToBlame(view, link, destination) {
			delete(r.overrides, destination)
			r.scheduleAdvertisement(now)
		}
	}
}

// isToBlame reports whether an override leads nowhere, or closes a cycle on which
// no lower-numbered router has one. One withdrawal is enough to open a cycle.
func (r *router) isToBlame(view *lsdb.View, link lsdb.LinkID, destination protocol.RouterID) bool {
	t := view.Topology
	shortest := t.ShortestTree(destination)
	path, delivers := t.Path(nil, link, view.Tree(destination), destination)
	switch {
	case delivers || link == shortest[r.id]:
		return false
	case shortest[t.Links[link].To] == lsdb.NoLink:
		return true
	}
	return t.Links[path[len(path)-1]].To == r.id && !slices.ContainsFunc(path, func(id lsdb.LinkID) bool {
		from := t.Links[id].From
		return from < r.id && id != shortest[from]
	})
}
