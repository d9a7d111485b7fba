package linkstate

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// adjacency is the three-way handshake on one port. Each end raises its
// generation whenever it leaves the up state, so the sum of both generations
// names a session that never recurs, however briefly the link was down.
type adjacency struct {
	local, remote uint64
	// hearing is false after the dead interval, so that a neighbour that we
	// cannot hear is not told that we can.
	hearing bool
	session uint64
	deadAt  time.Duration
}

func (a *adjacency) hello() *wire.Hello {
	hello := &wire.Hello{Generation: a.local}
	if a.hearing {
		hello.Echo = a.remote
	}
	return hello
}

func (s *speaker) receiveHello(now time.Duration, port int, hello *wire.Hello, out *machine.Effects) {
	a := &s.neighbours[port].adjacency
	if hello.Generation < a.remote {
		return
	}
	news := hello.Generation > a.remote || !a.hearing
	if news && a.session != 0 {
		s.endSession(port)
	}
	a.remote, a.hearing, a.deadAt = hello.Generation, true, now+s.timing.Dead
	if a.session == 0 && hello.Echo == a.local {
		s.beginSession(now, port)
		news = true
	}
	if news {
		s.sendHello(port, out)
	}
}

// receiveCarrier waits neither for the dead interval nor for the next hello.
func (s *speaker) receiveCarrier(carrier *wire.Carrier, out *machine.Effects) {
	switch port, ok := s.PortTo(carrier.Neighbour); {
	case !ok:
	case carrier.Up:
		s.sendHello(port, out)
	default:
		s.endSession(port)
	}
}

func (s *speaker) sendHello(port int, out *machine.Effects) {
	hello := s.neighbours[port].hello()
	hello.Digest = s.digest()
	out.Send(s.self, s.ports[port].Neighbour, hello)
}

func (s *speaker) beginSession(now time.Duration, port int) {
	n := &s.neighbours[port]
	n.session = n.local + n.remote
	s.exchangeDatabase(now, n)
	s.adjacencyChanged(port)
}

func (s *speaker) endSession(port int) {
	n := &s.neighbours[port]
	wasUp := n.session != 0
	*n = neighbour{adjacency: adjacency{local: n.local + 1, remote: n.remote}}
	if wasUp {
		s.adjacencyChanged(port)
	}
}

func (s *speaker) adjacencyChanged(port int) {
	s.generation++
	s.changes = append(s.changes, machine.AdjacencyChange{Port: port, Up: s.Session(port) != 0, Generation: s.generation})
}

func (s *speaker) tickAdjacencies(now time.Duration, out *machine.Effects) {
	for port := range s.neighbours {
		if n := &s.neighbours[port]; n.hearing && now >= n.deadAt {
			// Even if it never came up here: the other end may believe that it did.
			s.endSession(port)
		}
	}
	if now >= s.helloAt {
		s.helloAt = now + s.timing.Hello
		for port := range s.ports {
			s.sendHello(port, out)
		}
	}
}
