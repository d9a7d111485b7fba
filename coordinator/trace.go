package coordinator

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/protocol"
)

// tracing is a move traced through the token's record.
type tracing struct {
	lsdb.Shift
	// whole is the shift with the links that the old and the new paths share.
	whole lsdb.Shift
	// ways counts, for the old entry and the new, the paths from the mover to each router that it sends through.
	ways [2]map[protocol.RouterID]uint64
	// isSimpler is true if the new entry is the shortest-path one, or has fewer hops than the old.
	isSimpler bool
}

// trace follows a move through the record, never through a flooded copy, which
// may be stale. It is not ok if the destination or the entry is taken, if the move would close
// a loop, or if the bidder's rate or links may have changed.
func (d *domain) trace(o offer) (route tracing, ok bool) {
	t, destination := d.topology, o.move.Destination
	record := d.tree(destination)
	if record.open > 0 && record.lockedIn != d.round || record.passed.Has(o.router) || o.round < record.version {
		return route, false
	}
	if t.Splits() {
		return d.traceSplit(o, record.graph)
	}
	from, delivers := t.Path(nil, record.links[o.router], record.links, destination)
	to, wouldDeliver := t.Path(nil, t.Between(o.router, o.move.Gain[0]), record.links, destination)
	route = tracing{Shift: lsdb.Shift{Rate: o.move.Rate}, whole: lsdb.Shift{Rate: o.move.Rate, Lose: from, Gain: to}}
	route.Lose, route.Gain = lsdb.Diverging(from, to)
	route.isSimpler = len(to) > 0 && to[0] == t.ShortestTree(destination)[o.router]
	return route, delivers && wouldDeliver && slices.Equal(t.Heads(route.Gain), o.move.Gain) && slices.Equal(t.Heads(route.Lose), o.move.Lose) && o.move.Hops == nil
}

func (d *domain) traceSplit(o offer, graph lsdb.Graph) (route tracing, ok bool) {
	t, destination, entry := d.topology, o.move.Destination, lsdb.EntryOf(o.move.Hops, o.move.Gain[0])
	old := t.Entry(graph, o.router)
	route.Shift, route.whole, ok = d.tracer.Change(graph, o.router, destination, entry, o.move.Rate)
	route.isSimpler = len(entry) < len(old) || slices.Equal(entry, t.Entry(t.ShortestGraph(destination), o.router))
	return route, ok && !slices.Equal(entry, old)
}

// countWays is only for a move that has passed every other check.
func (d *domain) countWays(o offer, route *tracing) {
	if graph := d.tree(o.move.Destination).graph; graph != nil {
		for side, entry := range [2]lsdb.Entry{d.topology.Entry(graph, o.router), lsdb.EntryOf(o.move.Hops, o.move.Gain[0])} {
			route.ways[side] = d.tracer.Paths(graph, o.router, o.move.Destination, entry)
		}
		return
	}
	for side, path := range [2][]lsdb.LinkID{route.whole.Lose, route.whole.Gain} {
		route.ways[side] = make(map[protocol.RouterID]uint64, len(path))
		for _, link := range path {
			route.ways[side][d.topology.Links[link].From] = 1
		}
	}
}

// meetsAMove reports whether the traffic would pass an entry that is moving, and so might not go where it was traced.
func (t *tree) meetsAMove(route *tracing) bool {
	for _, ways := range route.ways {
		for router := range ways {
			if t.movers.Has(router) {
				return true
			}
		}
	}
	return false
}

func (t *tree) lock(round uint64, mover protocol.RouterID, route *tracing) {
	t.open, t.lockedIn = t.open+1, round
	t.movers.Add(mover)
	for _, ways := range route.ways {
		for router := range ways {
			t.passed.Add(router)
		}
	}
}

func (t *tree) unlock() {
	if t.open--; t.open == 0 {
		t.movers, t.passed = reliable.Set{}, reliable.Set{}
	}
}
