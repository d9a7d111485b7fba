// Package meter measures a router's own links.
//
// Rate messages stand in for packets: the flow toward a destination is what enters at the router
// plus what its neighbours say that they send it, and it leaves as the table says. Offers, rates and
// table changes go in; rates for the next hops, and the loads of the ports, come out.
package meter

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent/internal/node"
	"github.com/spillway-te/spillway/agent/internal/table"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Listener follows the meter.
type Listener interface {
	// LoadsChanged is told of every change of a flow.
	LoadsChanged(now time.Duration)
	// Marked is told when the loads come to include a grant.
	Marked(now time.Duration, mark wire.Mark)
}

// Meter holds one router's flows and loads.
type Meter struct {
	node     *node.Node
	table    *table.Table
	listener Listener

	traffic *wire.Traffic
	offered []wire.Rate // by destination; empty if none enters
	// places gives, by destination, its place in flows, hops and the feeds' inflows. Place zero stands for
	// all that have never had traffic here, so a router that carries little takes little room.
	places []uint16
	flows  []wire.Rate
	loads  []wire.Rate // by port
	feeds  []feed      // by port
	// hops counts the routers that the last change of each flow has passed.
	hops []uint32
	// held lists the destinations whose last change ran out of hops, as it does
	// in a forwarding loop, and was not passed on.
	held      reliable.Set
	releaseAt time.Duration
	// included lists the grants that the loads include and nobody has been told of.
	included []wire.Mark
}

// New returns a meter that has seen no traffic.
func New(n *node.Node, t *table.Table, listener Listener) *Meter {
	routers, ports := n.Settings.Routers, len(n.Ports)
	return &Meter{
		node: n, table: t, listener: listener,
		places: make([]uint16, routers), flows: make([]wire.Rate, 1), hops: make([]uint32, 1),
		loads: make([]wire.Rate, ports), feeds: make([]feed, ports),
	}
}

// Traffic names the traffic that enters here, and is nil until there is any.
func (m *Meter) Traffic() *wire.Traffic { return m.traffic }

// Offered is that traffic, by destination. It must not be changed.
func (m *Meter) Offered() []wire.Rate { return m.offered }

// Flow is all that the router forwards toward a destination.
func (m *Meter) Flow(destination protocol.RouterID) wire.Rate {
	return wire.Capped(m.flows[m.places[destination]])
}

// Load is what the table sends out of a port.
func (m *Meter) Load(port int) wire.Rate { return wire.Capped(m.loads[port]) }

// Loads is a reading of every port.
func (m *Meter) Loads() *wire.Loads {
	loads := &wire.Loads{Rates: make([]wire.Rate, len(m.loads))}
	for port := range m.loads {
		loads.Rates[port] = m.Load(port)
	}
	return loads
}

// TakeMarks returns the grants that the loads have come to include since the last call, as a report lists them.
func (m *Meter) TakeMarks() []uint64 {
	marks := wire.ListForReport(m.included)
	m.included = m.included[:0]
	return marks
}

// Offer sets the traffic that enters here.
func (m *Meter) Offer(now time.Duration, offer *wire.Offer) {
	if offer.Serial <= m.traffic.GetSerial() {
		return
	}
	m.traffic = &wire.Traffic{Serial: offer.Serial, Digest: wire.Digest(offer.Rates)}
	for destination := range max(len(offer.Rates), len(m.offered)) {
		m.changeFlow(now, protocol.RouterID(destination), rateAt(offer.Rates, destination)-rateAt(m.offered, destination), 0)
	}
	m.offered = offer.Rates
	m.listener.LoadsChanged(now)
}

func rateAt(rates []wire.Rate, i int) wire.Rate {
	if i >= len(rates) {
		return 0
	}
	return rates[i]
}

