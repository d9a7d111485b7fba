package token

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// turns is the router's part in the ring and in time slots.
type turns struct {
	// lastRound is that of the newest call. An older one, a ring's token too, has been replaced.
	lastRound uint64
	// skew is how far this router's clock is off. Only slots go by the time of day.
	skew   time.Duration
	slotAt time.Duration
}

// passOn hands the ring's token to the next member, and is false if it must go back to the coordinator.
func (c *coordinated) passOn(call *wire.Call, bid *wire.Bid, out *machine.Effects) bool {
	if call.Stops <= 1 || len(bid.Moves) > 0 || bid.View != call.View || bid.Unsettled {
		return false
	}
	members := c.node.Topology.Members
	place, _ := slices.BinarySearch(members, c.node.ID)
	token := proto.CloneOf(call)
	token.Stops--
	out.Send(c.node.ID, members[(place+1)%len(members)], token)
	return true
}

// awaitSlot sets the timer for the start of this router's next slot.
func (c *coordinated) awaitSlot(now time.Duration) {
	if c.node.Settings.Token != machine.TokenSlots {
		return
	}
	place, _ := slices.BinarySearch(c.node.Topology.Members, c.node.ID)
	slot := c.node.Timing.Slot()
	lap := slot * time.Duration(len(c.node.Topology.Members))
	into := ((now+c.skew-slot*time.Duration(place))%lap + lap) % lap
	c.slotAt = now + lap - into
}

func (c *coordinated) tickSlot(now time.Duration, out *machine.Effects) {
	if now >= c.slotAt {
		out.Send(c.node.ID, c.coordinator, &wire.Slot{Fence: c.fence})
		c.awaitSlot(now)
	}
}
