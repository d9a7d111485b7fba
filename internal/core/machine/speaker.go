package machine

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Speaker is one router's part in the link-state protocol. It takes its neighbours' Hello, Update
// and Ack, and the Carrier of its ports, and ignores anything else.
type Speaker interface {
	Machine
	// PortTo returns the port that leads to a router, if it is a neighbour.
	PortTo(router protocol.Address) (int, bool)
	// Session names the adjacency on a port, and is zero while it is down.
	Session(port int) uint64
	// Changes returns the adjacency changes since the last call.
	Changes() []AdjacencyChange
	// Advertise floods each part of the router's state that differs from what it
	// last said, and returns the new advertisements in their wire form. Loads are nil until there is traffic.
	Advertise(now time.Duration, loads *wire.Loads, overrides *wire.Overrides, out *Effects) [][]byte
	// Refresh floods loads whether or not they have changed.
	Refresh(now time.Duration, loads *wire.Loads, out *Effects) []byte
	// AdvertiseReserved is Advertise for the bandwidth that LSPs hold.
	AdvertiseReserved(now time.Duration, reserved []wire.Rate, out *Effects) [][]byte
	// Follow tells the speaker the topology that the router has settled on. Under tree flooding,
	// all but link advertisements then take only the links of its spanning tree.
	Follow(now time.Duration, t *lsdb.Topology)
	// Gather sends on what has been waiting to go down that tree. What comes later waits for the next
	// Gather, or until a time. So a round's advertisements come down in one batch, however spread out they were.
	Gather(now, until time.Duration)
	// Expect tells the speaker the digest that its subtree will have once a round's advertisements have climbed this far. Then they go on at once.
	Expect(subtree uint64)
	// Idle reports whether every neighbour has acknowledged the whole database.
	Idle() bool
}

// AdjacencyChange is an adjacency going up or down.
type AdjacencyChange struct {
	Port       int
	Up         bool
	Generation uint64
}
