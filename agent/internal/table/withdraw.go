package table

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/protocol"
)

// MayWithdraw is false once the entries have their versions or, with no order, once granting has resumed. From then on a cycle in the
// view only means that two granted moves were flooded out of order.
func (t *Table) MayWithdraw() bool {
	if t.order != nil {
		return len(t.overrides) > 0 && !t.IsConverged()
	}
	return len(t.overrides) > 0 && t.reconciled != t.node.Topology.Digest
}

func (t *Table) withdrawBroken(now time.Duration) {
	view := t.node.View()
	if view.Reconciled && t.order == nil {
		t.reconciled = t.node.Topology.Digest
		return
	}
	for destination, override := range t.overrides {
		if t.order != nil && t.order.IsSettled(destination) {
			// Its hops had all taken this version before it did, so any cycle in the view is stale.
			continue
		}
		// The other hops of a split entry carry on.
		kept := slices.DeleteFunc(slices.Clone(*override), func(hop lsdb.Hop) bool {
			link := view.Topology.Between(t.node.ID, hop.Via)
			return link == lsdb.NoLink || len(*t.shortest(destination)) > 0 && isToBlame(view, link, destination)
		})
		if len(kept) < len(*override) {
			t.override(destination, kept.Reduced())
			t.listener.RoutingChanged(now)
		}
	}
}

// isToBlame reports whether a hop off the shortest paths leads nowhere, or closes a cycle on which
// no lower-numbered router has such a hop. One withdrawal is enough to open a cycle.
func isToBlame(view *lsdb.View, link lsdb.LinkID, destination protocol.RouterID) bool {
	t := view.Topology
	shortest, graph, self, via := t.ShortestGraph(destination), view.Graph(destination), t.Links[link].From, t.Links[link].To
	switch {
	case shortest[link] != 0 || via == destination:
		return false
	case len(t.Entry(shortest, via)) == 0:
		return true
	}
	seen := map[protocol.RouterID]bool{via: true}
	for ahead := []protocol.RouterID{via}; len(ahead) > 0 && !seen[self]; ahead = ahead[1:] {
		for id, end := t.Out(ahead[0]); id < end; id++ {
			if to := t.Links[id].To; graph[id] != 0 && (shortest[id] != 0 || ahead[0] > self) && !seen[to] {
				seen[to], ahead = true, append(ahead, to)
			}
		}
	}
	return seen[self]
}
