package coordinator

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// turns serves the two ways of taking turns that need no arbiter. Bids are never compared:
// whoever has the turn moves if the record allows it.
//
// In a ring, the call itself is the token. Routers with no move pass it on, and the coordinator
// hears of it only with a move, after a whole lap, or when it makes a new one for one that is lost.
// With slots, each router asks for the call when its own clock says that its slot has come.
type turns struct {
	// next indexes the member at which the token enters the ring.
	next int
	// asking holds the routers whose slot has come. There are several only if clocks disagree or a move overruns.
	asking []protocol.RouterID
	// passed holds the members that have found no move since the last one was made.
	passed reliable.Set
}

func (d *domain) takesTurns() bool { return d.term.settings.Token.TakesTurns() && len(d.stages) > 0 }

// offerTurn is false if there is nobody to call yet.
func (d *domain) offerTurn(now time.Duration, out *machine.Effects) bool {
	members := d.topology.Members
	if d.term.settings.Token == machine.TokenSlots {
		if len(d.asking) == 0 {
			return false
		}
		d.waiting.Add(d.asking[0])
		d.asking = d.asking[1:]
		d.ask(now, d.call, out)
		return true
	}
	d.call.Stops, d.call.Hurry = uint32(len(members)-d.passed.Len()), d.hurried
	d.waiting.Add(members[d.next])
	d.ask(now, d.call, out)
	d.wakeAt += time.Duration(d.call.Stops) * d.term.timing.Pace
	return true
}

func (d *domain) receiveSlot(from protocol.RouterID, out *machine.Effects) {
	if d.phase == resting && d.isSteady() {
		out.Send(d.term.address, from, &wire.Call{Fence: d.fence, Purpose: wire.Purpose_REST})
	} else if d.phase != reconciling && d.phase != resting && !slices.Contains(d.asking, from) {
		d.asking = append(d.asking, from)
	}
}

// countPasses notes who has passed, and reports whether all have.
func (d *domain) countPasses(granted int, exact bool) bool {
	members := d.topology.Members
	if granted > 0 || !exact {
		d.passed = reliable.Set{}
	}
	for i, member := range members {
		bid := d.bids[member]
		if bid.GetRound() != d.round {
			continue
		}
		for stop := 0; granted == 0 && exact && stop <= int(d.call.Stops)-int(bid.Stops); stop++ {
			d.passed.Add(members[(i-stop%len(members)+len(members))%len(members)])
		}
		d.next = (i + 1) % len(members)
	}
	return !slices.ContainsFunc(members, func(member protocol.RouterID) bool { return !d.passed.Has(member) })
}
