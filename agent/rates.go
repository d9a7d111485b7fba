package agent

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
)

// maxRatesPerBatch keeps a batch well under the transport's limit.
const maxRatesPerBatch = 16_384

// meter measures the router's own links. Rate messages stand in for packets: the
// flow toward a destination is what enters here plus what neighbours say they send.
type meter struct {
	traffic uint32
	offered []protocol.Rate // by destination
	flows   []protocol.Rate // by destination
	loads   []protocol.Rate // by port
	wires   []wire          // by port
	// hops counts the routers that the last change of each flow has passed.
	hops []uint32
	// held lists the destinations whose last change ran out of hops, as it does
	// in a forwarding loop, and was not passed on.
	held      linkstate.Queue
	releaseAt time.Duration
	// included lists the grants that the loads include and the coordinator has
	// not been told of.
	included []*protocol.Mark
}

// wire is the exchange of rates with one neighbour, for the life of one adjacency.
type wire struct {
	inflow   []protocol.Rate // by destination; nil until the first
	stale    linkstate.Queue
	marks    []*protocol.Mark
	sender   linkstate.Sender[*protocol.Rates]
	receiver linkstate.Receiver[*protocol.Rates]
}

func newMeter(routers, ports int) meter {
	return meter{
		offered: make([]protocol.Rate, routers), flows: make([]protocol.Rate, routers), hops: make([]uint32, routers),
		loads: make([]protocol.Rate, ports), wires: make([]wire, ports),
	}
}

func capped(rate protocol.Rate) protocol.Rate { return min(max(rate, 0), protocol.MaxRate) }

func (r *Router) receiveOffer(now time.Duration, offer *protocol.Offer) {
	if offer.Version <= r.traffic {
		return
	}
	r.running, r.traffic = true, offer.Version
	for destination, rate := range offer.Rates {
		r.changeFlow(now, protocol.RouterID(destination), rate-r.offered[destination], 0)
	}
	copy(r.offered, offer.Rates)
	r.scheduleAdvertisement(now)
}

// portInSession is not ok for a message that belongs to an adjacency that is over, or yet to begin.
func (r *Router) portInSession(from protocol.Address, session uint64) (port int, ok bool) {
	port, ok = r.speaker.PortTo(from)
	return port, ok && session != 0 && session == r.speaker.Session(port)
}

func (r *Router) receiveRates(now time.Duration, from protocol.Address, batch *protocol.Rates) {
	port, ok := r.portInSession(from, batch.Session)
	if !ok {
		return
	}
	w := &r.wires[port]
	w.sender.Acknowledge(now, batch.Ack, r.timing)
	if batch.Number == 0 {
		return
	}
	if w.inflow == nil {
		w.inflow = make([]protocol.Rate, len(r.flows))
	}
	w.receiver.Accept(now, batch.Number, batch, r.timing, func(batch *protocol.Rates) {
		for i, destination := range batch.Destinations {
			r.changeFlow(now, destination, batch.Rates[i]-w.inflow[destination], batch.Hops[i]+1)
			w.inflow[destination] = batch.Rates[i]
		}
		for _, mark := range batch.Marks {
			r.passMark(now, mark, r.nextHops[mark.Destination])
		}
	})
}

func (r *Router) changeFlow(now time.Duration, destination protocol.RouterID, by protocol.Rate, hops uint32) {
	if by != 0 && destination != r.id {
		r.flows[destination] += by
		r.hops[destination] = hops
		r.forward(now, destination, by)
	}
}

// forward accounts for a change in what leaves for a destination by its next hop.
func (r *Router) forward(now time.Duration, destination protocol.RouterID, by protocol.Rate) {
	port, ok := r.speaker.PortTo(r.nextHops[destination])
	if !ok || by == 0 && !r.held.Remove(destination) {
		return
	}
	r.loads[port] += by
	r.scheduleAdvertisement(now)
	if int(r.hops[destination]) < len(r.flows) {
		r.held.Remove(destination)
		r.wires[port].stale.Add(destination)
		return
	}
	if r.held.Len() == 0 {
		r.releaseAt = now + r.timing.Retry
	}
	r.held.Add(destination)
}

