package linkstate

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// speaker is one router's part in the link-state protocol.
type speaker struct {
	self        protocol.RouterID
	incarnation uint32
	ports       []lsdb.Port
	settings    *machine.Settings
	timing      *machine.Timing
	database    *lsdb.Database
	neighbours  []neighbour
	generation  uint64
	helloAt     time.Duration
	changes     []machine.AdjacencyChange
	// topology is nil until Follow is called.
	topology *lsdb.Topology
	// tree is nil while flooding takes every link.
	tree *lsdb.SpanningTree
	// gatherUntil is how long advertisements may wait on their way down the tree.
	gatherUntil time.Duration
	// expected, if not zero, is the digest at which those on their way up need wait no more.
	expected    uint64
	unpublished *lsdb.Bundle
	start
	// meanSize guesses the size of the next batch's advertisements.
	meanSize int
}

type neighbour struct {
	adjacency
	// pending holds the keys that it has yet to be sent. It has the advertisement before each, unless the key is in whole too.
	pending, whole reliable.Set
	floodAt        time.Duration
	sender         reliable.Sender[*wire.Update]
	receiver       reliable.Receiver[*wire.Update]
	// pruned is true for a link outside the spanning tree, and passedOver once that has kept something from it.
	pruned, passedOver bool
	// differs is true if its last hello had another digest than ours.
	differs bool
	exploration
}

// New returns the speaker of a router that has just booted, which fills the given database.
func New(boot machine.Boot, database *lsdb.Database) machine.Speaker {
	s := &speaker{
		self: boot.Address, incarnation: boot.Incarnation, ports: boot.Ports, settings: boot.Settings, timing: &boot.Settings.Timing, database: database,
		neighbours: make([]neighbour, len(boot.Ports)),
		generation: wire.FirstGeneration(boot.Incarnation),
	}
	for port := range s.neighbours {
		s.neighbours[port].local = s.generation
	}
	s.beginStart()
	return s
}

func (s *speaker) PortTo(router protocol.Address) (int, bool) {
	return slices.BinarySearchFunc(s.ports, router, func(p lsdb.Port, id protocol.RouterID) int { return int(p.Neighbour - id) })
}

func (s *speaker) Session(port int) uint64 { return s.neighbours[port].session }

func (s *speaker) Changes() []machine.AdjacencyChange {
	changes := s.changes
	s.changes = nil
	return changes
}

func (s *speaker) Receive(now time.Duration, m wire.Message, out *machine.Effects) {
	if update, ok := m.Body.(*wire.Update); ok && update.Session == 0 {
		s.receiveBroadcast(update)
		return
	}
	if carrier, ok := m.Body.(*wire.Carrier); ok {
		s.receiveCarrier(carrier, out)
		return
	}
	port, ok := s.PortTo(m.From)
	if !ok {
		return
	}
	n := &s.neighbours[port]
	switch body := m.Body.(type) {
	case *wire.Hello:
		s.receiveHello(now, port, body, out)
		s.compareDatabases(now, n, body.Digest)
	case *wire.Update:
		if n.session != 0 && body.Session == n.session {
			s.receiveUpdate(now, port, body)
		}
	case *wire.Ack:
		if body.Session == n.session {
			n.sender.Acknowledge(now, body.Through, s.timing)
		}
	}
}

func (s *speaker) Tick(now time.Duration, out *machine.Effects) {
	s.tickAdjacencies(now, out)
	s.tickBroadcast(out)
	s.tickStart(now)
	s.tickClimb(now)
	for port := range s.neighbours {
		s.tickFlooding(now, port, out)
	}
}

func (s *speaker) Deadline() time.Duration {
	if s.unpublished != nil {
		return 0
	}
	deadline := min(s.helloAt, s.giveUpAt)
	for port := range s.neighbours {
		if n := &s.neighbours[port]; n.hearing {
			deadline = min(deadline, n.deadAt, n.floodDeadline(), n.sender.Deadline(), n.receiver.Deadline())
		}
	}
	return deadline
}

func (s *speaker) Idle() bool {
	for port := range s.neighbours {
		if n := &s.neighbours[port]; n.pending.Len() > 0 || !n.sender.Idle() {
			return false
		}
	}
	return s.unpublished == nil && !s.isStarting
}
