package transport

import (
	"context"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/protocol"
)

// Factory builds an incarnation of the machine at an address.
type Factory func(address protocol.Address, incarnation uint32) machine.Machine

// Supervisor is the machine at the observer's address. A transport never calls
// two of its methods at once.
type Supervisor interface {
	machine.Machine
	// Witness takes a machine's events, and may use the Controls before it returns.
	Witness(now time.Duration, from protocol.Address, events []machine.Event)
	// Notice takes a fault of a process that was not in the script.
	Notice(now time.Duration, fault ProcessFault)
	// Done reports whether the run is over.
	Done() bool
}

// ProcessFault is an unplanned failure of the machines of another process.
type ProcessFault struct {
	Kind      ProcessFaultKind
	Process   string
	Addresses []protocol.Address
}

// ProcessFaultKind is what happened.
type ProcessFaultKind int

// The kinds of process fault.
const (
	// Silent is a process that has stopped answering. It may be dead, slow or cut off.
	Silent ProcessFaultKind = iota
	// Heard ends a silence.
	Heard
	// Replaced is a new process taking over, so that the machines have crashed and must boot again.
	Replaced
	// EventsMissing is a batch of events that never came.
	EventsMissing
	// BrokerAway is repeated while no machine can work, for want of the broker or its store. It names no process.
	BrokerAway
)

// Controls are how a supervisor acts on the machines and the network between them.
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
	// Colocated returns the machines that crash and pause with one, itself included.
	Colocated(address protocol.Address) []protocol.Address
	// Lag is how far the machines' clock has fallen behind the supervisor's, by waiting for a busy host.
	Lag() time.Duration
	// Tally returns the counts so far.
	Tally() Tally
}

// Transport runs one emulation.
type Transport interface {
	Controls
	// Run returns when the supervisor is done or the context ends, with every machine stopped.
	Run(ctx context.Context, supervisor Supervisor) (Tally, error)
}
