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
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Listener follows the table.
type Listener interface {
	// EntryChanged is told once the new entry is in place. The grant is nil if the topology is the cause.
	EntryChanged(now time.Duration, destination protocol.RouterID, old Entry, grant *wire.Grant, out *machine.Effects)
	// RoutingChanged is told when the overrides need advertising.
	RoutingChanged(now time.Duration)
}

// Table is the entries of one router.
type Table struct {
	node     *node.Node
	listener Listener
	// entries and shortest are by destination. A router has few distinct entries, so they are shared.
	entries  []*Entry
	shortest []protocol.RouterID
	// direct holds the entry that sends everything to one neighbour.
	direct    map[protocol.RouterID]*Entry
	overrides map[protocol.RouterID]protocol.RouterID
	// grantedUnder is the topology digest of the last grant applied here, and
	// reconciled the last one under which any router is known to have applied one.
	grantedUnder, reconciled uint64
}

// New returns a table with no routes.
func New(n *node.Node, listener Listener) *Table {
	t := &Table{
		node: n, listener: listener,
		direct: map[protocol.RouterID]*Entry{protocol.NoRouter: {}}, overrides: map[protocol.RouterID]protocol.RouterID{},
		shortest: slices.Repeat([]protocol.RouterID{protocol.NoRouter}, n.Settings.Routers),
	}
	for _, port := range n.Ports {
		t.direct[port.Neighbour] = &Entry{{Via: port.Neighbour, Weight: 1}}
	}
	t.entries = slices.Repeat([]*Entry{t.direct[protocol.NoRouter]}, n.Settings.Routers)
	return t
}

// Entry returns the next hops toward a destination.
func (t *Table) Entry(destination protocol.RouterID) Entry { return *t.entries[destination] }

// IsShortest reports whether an entry follows the shortest path.
func (t *Table) IsShortest(destination protocol.RouterID) bool {
	return t.Entry(destination).Heaviest() == t.shortest[destination]
}

// NextHops lists the heaviest hop toward each destination.
func (t *Table) NextHops() []protocol.RouterID {
	hops := make([]protocol.RouterID, len(t.entries))
	for destination, entry := range t.entries {
		hops[destination] = entry.Heaviest()
	}
	return hops
}

// Overrides is what the router advertises of its table.
func (t *Table) Overrides() *wire.Overrides {
	o := &wire.Overrides{Destinations: slices.Sorted(maps.Keys(t.overrides)), GrantedUnder: t.grantedUnder}
	for _, destination := range o.Destinations {
		o.Vias = append(o.Vias, t.overrides[destination])
	}
	return o
}

// Apply makes a granted move, and is false if it would change nothing or cannot be made.
func (t *Table) Apply(now time.Duration, grant *wire.Grant, out *machine.Effects) bool {
	destination, hop := grant.Destination, t.Entry(grant.Destination).Heaviest()
	if hop == protocol.NoRouter || hop == grant.Via || t.node.Topology.Between(t.node.ID, grant.Via) == lsdb.NoLink {
		return false
	}
	t.overrides[destination] = grant.Via
	if grant.Via == t.shortest[destination] {
		delete(t.overrides, destination)
	}
	t.grantedUnder, t.reconciled = grant.Topology, grant.Topology
	t.set(now, destination, t.direct[grant.Via], grant, out)
	return true
}

// FollowTopology computes the shortest paths of the router's new topology. Repair then puts them in place.
func (t *Table) FollowTopology() { t.shortest = t.node.Topology.NextHops(t.node.ID) }

// Repair brings the entries in line with the topology, and keeps every override that is still valid.
func (t *Table) Repair(now time.Duration, out *machine.Effects) {
	if t.MayWithdraw() {
		t.withdrawBroken(now)
	}
	for destination, hop := range t.shortest {
		if via, ok := t.overrides[protocol.RouterID(destination)]; ok && hop != protocol.NoRouter {
			hop = via
		}
		t.set(now, protocol.RouterID(destination), t.direct[hop], nil, out)
	}
}

// set is the only place where an entry changes.
func (t *Table) set(now time.Duration, destination protocol.RouterID, entry *Entry, grant *wire.Grant, out *machine.Effects) {
	if old := t.Entry(destination); !slices.Equal(old, *entry) {
		t.entries[destination] = entry
		t.listener.EntryChanged(now, destination, old, grant, out)
	}
}
