package lsp

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// signalling is a router's part in the LSPs that cross it.
//
// Its state is soft. Every reservation depends on the adjacencies at both of its sides, so the
// neighbours' hellos refresh it, and it is dropped when either goes down. A crash leaks nothing.
type signalling struct {
	reserved []wire.Rate // by port
	// passing holds the set-up of each instance that has a reservation here.
	passing map[instance]*wire.Signal
	// holders counts the instances of an LSP on a port. While one moves it has two, and they share
	// the links that they have in common.
	holders map[holding]int
	trunks  []trunk // by port
}

// instance is one attempt at a path for an LSP.
type instance struct{ lsp, number uint64 }

type holding struct {
	lsp  uint64
	port int
}

// trunk is the exchange of signals with one neighbour, for the life of one adjacency.
type trunk = reliable.Trunk[*wire.Signal]

func newSignalling(ports int) signalling {
	return signalling{reserved: make([]wire.Rate, ports), passing: map[instance]*wire.Signal{}, holders: map[holding]int{}, trunks: make([]trunk, ports)}
}

func instanceOf(s *wire.Signal) instance { return instance{s.Lsp, s.Instance} }

// sides returns the routers before and after this one on a path, or NoRouter.
func (r *LSR) sides(path []protocol.RouterID) (previous, next protocol.RouterID) {
	previous, next = protocol.NoRouter, protocol.NoRouter
	i := slices.Index(path, r.node.ID)
	if i > 0 {
		previous = path[i-1]
	}
	if i >= 0 && i+1 < len(path) {
		next = path[i+1]
	}
	return previous, next
}

func (r *LSR) receiveSignals(now time.Duration, from protocol.Address, batch *wire.Signals, out *machine.Effects) {
	port, ok := r.node.PortInSession(from, batch.Session)
	if !ok {
		return
	}
	r.trunks[port].Receive(now, reliable.Batch[*wire.Signal]{Number: batch.Number, Ack: batch.Ack, Items: batch.Signals}, r.node.Timing, func(s *wire.Signal) {
		switch s.Step {
		case wire.Step_SET_UP:
			r.setUp(now, s, out)
		case wire.Step_CONFIRM:
			r.confirm(now, s, out)
		case wire.Step_FAIL:
			r.fail(now, s, out)
		default:
			r.tearDown(now, instanceOf(s))
		}
	})
}

func (r *LSR) signal(to protocol.RouterID, s *wire.Signal) {
	if port, ok := r.node.Speaker.PortTo(to); ok && r.node.Speaker.Session(port) != 0 {
		r.trunks[port].Add(s)
	}
}

// setUp admits an instance against this router's own link, and passes it on.
func (r *LSR) setUp(now time.Duration, s *wire.Signal, out *machine.Effects) {
	previous, next := r.sides(s.Path)
	if next == protocol.NoRouter {
		r.signal(previous, &wire.Signal{Step: wire.Step_CONFIRM, Lsp: s.Lsp, Instance: s.Instance})
		return
	}
	port, ok := r.node.Speaker.PortTo(next)
	hold := holding{s.Lsp, port}
	if r.passing[instanceOf(s)] != nil {
		return
	}
	if !ok || r.node.Speaker.Session(port) == 0 || r.holders[hold] == 0 && float64(r.Occupied(port)+s.Bandwidth) > r.node.Ports[port].Capacity {
		r.reportFailure(now, previous, &wire.Signal{Step: wire.Step_FAIL, Lsp: s.Lsp, Instance: s.Instance, At: r.node.ID}, out)
		return
	}
	r.passing[instanceOf(s)] = s
	if r.holders[hold]++; r.holders[hold] == 1 {
		r.reserve(now, port, s.Bandwidth)
	}
	r.signal(next, s)
}

// Occupied is what the table sends out of a port, and what LSPs hold there.
func (r *LSR) Occupied(port int) wire.Rate {
	if r.reserved == nil {
		return r.host.Load(port)
	}
	return r.host.Load(port) + r.reserved[port]
}

