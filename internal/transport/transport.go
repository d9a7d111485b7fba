package transport

import (
	"context"
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// Machine is a router, a coordinator or the observer.
type Machine interface {
	Receive(now time.Duration, m protocol.Message, out *protocol.Effects)
	Tick(now time.Duration, out *protocol.Effects)
	Deadline() time.Duration
}

// Factory builds an incarnation of the machine at an address.
type Factory func(address protocol.Address, incarnation uint32) Machine

// Supervisor is the machine at the observer's address. A transport never calls
// two of its methods at once.
type Supervisor interface {
	Machine
	// Witness takes a machine's events, and may use the Controls before it returns.
	Witness(now time.Duration, from protocol.Address, incarnation uint32, events []protocol.Event)
	// Done reports whether the run is over.
	Done() bool
}

// Controls are a supervisor's hold on the machines and the network between them.
type Controls interface {
	// Boot starts a machine with empty memory.
	Boot(address protocol.Address, incarnation uint32)
	// Crash stops a machine for good, and drops the messages that it has not sent yet.
	Crash(address protocol.Address)
	// Pause freezes a machine, unsent messages and all. Messages to it wait.
	Pause(address protocol.Address)
	Resume(address protocol.Address)
	// Impair replaces the rules that messages are subject to.
	Impair(rules []Rule)
}

// Transport runs one emulation.
type Transport interface {
	Controls
	// Run returns when the supervisor is done or the context ends, with every machine stopped.
	Run(ctx context.Context, supervisor Supervisor) (Tally, error)
}
