package order

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// maxPerBatch keeps a batch well under the transport's limit.
const maxPerBatch = 16_384

// exchange is the announcements to and from one neighbour, for the life of one adjacency.
type exchange struct {
	// heard is by destination, and nil until the first.
	heard    []*version
	unsent   reliable.Set
	sendAt   time.Duration
	sender   reliable.Sender[*wire.Announcements]
	receiver reliable.Receiver[*wire.Announcements]
}

func (o *Order) announced(neighbour, destination protocol.RouterID) *version {
	if port, ok := o.node.Speaker.PortTo(neighbour); ok && o.exchanges[port].heard != nil {
		return o.exchanges[port].heard[destination]
	}
	return noVersion
}

func (o *Order) announce(now time.Duration, port int, destination protocol.RouterID) {
	if e := &o.exchanges[port]; o.node.Speaker.Session(port) != 0 {
		if e.unsent.Len() == 0 {
			e.sendAt = now + o.node.Timing.AnnouncePace
		}
		e.unsent.Add(destination)
	}
}

// ResetPort starts afresh with a neighbour whose adjacency went up or down: it may have restarted, and have no routes.
// Nothing need be announced to a new one, since the adjacency itself brings a new version of everything.
func (o *Order) ResetPort(port int) { o.exchanges[port] = exchange{} }

// Receive takes a neighbour's announcements.
func (o *Order) Receive(now time.Duration, from protocol.Address, batch *wire.Announcements) {
	port, ok := o.node.PortInSession(from, batch.Session)
	if !ok {
		return
	}
	e := &o.exchanges[port]
	if e.sender.Acknowledge(now, batch.Ack, o.node.Timing); batch.Number == 0 {
		return
	}
	if e.heard == nil {
		e.heard = slices.Repeat([]*version{noVersion}, o.node.Settings.Routers)
	}
	e.receiver.Accept(now, batch.Number, batch, o.node.Timing, func(batch *wire.Announcements) {
		for _, announced := range batch.Versions {
			v := &version{announced.Incarnation, announced.Epoch, announced.Digest}
			for _, destination := range announced.Destinations {
				e.heard[destination] = v
				o.news.Add(destination)
			}
		}
	})
}

func (e *exchange) sendDeadline() time.Duration {
	if e.unsent.Len() == 0 || e.sender.Full() {
		return machine.Never
	}
	return e.sendAt
}

// Tick sends the announcements that are due.
func (o *Order) Tick(now time.Duration, out *machine.Effects) {
	for port := range o.exchanges {
		e, to, session := &o.exchanges[port], o.node.Ports[port].Neighbour, o.node.Speaker.Session(port)
		for _, batch := range e.sender.Overdue(now, o.node.Timing) {
			out.Send(o.node.ID, to, batch)
		}
		for now >= e.sendDeadline() {
			versions := o.nextVersions(e)
			if len(versions) == 0 {
				continue
			}
			batch := &wire.Announcements{Session: session, Number: e.sender.Next(), Ack: e.receiver.Ack(), Versions: versions}
			e.sender.Sent(now, batch, o.node.Timing)
			out.Send(o.node.ID, to, batch)
		}
		if now >= e.receiver.Deadline() {
			out.Send(o.node.ID, to, &wire.Announcements{Session: session, Ack: e.receiver.Ack()})
		}
	}
}

// nextVersions names each version once. Destinations with the same database issue the same one.
func (o *Order) nextVersions(e *exchange) (versions []*wire.Version) {
	listed := map[version]*wire.Version{}
	for range min(e.unsent.Len(), maxPerBatch) {
		destination := e.unsent.Take()
		v := *o.versionOf(destination)
		if e.heard != nil && e.heard[destination].compare(&v) >= 0 {
			// The neighbour is there already, so this cannot help it on.
			continue
		}
		if listed[v] == nil {
			listed[v] = &wire.Version{Incarnation: v.incarnation, Epoch: v.epoch, Digest: v.digest}
			versions = append(versions, listed[v])
		}
		listed[v].Destinations = append(listed[v].Destinations, destination)
	}
	return versions
}

// Deadline is when Tick next has something to do.
func (o *Order) Deadline() time.Duration {
	deadline := machine.Never
	for port := range o.exchanges {
		e := &o.exchanges[port]
		deadline = min(deadline, e.sendDeadline(), e.sender.Deadline(), e.receiver.Deadline())
	}
	return deadline
}

// Idle reports whether the neighbours have acknowledged every announcement.
func (o *Order) Idle() bool {
	return !slices.ContainsFunc(o.exchanges, func(e exchange) bool { return e.unsent.Len() > 0 || !e.sender.Idle() })
}
