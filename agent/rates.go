package agent

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// maxRatesPerBatch keeps a batch well under the transport's limit.
const maxRatesPerBatch = 16_384

// meter measures the router's own links. Rate messages stand in for packets: the
// flow toward a destination is what enters here plus what neighbours say they send.
type meter struct {
	traffic uint32
	offered []wire.Rate // by destination
	flows   []wire.Rate // by destination
	loads   []wire.Rate // by port
	feeds   []feed      // by port
	// hops counts the routers that the last change of each flow has passed.
	hops []uint32
	// held lists the destinations whose last change ran out of hops, as it does
	// in a forwarding loop, and was not passed on.
	held      reliable.Queue
	releaseAt time.Duration
	// included lists the grants that the loads include and the coordinator has
	// not been told of.
	included []*wire.Mark
}

// feed is the exchange of rates with one neighbour, for the life of one adjacency.
type feed struct {
	inflow   []wire.Rate // by destination; nil until the first
	stale    reliable.Queue
	marks    []*wire.Mark
	sender   reliable.Sender[*wire.Rates]
	receiver reliable.Receiver[*wire.Rates]
}

func newMeter(routers, ports int) meter {
	return meter{
		offered: make([]wire.Rate, routers), flows: make([]wire.Rate, routers), hops: make([]uint32, routers),
		loads: make([]wire.Rate, ports), feeds: make([]feed, ports),
	}
}

func capped(rate wire.Rate) wire.Rate { return min(max(rate, 0), wire.MaxRate) }

func (r *router) receiveOffer(now time.Duration, offer *wire.Offer) {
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
func (r *router) portInSession(from protocol.Address, session uint64) (port int, ok bool) {
	port, ok = r.speaker.PortTo(from)
	return port, ok && session != 0 && session == r.speaker.Session(port)
}

func (r *router) receiveRates(now time.Duration, from protocol.Address, batch *wire.Rates) {
	port, ok := r.portInSession(from, batch.Session)
	if !ok {
		return
	}
	f := &r.feeds[port]
	f.sender.Acknowledge(now, batch.Ack, r.timing)
	if batch.Number == 0 {
		return
	}
	if f.inflow == nil {
		f.inflow = make([]wire.Rate, len(r.flows))
	}
	f.receiver.Accept(now, batch.Number, batch, r.timing, func(batch *wire.Rates) {
		for i, destination := range batch.Destinations {
			r.changeFlow(now, destination, batch.Rates[i]-f.inflow[destination], batch.Hops[i]+1)
			f.inflow[destination] = batch.Rates[i]
		}
		for _, mark := range batch.Marks {
			r.passMark(now, mark, r.nextHops[mark.Destination])
		}
	})
}

func (r *router) changeFlow(now time.Duration, destination protocol.RouterID, by wire.Rate, hops uint32) {
	if by != 0 && destination != r.id {
		r.flows[destination] += by
		r.hops[destination] = hops
		r.forward(now, destination, by)
	}
}

// forward accounts for a change in what leaves for a destination by its next hop.
func (r *router) forward(now time.Duration, destination protocol.RouterID, by wire.Rate) {
	port, ok := r.speaker.PortTo(r.nextHops[destination])
	if !ok || by == 0 && !r.held.Remove(destination) {
		return
	}
	r.loads[port] += by
	r.scheduleAdvertisement(now)
	if int(r.hops[destination]) < len(r.flows) {
		r.held.Remove(destination)
		r.feeds[port].stale.Add(destination)
		return
	}
	if r.held.Len() == 0 {
		r.releaseAt = now + r.timing.Retry
	}
	r.held.Add(destination)
}

// passMark notes that the loads now include a grant, and sends its mark on
// behind the rates that it changed.
func (r *router) passMark(now time.Duration, mark *wire.Mark, hop protocol.RouterID) {
	port, ok := r.speaker.PortTo(hop)
	if !ok || int(mark.Hops) >= len(r.flows) {
		return
	}
	r.included = append(r.included, &wire.Mark{Grant: mark.Grant, Gaining: mark.Gaining})
	r.scheduleAdvertisement(now)
	if hop != mark.Destination && r.speaker.Session(port) != 0 {
		r.feeds[port].marks = append(r.feeds[port].marks,
			&wire.Mark{Grant: mark.Grant, Destination: mark.Destination, Gaining: mark.Gaining, Hops: mark.Hops + 1})
	}
}

// resetPort starts afresh with a neighbour whose adjacency went up or down. The
// neighbour does the same.
func (r *router) resetPort(now time.Duration, port int) {
	inflow := r.feeds[port].inflow
	r.feeds[port] = feed{}
	for destination, rate := range inflow {
		r.changeFlow(now, protocol.RouterID(destination), -rate, 0)
	}
	for destination, hop := range r.nextHops {
		if hop == r.ports[port].Neighbour && r.flows[destination] != 0 {
			r.feeds[port].stale.Add(protocol.RouterID(destination))
		}
	}
}

// releasable returns the held destinations whose loop, in this router's view, is gone.
func (r *router) releasable() []protocol.RouterID {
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

func (r *router) tickRates(now time.Duration, out *machine.Effects) {
	if r.held.Len() > 0 && now >= r.releaseAt {
		r.releaseAt = now + r.timing.Retry
		for _, destination := range r.releasable() {
			r.hops[destination] = 0
			r.forward(now, destination, 0)
		}
	}
	for port := range r.feeds {
		f, to, session := &r.feeds[port], r.ports[port].Neighbour, r.speaker.Session(port)
		for _, batch := range f.sender.Overdue(now, r.timing) {
			out.Send(r.id, to, batch)
		}
		for r.hasRatesFor(port) && !f.sender.Full() {
			batch := r.nextRates(f, to, session)
			f.sender.Sent(now, batch, r.timing)
			out.Send(r.id, to, batch)
		}
		if now >= f.receiver.Deadline() {
			out.Send(r.id, to, &wire.Rates{Session: session, Ack: f.receiver.Ack()})
		}
	}
}

func (r *router) hasRatesFor(port int) bool {
	f := &r.feeds[port]
	return (f.stale.Len() > 0 || len(f.marks) > 0) && r.speaker.Session(port) != 0
}

func (r *router) nextRates(f *feed, to protocol.RouterID, session uint64) *wire.Rates {
	size := min(f.stale.Len(), maxRatesPerBatch)
	batch := &wire.Rates{
		Session: session, Number: f.sender.Next(), Ack: f.receiver.Ack(),
		Destinations: make([]protocol.RouterID, size), Rates: make([]wire.Rate, size), Hops: make([]uint32, size),
	}
	for i := range size {
		destination := f.stale.Pop()
		batch.Destinations[i], batch.Hops[i] = destination, r.hops[destination]
		if r.nextHops[destination] == to {
			batch.Rates[i] = capped(r.flows[destination])
		}
	}
	if f.stale.Len() == 0 {
		batch.Marks, f.marks = f.marks, nil
	}
	return batch
}

func (r *router) ratesDeadline() time.Duration {
	deadline := machine.Never
	if r.held.Len() > 0 {
		deadline = r.releaseAt
	}
	for port := range r.feeds {
		deadline = min(deadline, r.feeds[port].sender.Deadline(), r.feeds[port].receiver.Deadline())
	}
	return deadline
}

func (r *router) ratesIdle() bool {
	for port := range r.feeds {
		if r.hasRatesFor(port) || !r.feeds[port].sender.Idle() {
			return false
		}
	}
	return len(r.releasable()) == 0
}
