package meter

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// maxRatesPerBatch keeps a batch well under the transport's limit.
const maxRatesPerBatch = 16_384

// feed is the exchange of rates with one neighbour, for the life of one adjacency.
type feed struct {
	inflow   []wire.Rate // by place, up to the last that has come
	stale    reliable.Set
	marks    []wire.Mark
	sender   reliable.Sender[*wire.Rates]
	receiver reliable.Receiver[*wire.Rates]
}

// Receive takes a neighbour's rates.
func (m *Meter) Receive(now time.Duration, from protocol.Address, batch *wire.Rates) {
	port, ok := m.node.PortInSession(from, batch.Session)
	if !ok {
		return
	}
	f := &m.feeds[port]
	f.sender.Acknowledge(now, batch.Ack, m.node.Timing)
	if batch.Number == 0 {
		return
	}
	f.receiver.Accept(now, batch.Number, batch, m.node.Timing, func(batch *wire.Rates) {
		for i, destination := range batch.Destinations {
			place := int(m.placeOf(destination))
			if place >= len(f.inflow) {
				f.inflow = append(f.inflow, make([]wire.Rate, len(m.flows)-len(f.inflow))...)
			}
			m.changeFlow(now, destination, batch.Rates[i]-f.inflow[place], batch.Hops[i]+1)
			f.inflow[place] = batch.Rates[i]
		}
		for mark := range batch.EachMark() {
			m.passMark(now, mark, m.table.Entry(mark.Destination))
		}
	})
}

// ResetPort starts afresh with a neighbour whose adjacency went up or down. The
// neighbour does the same.
func (m *Meter) ResetPort(now time.Duration, port int) {
	inflow := m.feeds[port].inflow
	m.feeds[port] = feed{}
	for destination, place := range m.places {
		if place == 0 {
			continue
		}
		m.changeFlow(now, protocol.RouterID(destination), -rateAt(inflow, int(place)), 0)
		if m.table.Entry(protocol.RouterID(destination)).Share(m.flows[place], m.node.Ports[port].Neighbour) != 0 {
			m.feeds[port].stale.Add(protocol.RouterID(destination))
		}
	}
}

// Tick sends the rates that have changed.
func (m *Meter) Tick(now time.Duration, out *machine.Effects) {
	if m.held.Len() > 0 && now >= m.releaseAt {
		m.releaseAt = now + m.node.Timing.Retry
		for _, destination := range m.releasable() {
			m.hops[m.places[destination]] = 0
			m.forward(now, destination, m.table.Entry(destination), 0, 0)
		}
	}
	for port := range m.feeds {
		f, to, session := &m.feeds[port], m.node.Ports[port].Neighbour, m.node.Speaker.Session(port)
		for _, batch := range f.sender.Overdue(now, m.node.Timing) {
			out.Send(m.node.ID, to, batch)
		}
		for m.hasRatesFor(port) && !f.sender.Full() {
			batch := m.nextRates(f, to, session)
			f.sender.Sent(now, batch, m.node.Timing)
			out.Send(m.node.ID, to, batch)
		}
		if now >= f.receiver.Deadline() {
			out.Send(m.node.ID, to, &wire.Rates{Session: session, Ack: f.receiver.Ack()})
		}
	}
}

func (m *Meter) hasRatesFor(port int) bool {
	f := &m.feeds[port]
	return (f.stale.Len() > 0 || len(f.marks) > 0) && m.node.Speaker.Session(port) != 0
}

func (m *Meter) nextRates(f *feed, to protocol.RouterID, session uint64) *wire.Rates {
	size := min(f.stale.Len(), maxRatesPerBatch)
	batch := &wire.Rates{
		Session: session, Number: f.sender.Next(), Ack: f.receiver.Ack(),
		Destinations: make([]protocol.RouterID, size), Rates: make([]wire.Rate, size), Hops: make([]uint32, size),
	}
	for i := range size {
		destination := f.stale.Take()
		batch.Destinations[i], batch.Hops[i] = destination, m.hops[m.places[destination]]
		batch.Rates[i] = m.table.Entry(destination).Share(m.Flow(destination), to)
	}
	if f.stale.Len() == 0 {
		batch.Marks, f.marks = wire.ListForRates(f.marks), f.marks[:0]
	}
	return batch
}

// Deadline is when Tick next has something to do.
func (m *Meter) Deadline() time.Duration {
	deadline := machine.Never
	if m.held.Len() > 0 {
		deadline = m.releaseAt
	}
	for port := range m.feeds {
		deadline = min(deadline, m.feeds[port].sender.Deadline(), m.feeds[port].receiver.Deadline())
	}
	return deadline
}

// Idle reports whether the neighbours have acknowledged every rate.
func (m *Meter) Idle() bool {
	for port := range m.feeds {
		if m.hasRatesFor(port) || !m.feeds[port].sender.Idle() {
			return false
		}
	}
	return len(m.releasable()) == 0
}

// Imbalance is a hash of how many batches of rates the router has sent on each link, less one of how many it has heard.
// Over all routers these cancel exactly when none is on its way, or waits to be sent.
func (m *Meter) Imbalance() (imbalance uint64) {
	// A rate that ran out of hops waits too, as one that a failure turned back can, even with no loop.
	imbalance = uint64(m.held.Len())
	hash := func(from, to protocol.RouterID, batches uint64) uint64 {
		return wire.Mix(wire.Mix(wire.Mix(1, uint64(from)), uint64(to)), batches)
	}
	for port := range m.feeds {
		if f, neighbour := &m.feeds[port], m.node.Ports[port].Neighbour; m.node.Speaker.Session(port) != 0 {
			sent := f.sender.Next() - 1
			if m.hasRatesFor(port) {
				sent++
			}
			imbalance += hash(m.node.ID, neighbour, sent) - hash(neighbour, m.node.ID, f.receiver.Delivered())
		}
	}
	return imbalance
}
