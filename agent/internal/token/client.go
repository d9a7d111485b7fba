// Package token is the router's side of the token: how it gets leave to make a move.
//
// A [Client] speaks one token protocol, and sees the rest of the router only as a [Router]. It asks
// that for moves, and has it apply each grant at most once. Another kind of token is another Client.
package token

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// Client is what a router needs of a token protocol.
type Client interface {
	// Receive is false for a message that is none of the token's.
	Receive(now time.Duration, m wire.Message, out *machine.Effects) bool
	// Tick runs after every other part of the router has had its turn.
	Tick(now time.Duration, out *machine.Effects)
	Deadline() time.Duration
	// Idle reports whether the client has nothing left to say.
	Idle() bool
	// OutOfMoves reports whether the router has a move left, and has made all that it may.
	OutOfMoves() bool
	// Advertised is told what the router has just flooded, and which grants its loads now include.
	Advertised(report *wire.Report)
	// Progress is what to flood with the loads, if anything, and whether that is news beside the last.
	Progress(flooded *wire.Progress) (progress *wire.Progress, isNews bool)
	// Marked is told as soon as a grant's rates have come by some of their ways.
	Marked(mark wire.Mark)
	// ResetPort is told when an adjacency goes up or down.
	ResetPort(port int)
	// MoveEnded is told what became of a move that Router.MoveLSP started.
	MoveEnded(grant *wire.Grant, outcome wire.Outcome, out *machine.Effects)
}

// Router is what a token protocol needs of a router.
type Router interface {
	// Moves searches the router's view for the purpose of a call, and returns the best first.
	Moves(call *wire.Call) []*wire.Move
	// Reroute changes an entry, and is false if the table cannot take the move.
	Reroute(now time.Duration, grant *wire.Grant, out *machine.Effects) bool
	// MoveLSP starts to move an LSP, and is false if it cannot. The LSP stays where it is if the set-up
	// finds the new path above the ceiling. AbandonMove calls the move off.
	MoveLSP(now time.Duration, grant *wire.Grant, ceiling float64, out *machine.Effects) bool
	AbandonMove(now time.Duration, grant uint64, out *machine.Effects)
	HasOwnLSPs() bool

	// Idle reports whether the rest of the router will do nothing more unless it is told something new.
	// TableIdle leaves out LSPs and flooding, and RoutingIdle the traffic too.
	Idle() bool
	TableIdle() bool
	RoutingIdle() bool
	// Epoch is that of the versions of the router's entries, and zero under plain convergence.
	Epoch() uint64
	// Activity rises with every change of links or table and, unless the traffic drifts, of loads.
	Activity(drifting bool) uint64
	// Traffic names the traffic that enters at the router.
	Traffic() *wire.Traffic
	// Measured is the exact loads at the end of the last hold-down.
	Measured() *wire.Loads
	// Unsettled is true while those wait to be flooded. If the traffic drifts, only what moves have changed counts.
	Unsettled(drifting bool) bool
	// ShortestHaul is Σ rate × shortest distance, over the traffic that enters at the router.
	ShortestHaul() float64
}
