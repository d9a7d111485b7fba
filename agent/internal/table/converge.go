package table

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/protocol"
)

// FollowTopology computes the shortest paths of the router's new topology. Repair then puts them in place.
func (t *Table) FollowTopology(now time.Duration) {
	if t.order != nil {
		t.order.FollowTopology(now)
	}
	places := map[*lsdb.Hop]uint16{}
	t.distinct = nil
	for destination, entry := range t.node.Topology.ShortestEntries(t.node.ID) {
		var first *lsdb.Hop
		if len(entry) > 0 {
			first = &entry[0]
		}
		place, ok := places[first]
		if !ok {
			place = uint16(len(t.distinct))
			places[first], t.distinct = place, append(t.distinct, new(entry))
		}
		t.shortestAt[destination] = place
	}
}

// Repair brings the entries in line with the topology, as far as the order allows, and keeps every override that is still valid.
func (t *Table) Repair(now time.Duration, out *machine.Effects) {
	if t.MayWithdraw() || t.order != nil && len(t.overrides) > 0 {
		t.withdrawBroken(now)
	}
	for destination := range t.entries {
		t.converge(now, protocol.RouterID(destination), out)
	}
}

// Advance sets the entries that neighbours' announcements have freed.
func (t *Table) Advance(now time.Duration, out *machine.Effects) {
	for _, destination := range t.order.TakeNews() {
		if t.waiting.Has(destination) {
			t.converge(now, destination, out)
		}
	}
}

// IsConverged reports whether every entry has been set for the present topology.
func (t *Table) IsConverged() bool { return t.waiting.Len() == 0 }

func (t *Table) converge(now time.Duration, destination protocol.RouterID, out *machine.Effects) {
	wanted := t.shortest(destination)
	if override := t.overrides[destination]; override != nil && len(*wanted) > 0 {
		wanted = override
	}
	// Having no route is always safe.
	isFree := t.order == nil || !t.order.Applies() || len(*wanted) == 0
	if isFree || t.order.Advance(now, destination, *wanted) {
		t.set(now, destination, wanted, nil, out)
	}
	if isFree || t.order.IsSettled(destination) {
		t.waiting.Remove(destination)
	} else {
		t.waiting.Add(destination)
	}
}

// DropHop takes a dead neighbour out of every entry, so that its other hops carry on while it waits for its turn.
func (t *Table) DropHop(now time.Duration, neighbour protocol.RouterID, out *machine.Effects) {
	isDead := func(hop lsdb.Hop) bool { return hop.Via == neighbour }
	for destination, entry := range t.entries {
		if len(*entry) > 1 && slices.ContainsFunc(*entry, isDead) {
			t.set(now, protocol.RouterID(destination), new(slices.DeleteFunc(slices.Clone(*entry), isDead).Reduced()), nil, out)
		}
	}
}