// placeOf gives a destination a place of its own if it has none.
func (m *Meter) placeOf(destination protocol.RouterID) uint16 {
	if m.places[destination] == 0 {
		m.places[destination], m.flows, m.hops = uint16(len(m.flows)), append(m.flows, 0), append(m.hops, 0)
	}
	return m.places[destination]
}

func (m *Meter) changeFlow(now time.Duration, destination protocol.RouterID, by wire.Rate, hops uint32) {
	if by != 0 && destination != m.node.ID {
		place := m.placeOf(destination)
		m.flows[place] += by
		m.hops[place] = hops
		m.forward(now, destination, m.table.Entry(destination), m.flows[place]-by, m.flows[place])
	}
}

// Redirect moves a destination's flow from its old entry to the one in the table. If a grant is the
// cause, its marks follow the new rates down the old path and the new one.
func (m *Meter) Redirect(now time.Duration, destination protocol.RouterID, old lsdb.Entry, grant uint64) {
	entry, flow := m.table.Entry(destination), m.flows[m.places[destination]]
	m.hops[m.places[destination]] = 0
	m.forward(now, destination, old, flow, 0)
	m.forward(now, destination, entry, 0, flow)
	if grant != 0 {
		m.passMark(now, wire.Mark{Grant: grant, Destination: destination, Paths: 1}, old)
		m.passMark(now, wire.Mark{Grant: grant, Destination: destination, Gaining: true, Paths: 1}, entry)
	}
}

// forward accounts for a change in the flow that leaves for a destination by an entry.
func (m *Meter) forward(now time.Duration, destination protocol.RouterID, entry lsdb.Entry, before, after wire.Rate) {
	if len(entry) == 0 || before == after && !m.held.Remove(destination) {
		return
	}
	m.listener.LoadsChanged(now)
	passesOn := int(m.hops[m.places[destination]]) < len(m.places)
	for _, hop := range entry {
		port, _ := m.node.Speaker.PortTo(hop.Via)
		if m.loads[port] += entry.Share(after, hop.Via) - entry.Share(before, hop.Via); passesOn {
			m.feeds[port].stale.Add(destination)
		}
	}
	if passesOn {
		m.held.Remove(destination)
		return
	}
	if m.held.Len() == 0 {
		m.releaseAt = now + m.node.Timing.Retry
	}
	m.held.Add(destination)
}

// passMark notes that the loads now include a grant, and sends its mark on
// behind the rates that it changed.
func (m *Meter) passMark(now time.Duration, mark wire.Mark, entry lsdb.Entry) {
	if len(entry) == 0 || int(mark.Hops) >= len(m.places) {
		return
	}
	m.included = withMark(m.included, mark)
	m.listener.Marked(now, mark)
	for _, hop := range entry {
		if port, _ := m.node.Speaker.PortTo(hop.Via); hop.Via != mark.Destination && m.node.Speaker.Session(port) != 0 {
			onward := mark
			onward.Hops, onward.Age = mark.Hops+1, mark.Age+uint32(m.node.Ports[port].Delay.Microseconds())
			m.feeds[port].marks = withMark(m.feeds[port].marks, onward)
		}
	}
}

// withMark joins the marks of one grant that have come by different ways, or they would multiply at every split.
func withMark(marks []wire.Mark, mark wire.Mark) []wire.Mark {
	for i := range marks {
		if other := &marks[i]; other.Grant == mark.Grant && other.Gaining == mark.Gaining {
			other.Paths, other.Hops = other.Paths+mark.Paths, max(other.Hops, mark.Hops)
			return marks
		}
	}
	return append(marks, mark)
}

// releasable returns the held destinations whose loop, in this router's view, is gone.
func (m *Meter) releasable() []protocol.RouterID {
	if m.held.Len() == 0 {
		return nil
	}
	view, tracer := m.node.View(), m.node.Topology.NewTracer()
	return slices.DeleteFunc(m.held.Members(), func(destination protocol.RouterID) bool {
		return !tracer.Delivers(view.Graph(destination), m.node.ID, destination, m.table.Entry(destination))
	})
}
