package pathtoken

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// plan lists every router that a move's traffic passes, before or after, with what the view says of
// it. The stops form a tree, listed depth first from the mover. It is not ok if the view has a loop.
func plan(view *lsdb.View, mover protocol.RouterID, move *wire.Move) (stops []*wire.Stop, shift lsdb.Shift, ok bool) {
	t, graph, tracer := view.Topology, view.Graph(move.Destination), view.Topology.NewTracer()
	entry := lsdb.EntryOf(move.Hops, move.Gain[0])
	shift, gross, ok := tracer.Change(graph, mover, move.Destination, entry, move.Rate)
	if !ok {
		return nil, shift, false
	}
	oldWays, newWays := tracer.Paths(graph, mover, move.Destination, t.Entry(graph, mover)), tracer.Paths(graph, mover, move.Destination, entry)
	stopAt := map[protocol.RouterID]*wire.Stop{}
	var list func(router protocol.RouterID, newHops lsdb.Entry)
	list = func(router protocol.RouterID, newHops lsdb.Entry) {
		hops, first := t.Entry(graph, router), len(stops)
		stop := &wire.Stop{Router: router, Via: hops.Heaviest(), Ways: oldWays[router] + newWays[router]}
		if len(hops) > 1 {
			stop.Hops = hops.Wire()
		}
		stops, stopAt[router] = append(stops, stop), stop
		for _, hop := range slices.Concat(newHops, hops) {
			if hop.Via != move.Destination && stopAt[hop.Via] == nil {
				list(hop.Via, nil)
			}
		}
		stop.Below = uint32(len(stops) - first - 1)
	}
	list(mover, entry)

	bookings := map[lsdb.LinkID]*wire.Booking{}
	book := func(link lsdb.LinkID) *wire.Booking {
		if stop := stopAt[t.Links[link].From]; bookings[link] == nil {
			bookings[link] = &wire.Booking{Via: t.Links[link].To}
			stop.Bookings = append(stop.Bookings, bookings[link])
		}
		return bookings[link]
	}
	for i, link := range gross.Gain {
		book(link).Reserve = gross.Gained(i)
	}
	for i, link := range shift.Gain {
		book(link).Change = shift.Gained(i)
	}
	for i, link := range shift.Lose {
		book(link).Change = -shift.Lost(i)
	}
	return stops, shift, true
}
