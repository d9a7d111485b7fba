package table

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/protocol"
)

// MayWithdraw is false once granting has resumed. From then on a cycle in the
// view only means that two granted moves were flooded out of order.
func (t *Table) MayWithdraw() bool {
	return len(t.overrides) > 0 && t.reconciled != t.node.Topology.Digest
}

func (t *Table) withdrawBroken(now time.Duration) {
	view := t.node.View()
	if view.Reconciled {
		t.reconciled = t.node.Topology.Digest
		return
	}
	for destination, via := range t.overrides {
		link := t.node.Topology.Between(t.node.ID, via)
		if link == lsdb.NoLink || t.shortest[destination] != protocol.NoRouter && t.isToBlame(view, link, destination) {
			delete(t.overrides, destination)
			t.listener.RoutingChanged(now)
		}
	}
}

// isToBlame reports whether an override leads nowhere, or closes a cycle on which
// no lower-numbered router has one. One withdrawal is enough to open a cycle.
func (t *Table) isToBlame(view *lsdb.View, link lsdb.LinkID, destination protocol.RouterID) bool {
	topology, self := view.Topology, t.node.ID
	shortest := topology.ShortestTree(destination)
	path, delivers := topology.Path(nil, link, view.Tree(destination), destination)
	switch {
	case delivers || link == shortest[self]:
		return false
	case shortest[topology.Links[link].To] == lsdb.NoLink:
		return true
	}
	return topology.Links[path[len(path)-1]].To == self && !slices.ContainsFunc(path, func(id lsdb.LinkID) bool {
		from := topology.Links[id].From
		return from < self && id != shortest[from]
	})
}