// passMark notes that the loads now include a grant, and sends its mark on
// behind the rates that it changed.
func (r *Router) passMark(now time.Duration, mark *protocol.Mark, hop protocol.RouterID) {
	port, ok := r.speaker.PortTo(hop)
	if !ok || int(mark.Hops) >= len(r.flows) {
		return
	}
	r.included = append(r.included, &protocol.Mark{Grant: mark.Grant, Gaining: mark.Gaining})
	r.scheduleAdvertisement(now)
	if hop != mark.Destination && r.speaker.Session(port) != 0 {
		r.wires[port].marks = append(r.wires[port].marks,
			&protocol.Mark{Grant: mark.Grant, Destination: mark.Destination, Gaining: mark.Gaining, Hops: mark.Hops + 1})
	}
}

// resetPort starts afresh with a neighbour whose adjacency went up or down. The
// neighbour does the same.
func (r *Router) resetPort(now time.Duration, port int) {
	inflow := r.wires[port].inflow
	r.wires[port] = wire{}
	for destination, rate := range inflow {
		r.changeFlow(now, protocol.RouterID(destination), -rate, 0)
	}
	for destination, hop := range r.nextHops {
		if hop == r.ports[port].Neighbour && r.flows[destination] != 0 {
			r.wires[port].stale.Add(protocol.RouterID(destination))
		}
	}
}

// releasable returns the held destinations whose loop, in this router's view, is gone.
func (r *Router) releasable() []protocol.RouterID {
	if r.held.Len() == 0 {
		return nil
	}
	view := r.database.View(r.topology)
	return slices.DeleteFunc(r.held.Members(), func(destination protocol.RouterID) bool {
		first := r.topology.Between(r.id, r.nextHops[destination])
		_, delivers := r.topology.Path(nil, first, view.Tree(destination), destination)
		return !delivers
	})
}

func (r *Router) tickRates(now time.Duration, out *protocol.Effects) {
	if r.held.Len() > 0 && now >= r.releaseAt {
		r.releaseAt = now + r.timing.Retry
		for _, destination := range r.releasable() {
			r.hops[destination] = 0
			r.forward(now, destination, 0)
		}
	}
	for port := range r.wires {
		w, to, session := &r.wires[port], r.ports[port].Neighbour, r.speaker.Session(port)
		for _, batch := range w.sender.Overdue(now, r.timing) {
			out.Send(r.id, to, batch)
		}
		for r.hasRatesFor(port) && !w.sender.Full() {
			batch := r.nextRates(w, to, session)
			w.sender.Sent(now, batch, r.timing)
			out.Send(r.id, to, batch)
		}
		if now >= w.receiver.Deadline() {
			out.Send(r.id, to, &protocol.Rates{Session: session, Ack: w.receiver.Ack()})
		}
	}
}

func (r *Router) hasRatesFor(port int) bool {
	w := &r.wires[port]
	return (w.stale.Len() > 0 || len(w.marks) > 0) && r.speaker.Session(port) != 0
}

func (r *Router) nextRates(w *wire, to protocol.RouterID, session uint64) *protocol.Rates {
	size := min(w.stale.Len(), maxRatesPerBatch)
	batch := &protocol.Rates{
		Session: session, Number: w.sender.Next(), Ack: w.receiver.Ack(),
		Destinations: make([]protocol.RouterID, size), Rates: make([]protocol.Rate, size), Hops: make([]uint32, size),
	}
	for i := range size {
		destination := w.stale.Pop()
		batch.Destinations[i], batch.Hops[i] = destination, r.hops[destination]
		if r.nextHops[destination] == to {
			batch.Rates[i] = capped(r.flows[destination])
		}
	}
	if w.stale.Len() == 0 {
		batch.Marks, w.marks = w.marks, nil
	}
	return batch
}

func (r *Router) ratesDeadline() time.Duration {
	deadline := protocol.Never
	if r.held.Len() > 0 {
		deadline = r.releaseAt
	}
	for port := range r.wires {
		deadline = min(deadline, r.wires[port].sender.Deadline(), r.wires[port].receiver.Deadline())
	}
	return deadline
}

func (r *Router) ratesIdle() bool {
	for port := range r.wires {
		if r.hasRatesFor(port) || !r.wires[port].sender.Idle() {
			return false
		}
	}
	return len(r.releasable()) == 0
}
