// Package table is a router's forwarding table: for each destination the shortest path, unless an
// override replaces it.
//
// Topologies and granted moves go in, and each change of an entry comes out to the [Listener]. An
// entry changes for two reasons only: a grant, or a change of topology that is not yet reconciled.
package table

import (
	"maps"
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent/internal/node"
	"github.com/spillway-te/spillway/agent/internal/order"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Listener follows the table.
type Listener interface {
	// EntryChanged is told once the new entry is in place. The grant is nil if the topology is the cause.
	EntryChanged(now time.Duration, destination protocol.RouterID, old lsdb.Entry, grant *wire.Grant, out *machine.Effects)
	// RoutingChanged is told when the overrides need advertising.
	RoutingChanged(now time.Duration)
}

// Table is the entries of one router.
type Table struct {
	node     *node.Node
	listener Listener
	// order is nil under plain convergence.
	order *order.Order
	// waiting holds the destinations whose entry has yet to be set for the present topology.
	waiting reliable.Set
	// entries is by destination. A router has few distinct entries, so they are shared.
	entries []*lsdb.Entry
	// shortestAt gives each destination's place among the distinct shortest-path entries.
	shortestAt []uint16
	distinct   []*lsdb.Entry
	overrides  map[protocol.RouterID]*lsdb.Entry
	// listed is the overrides as they are advertised, and nil once they have changed.
	listed *wire.Overrides
	// grantedUnder is the topology digest of the last grant applied here, and
	// reconciled the last one under which any router is known to have applied one.
	grantedUnder, reconciled uint64
}

// New returns a table with no routes. With no order, entries follow the topology at once.
func New(n *node.Node, order *order.Order, listener Listener) *Table {
	none := []*lsdb.Entry{{}}
	return &Table{
		node: n, order: order, listener: listener, overrides: map[protocol.RouterID]*lsdb.Entry{},
		entries: slices.Repeat(none, n.Settings.Routers), shortestAt: make([]uint16, n.Settings.Routers), distinct: none,
	}
}

// Entry returns the next hops toward a destination.
func (t *Table) Entry(destination protocol.RouterID) lsdb.Entry { return *t.entries[destination] }

func (t *Table) shortest(destination protocol.RouterID) *lsdb.Entry {
	return t.distinct[t.shortestAt[destination]]
}

// OffShortest yields the destinations whose override is in place, and is not what shortest paths give.
func (t *Table) OffShortest(yield func(protocol.RouterID) bool) {
	for _, destination := range slices.Compact(slices.Clone(t.Overrides().Destinations)) {
		if e := t.Entry(destination); len(e) > 0 && !slices.Equal(e, *t.shortest(destination)) && !yield(destination) {
			return
		}
	}
}

// Dump lists the heaviest hop toward each destination, and the entries that have several.
func (t *Table) Dump() (nextHops []protocol.RouterID, splits *wire.Overrides) {
	nextHops = make([]protocol.RouterID, len(t.entries))
	return nextHops, lsdb.ListEntries(func(yield func(protocol.RouterID, lsdb.Entry) bool) {
		for destination, entry := range t.entries {
			if nextHops[destination] = entry.Heaviest(); !yield(protocol.RouterID(destination), entry.IfSplit()) {
				return
			}
		}
	})
}

// Overrides is what the router advertises of its table.
func (t *Table) Overrides() *wire.Overrides {
	if t.listed != nil {
		return t.listed
	}
	t.listed = lsdb.ListEntries(func(yield func(protocol.RouterID, lsdb.Entry) bool) {
		for _, destination := range slices.Sorted(maps.Keys(t.overrides)) {
			if !yield(destination, *t.overrides[destination]) {
				return
			}
		}
	})
	t.listed.GrantedUnder = t.grantedUnder
	return t.listed
}

// Apply makes a granted move, and is false if it would change nothing or cannot be made.
func (t *Table) Apply(now time.Duration, grant *wire.Grant, out *machine.Effects) bool {
	destination, entry := grant.Destination, lsdb.EntryOf(grant.Hops, grant.Via)
	if old := t.Entry(destination); t.waiting.Has(destination) || len(old) == 0 || slices.Equal(old, entry) || !t.node.Topology.Admits(t.node.ID, entry) {
		return false
	}
	t.override(destination, entry)
	if slices.Equal(entry, *t.shortest(destination)) {
		delete(t.overrides, destination)
	}
	t.grantedUnder, t.reconciled = grant.Topology, grant.Topology
	t.set(now, destination, &entry, grant, out)
	return true
}

// override withdraws the one that there is if given no hops.
func (t *Table) override(destination protocol.RouterID, entry lsdb.Entry) {
	if t.overrides[destination], t.listed = &entry, nil; len(entry) == 0 {
		delete(t.overrides, destination)
	}
}

// set is the only place where an entry changes.
func (t *Table) set(now time.Duration, destination protocol.RouterID, entry *lsdb.Entry, grant *wire.Grant, out *machine.Effects) {
	old := t.Entry(destination)
	if t.entries[destination] = entry; !slices.Equal(old, *entry) {
		t.listener.EntryChanged(now, destination, old, grant, out)
	}
}
