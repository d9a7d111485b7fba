package linkstate

import (
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// Port is a router's configured connection to one neighbour.
type Port struct {
	Neighbour protocol.RouterID
	// Capacity is in quanta, and zero if the link only runs toward this router.
	Capacity float64
	Weight   int64
}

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

func (a *adjacency) hello() *protocol.Hello {
	hello := &protocol.Hello{Generation: a.local}
	if a.hearing {
		hello.Echo = a.remote
	}
	return hello
}

func (s *Speaker) receiveHello(now time.Duration, port int, hello *protocol.Hello, out *protocol.Effects) {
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

func (s *Speaker) sendHello(port int, out *protocol.Effects) {
	hello := s.neighbours[port].hello()
	hello.Digest = s.digest()
	out.Send(s.self, s.ports[port].Neighbour, hello)
}

func (s *Speaker) beginSession(now time.Duration, port int) {
	n := &s.neighbours[port]
	n.session = n.local + n.remote
	s.exchangeDatabase(now, n)
	s.adjacencyChanged(port)
}

func (s *Speaker) endSession(port int) {
	n := &s.neighbours[port]
	wasUp := n.session != 0
	*n = neighbour{adjacency: adjacency{local: n.local + 1, remote: n.remote}}
	if wasUp {
		s.adjacencyChanged(port)
	}
}

func (s *Speaker) adjacencyChanged(port int) {
	s.generation++
	s.changes = append(s.changes, Change{Port: port, Up: s.Session(port) != 0, Generation: s.generation})
}

func (s *Speaker) tickAdjacencies(now time.Duration, out *protocol.Effects) {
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
