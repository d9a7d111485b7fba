// Package machine says what a state machine is, be it a router, a coordinator or the observer.
//
// It boots with the run's [Settings]. A message or the passing of time goes in, and [Effects] come
// out: messages and events. It has no clock, goroutine or I/O of its own.
package machine

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Machine is what a transport drives.
type Machine interface {
	// Receive takes one message. Call Tick after it, or after a batch of them.
	Receive(now time.Duration, m wire.Message, out *Effects)
	// Tick does whatever is due.
	Tick(now time.Duration, out *Effects)
	// Deadline is when Tick next has something to do.
	Deadline() time.Duration
}

// Boot is everything that a router or a coordinator knows when it starts.
type Boot struct {
	Address protocol.Address
	// Incarnation starts at one and rises with every restart. It is all that is kept in stable storage.
	Incarnation uint32
	// Ports are a router's own, in rising order of neighbour.
	Ports    []lsdb.Port
	Settings *Settings
	// Cache may be shared by the machines of one process.
	Cache *lsdb.Cache
}
