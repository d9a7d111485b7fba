package linkstate

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// Speaker is one router's part in the link-state protocol.
type Speaker struct {
	self        protocol.RouterID
	incarnation uint32
	ports       []Port
	settings    *protocol.Settings
	timing      *protocol.Timing
	database    *Database
	neighbours  []neighbour
	generation  uint64
	sequence    uint64
	helloAt     time.Duration
	changes     []Change
	// topology is nil until Follow is called.
	topology *Topology
	// tree is nil while flooding takes every link.
	tree        *spanning
	unpublished *protocol.Update
	// meanSize guesses the size of the next batch's advertisements.
	meanSize int
}

type neighbour struct {
	adjacency
	pending  Queue
	floodAt  time.Duration
	sender   Sender[*protocol.Update]
	receiver Receiver[*protocol.Update]
	// pruned is true for a link outside the spanning tree, and passedOver once that has kept something from it.
	pruned, passedOver bool
	// differs is true if its last hello had another digest than ours.
	differs bool
}

// Change is an adjacency going up or down.
type Change struct {
	Port       int
	Up         bool
	Generation uint64
}

// NewSpeaker returns a speaker that fills the given database. The ports are in
// rising order of neighbour. The incarnation must rise with every restart: it is
// the one thing that a router keeps in stable storage.
func NewSpeaker(self protocol.RouterID, incarnation uint32, ports []Port, settings *protocol.Settings, database *Database) *Speaker {
	s := &Speaker{
		self: self, incarnation: incarnation, ports: ports, settings: settings, timing: &settings.Timing, database: database,
		neighbours: make([]neighbour, len(ports)),
		generation: protocol.FirstGeneration(incarnation),
	}
	for port := range s.neighbours {
		s.neighbours[port].local = s.generation
	}
	return s
}

// PortTo returns the port that leads to a router, if it is a neighbour.
func (s *Speaker) PortTo(router protocol.Address) (int, bool) {
	return slices.BinarySearchFunc(s.ports, router, func(p Port, id protocol.RouterID) int { return int(p.Neighbour - id) })
}

// Session names the adjacency on a port, and is zero while it is down.
func (s *Speaker) Session(port int) uint64 { return s.neighbours[port].session }

// Changes returns the adjacency changes since the last call.
func (s *Speaker) Changes() []Change {
	changes := s.changes
	s.changes = nil
	return changes
}

// Receive takes a neighbour's Hello, Update or Ack, and ignores anything else.
func (s *Speaker) Receive(now time.Duration, m protocol.Message, out *protocol.Effects) {
	if update, ok := m.Body.(*protocol.Update); ok && update.Session == 0 {
		s.receiveBroadcast(update)
		return
	}
	port, ok := s.PortTo(m.From)
	if !ok {
		return
	}
	n := &s.neighbours[port]
	switch body := m.Body.(type) {
	case *protocol.Hello:
		s.receiveHello(now, port, body, out)
		s.compareDatabases(now, n, body.Digest)
	case *protocol.Update:
		if n.session != 0 && body.Session == n.session {
			s.receiveUpdate(now, port, body)
		}
	case *protocol.Ack:
		if body.Session == n.session {
			n.sender.Acknowledge(now, body.Through, s.timing)
		}
	}
}

// Tick does whatever is due.
func (s *Speaker) Tick(now time.Duration, out *protocol.Effects) {
	s.tickAdjacencies(now, out)
	s.tickBroadcast(out)
	for port := range s.neighbours {
		s.tickFlooding(now, port, out)
	}
}

// Deadline is when Tick next has something to do.
func (s *Speaker) Deadline() time.Duration {
	if s.unpublished != nil {
		return 0
	}
	deadline := s.helloAt
	for port := range s.neighbours {
		if n := &s.neighbours[port]; n.hearing {
			deadline = min(deadline, n.deadAt, n.floodDeadline(), n.sender.Deadline(), n.receiver.Deadline())
		}
	}
	return deadline
}

// Idle reports whether every neighbour has acknowledged the whole database.
func (s *Speaker) Idle() bool {
	for port := range s.neighbours {
		if n := &s.neighbours[port]; n.pending.Len() > 0 || !n.sender.Idle() {
			return false
		}
	}
	return s.unpublished == nil
}
