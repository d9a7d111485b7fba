package transport

import (
	"context"
	"maps"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// SimLatency is how long every message takes in virtual time, beside the delay of its links. Computing takes none.
const SimLatency = 250 * time.Microsecond

// Sim is the transport in virtual time.
type Sim struct {
	factory     Factory
	supervisor  Supervisor
	impairments *impairments
	store       MemoryStore
	tally       Tally
	nodes       []simNode // by address − protocol.LowestAddress

	now time.Duration
	// Undelayed messages all take the same time, so they queue in order of arrival
	// and only the rest need the heap.
	inFlight []timed[arrival]
	later    eventQueue[arrival]
	// touched holds the nodes to tick before time moves on.
	touched []*simNode
	effects machine.Effects
	copies  []time.Duration
}

// arrival is a message, and the links that it has crossed. One with no body wakes its recipient.
type arrival struct {
	wire.Message
	links int
}

type simNode struct {
	address protocol.Address
	machine machine.Machine
	paused  bool
	// inbox and outbox wait for the end of a pause.
	inbox, outbox []wire.Message
	wakeAt        time.Duration
	touched       bool
}

// NewSim returns a simulator for a network with the given number of routers.
func NewSim(routers int, seed uint64, wiring Wiring, factory Factory) *Sim {
	s := &Sim{factory: factory, impairments: newImpairments(seed, wiring), nodes: make([]simNode, routers-int(protocol.LowestAddress))}
	for i := range s.nodes {
		s.nodes[i] = simNode{address: protocol.Address(i) + protocol.LowestAddress, wakeAt: machine.Never}
	}
	return s
}

func (s *Sim) node(address protocol.Address) *simNode {
	return &s.nodes[address-protocol.LowestAddress]
}

// Boot implements Controls.
func (s *Sim) Boot(address protocol.Address, incarnation uint32) {
	s.Crash(address)
	n := s.node(address)
	n.machine = s.factory(address, incarnation)
	s.touch(n)
}

// Crash implements Controls.
func (s *Sim) Crash(address protocol.Address) {
	n := s.node(address)
	n.machine, n.paused, n.inbox, n.outbox = nil, false, nil, nil
}

// Pause implements Controls.
func (s *Sim) Pause(address protocol.Address) { s.node(address).paused = true }

// Resume implements Controls.
func (s *Sim) Resume(address protocol.Address) {
	n := s.node(address)
	n.paused = false
	s.touch(n)
}

// Impair implements Controls.
func (s *Sim) Impair(rules []Rule) { s.impairments.set(rules) }

// Lag implements Controls.
func (*Sim) Lag() time.Duration { return 0 }

// Colocated implements Controls.
func (*Sim) Colocated(address protocol.Address) []protocol.Address {
	return []protocol.Address{address}
}

// Tally implements Controls.
func (s *Sim) Tally() Tally {
	tally := s.tally
	tally.Elapsed, tally.Harmed, tally.Received = s.now, maps.Clone(s.impairments.harmed), maps.Clone(tally.Received)
	return tally
}

// Run implements Transport.
func (s *Sim) Run(ctx context.Context, supervisor Supervisor) (Tally, error) {
	s.supervisor = supervisor
	s.node(protocol.Store).machine = &s.store
	s.node(protocol.Observer).machine = supervisor
	s.touch(s.node(protocol.Observer))
	for s.tickTouched(ctx); !supervisor.Done() && ctx.Err() == nil && s.advance(); {
		s.tickTouched(ctx)
	}
	return s.Tally(), nil
}

// advance moves the clock to the next arrival or timer, and delivers all that is due then.
func (s *Sim) advance() bool {
	next := s.later.next()
	if len(s.inFlight) > 0 {
		next = min(next, s.inFlight[0].at)
	}
	if next == machine.Never {
		return false
	}
	s.now = next
	for len(s.inFlight) > 0 && s.inFlight[0].at == s.now {
		m := s.inFlight[0].value
		s.inFlight[0], s.inFlight = timed[arrival]{}, s.inFlight[1:]
		s.deliver(m)
	}
	for s.later.next() == s.now {
		due := s.later.take()
		if due.Body != nil {
			s.deliver(due)
		} else if n := s.node(due.To); n.wakeAt == s.now {
			n.wakeAt = machine.Never
			s.touch(n)
		}
	}
	return true
}

func (s *Sim) deliver(a arrival) {
	m := a.Message
	s.tally.deliver(m, wire.Size(m), a.links)
	if n := s.node(m.To); n.machine != nil {
		n.inbox = append(n.inbox, m)
		s.touch(n)
	}
}

func (s *Sim) touch(n *simNode) {
	if !n.touched {
		n.touched = true
		s.touched = append(s.touched, n)
	}
}

func (s *Sim) tickTouched(ctx context.Context) {
	for i := 0; i < len(s.touched) && (i%64 != 63 || ctx.Err() == nil); i++ {
		s.touched[i].touched = false
		s.step(s.touched[i])
	}
	s.touched = s.touched[:0]
}

func (s *Sim) step(n *simNode) {
	if !n.running() {
		return
	}
	s.send(n.outbox)
	n.outbox = nil
	for read := 0; read < len(n.inbox); {
		n.machine.Receive(s.now, n.inbox[read], &s.effects)
		read++
		if s.emit(n); !n.running() {
			n.inbox = n.inbox[min(read, len(n.inbox)):]
			return
		}
	}
	clear(n.inbox)
	n.inbox = n.inbox[:0]
	n.machine.Tick(s.now, &s.effects)
	if s.emit(n); !n.running() {
		return
	}
	if deadline := max(n.machine.Deadline(), s.now); deadline < n.wakeAt {
		n.wakeAt = deadline
		s.later.add(deadline, arrival{Message: wire.Message{To: n.address}})
	}
}

func (n *simNode) running() bool { return n.machine != nil && !n.paused }

func (s *Sim) emit(n *simNode) {
	s.tally.Originated += int64(s.effects.Originated)
	if len(s.effects.Events) > 0 {
		s.supervisor.Witness(s.now, n.address, s.effects.Events)
		s.touch(s.node(protocol.Observer))
	}
	if n.running() {
		s.send(s.effects.Messages)
	} else if n.paused {
		n.outbox = append(n.outbox, s.effects.Messages...)
	}
	s.effects.Reset()
}

func (s *Sim) send(messages []wire.Message) {
	for _, m := range messages {
		if m.To != protocol.Broadcast {
			s.enqueue(m)
			continue
		}
		for m.To = 0; int(m.To-protocol.LowestAddress) < len(s.nodes); m.To++ {
			if m.To != m.From {
				s.enqueue(m)
			}
		}
	}
}

func (s *Sim) enqueue(m wire.Message) {
	var links int
	s.copies, links = s.impairments.apply(m, s.copies[:0])
	for _, delay := range s.copies {
		if delay == 0 {
			s.inFlight = append(s.inFlight, timed[arrival]{at: s.now + SimLatency, value: arrival{m, links}})
		} else {
			s.later.add(s.now+SimLatency+delay, arrival{m, links})
		}
	}
}
