// Package lsp is a router's part in label-switched paths: signalling for those that cross it, and
// admission and DYLBA for those that start at it.
//
// Requests, signals and granted moves go in; signals, reservations and the ends of moves come out.
// Each router admits an LSP against its own link, so none is overbooked, and a move keeps the old
// path until the new one is up.
package lsp

import (
	"time"

	"github.com/spillway-te/spillway/agent/internal/node"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// Host is the rest of the router.
type Host interface {
	// Load is what the table sends out of a port, which LSPs cannot have.
	Load(port int) wire.Rate
	// ReservationsChanged is told when there are reservations or triggers to advertise.
	ReservationsChanged(now time.Duration)
	// MoveEnded is told what became of a move that Move started.
	MoveEnded(grant *wire.Grant, outcome wire.Outcome, out *machine.Effects)
}

// LSR is a label-switching router.
type LSR struct {
	node *node.Node
	host Host
	signalling
	ingress
	activity uint64
}

// New returns an LSR with no LSPs. In a run without them it stays idle, and reserves on no port.
func New(n *node.Node, host Host) *LSR {
	r := &LSR{node: n, host: host}
	if n.Settings.HasLSPs() {
		r.signalling, r.lsps = newSignalling(len(n.Ports)), map[uint64]*lsp{}
	}
	return r
}

// Receive takes signals and requests.
func (r *LSR) Receive(now time.Duration, m wire.Message, out *machine.Effects) {
	if !r.node.Settings.HasLSPs() {
		return
	}
	switch body := m.Body.(type) {
	case *wire.Signals:
		r.receiveSignals(now, m.From, body, out)
	case *wire.Requests:
		r.receiveRequests(now, body, out)
	}
}

// Tick tries broken LSPs again, and sends the signals that wait.
func (r *LSR) Tick(now time.Duration, out *machine.Effects) {
	r.tickIngress(now, out)
	r.tickSignals(now, out)
}

// Deadline is when Tick next has something to do.
func (r *LSR) Deadline() time.Duration { return min(r.signalsDeadline(), r.ingressDeadline()) }

// Idle reports whether every signal is acknowledged, and no LSP waits to try again.
func (r *LSR) Idle() bool { return r.signalsIdle() && len(r.waiting) == 0 }

// Activity rises with every request and reservation.
func (r *LSR) Activity() uint64 { return r.activity }

// Reserved is the bandwidth that LSPs hold, by port. It must not be changed.
func (r *LSR) Reserved() []wire.Rate { return r.reserved }

// HasOwnLSPs reports whether any starts here.
func (r *LSR) HasOwnLSPs() bool { return len(r.lsps) > 0 }

// TakeTriggers returns the congestion that set-ups have left since the last call.
func (r *LSR) TakeTriggers() []*wire.Trigger {
	triggers := r.triggers
	r.triggers = nil
	return triggers
}