func (r *LSR) reserve(now time.Duration, port int, by wire.Rate) {
	r.reserved[port] += by
	r.activity++
	r.host.ReservationsChanged(now)
}

// confirm travels back to the ingress, and gathers the utilization of each link on its way.
func (r *LSR) confirm(now time.Duration, s *wire.Signal, out *machine.Effects) {
	hop := r.passing[instanceOf(s)]
	if hop == nil {
		return
	}
	previous, next := r.sides(hop.Path)
	port, _ := r.node.Speaker.PortTo(next)
	utilizations := append([]float64{float64(r.Occupied(port)) / r.node.Ports[port].Capacity}, s.Utilizations...)
	if previous == protocol.NoRouter {
		r.established(now, hop, utilizations, out)
		return
	}
	r.signal(previous, &wire.Signal{Step: wire.Step_CONFIRM, Lsp: s.Lsp, Instance: s.Instance, Utilizations: utilizations})
}

// fail unwinds an instance toward its ingress, after a refusal or a failure further on.
func (r *LSR) fail(now time.Duration, s *wire.Signal, out *machine.Effects) {
	if previous, _, held := r.release(now, instanceOf(s)); held {
		r.reportFailure(now, previous, s, out)
	}
}

func (r *LSR) reportFailure(now time.Duration, previous protocol.RouterID, s *wire.Signal, out *machine.Effects) {
	if previous == protocol.NoRouter {
		r.failed(now, s, out)
	} else {
		r.signal(previous, s)
	}
}

func (r *LSR) tearDown(now time.Duration, i instance) {
	if _, next, held := r.release(now, i); held {
		r.signal(next, &wire.Signal{Step: wire.Step_TEAR_DOWN, Lsp: i.lsp, Instance: i.number})
	}
}

func (r *LSR) release(now time.Duration, i instance) (previous, next protocol.RouterID, held bool) {
	hop := r.passing[i]
	if hop == nil {
		return 0, 0, false
	}
	delete(r.passing, i)
	previous, next = r.sides(hop.Path)
	port, _ := r.node.Speaker.PortTo(next)
	hold := holding{i.lsp, port}
	if r.holders[hold]--; r.holders[hold] == 0 {
		delete(r.holders, hold)
		r.reserve(now, port, -hop.Bandwidth)
	}
	return previous, next, true
}

// ResetPort drops every instance that came from or went to a neighbour whose adjacency has changed.
func (r *LSR) ResetPort(now time.Duration, port int, out *machine.Effects) {
	if !r.node.Settings.HasLSPs() {
		return
	}
	r.trunks[port] = trunk{}
	order := func(a, b instance) int { return cmp.Or(cmp.Compare(a.lsp, b.lsp), cmp.Compare(a.number, b.number)) }
	for _, i := range slices.SortedFunc(maps.Keys(r.passing), order) {
		switch previous, next := r.sides(r.passing[i].GetPath()); r.node.Ports[port].Neighbour {
		case previous:
			r.tearDown(now, i)
		case next:
			r.fail(now, &wire.Signal{Step: wire.Step_FAIL, Lsp: i.lsp, Instance: i.number, At: r.node.ID}, out)
		}
	}
}

func (r *LSR) tickSignals(now time.Duration, out *machine.Effects) {
	for port := range r.trunks {
		r.trunks[port].Flush(now, r.node.Timing, func(b reliable.Batch[*wire.Signal]) {
			out.Send(r.node.ID, r.node.Ports[port].Neighbour, &wire.Signals{Session: r.node.Speaker.Session(port), Number: b.Number, Ack: b.Ack, Signals: b.Items})
		})
	}
}

func (r *LSR) signalsDeadline() time.Duration {
	deadline := machine.Never
	for port := range r.trunks {
		deadline = min(deadline, r.trunks[port].Deadline())
	}
	return deadline
}

func (r *LSR) signalsIdle() bool {
	return !slices.ContainsFunc(r.trunks, func(t trunk) bool { return !t.Idle() })
}
