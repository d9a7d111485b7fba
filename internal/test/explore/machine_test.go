package explore

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// An input is a message's number, or expiry.
type input int32

// expiry moves a machine's clock on by one retry interval.
const expiry input = -1

const maxSpares = 4096

// snapshot is one state of one machine. The machines cannot be copied, so it is
// kept as the step that led to it, and rebuilt by taking all steps again.
type snapshot struct {
	address protocol.Address
	// incarnation is set where there is no parent.
	incarnation uint32
	parent      *snapshot
	input       input
	id          int32
	next        map[input]*transition
	// Under the path token, a router may hold a lock, and have a probe of its own out.
	isLocked, isProbing bool
}

type transition struct {
	to     *snapshot
	sent   []input
	events []machine.Event
}

// library numbers every distinct message and machine state, and remembers every
// step, so that the search itself only handles small numbers.
type library struct {
	fingerprinter
	build     transport.Factory
	retry     time.Duration
	messages  []wire.Message
	numbers   map[[sha256.Size]byte]input
	snapshots map[[sha256.Size]byte]*snapshot
	// spares are the machines that recent steps left behind, each of which saves one rebuilding.
	spares map[*snapshot]*running
}

func newLibrary(routers transport.Factory, retry time.Duration, ignored ...string) library {
	return library{
		fingerprinter: fingerprinter{ignored: ignored, fields: map[reflect.Type][]int{}},
		retry:         retry, numbers: map[[sha256.Size]byte]input{}, snapshots: map[[sha256.Size]byte]*snapshot{}, spares: map[*snapshot]*running{},
		build: func(address protocol.Address, incarnation uint32) machine.Machine {
			if address == protocol.Store {
				return new(transport.MemoryStore)
			}
			return routers(address, incarnation)
		},
	}
}

// boot returns a machine that has yet to take its first step.
func boot(address protocol.Address, incarnation uint32) *snapshot {
	return &snapshot{address: address, incarnation: incarnation, id: -1, next: map[input]*transition{}}
}

func (l *library) number(m wire.Message) input {
	key := l.fingerprint(m)
	if _, ok := l.numbers[key]; !ok {
		l.numbers[key] = input(len(l.messages))
		l.messages = append(l.messages, m)
	}
	return l.numbers[key]
}

func (l *library) describe(in input) string {
	if in == expiry {
		return "the coordinator's timers expire"
	}
	m := l.messages[in]
	return fmt.Sprintf("%s from %d to %d: %v", m.Body.Kind(), m.From, m.To, m.Body)
}

type running struct {
	machine machine.Machine
	now     time.Duration
}

func (l *library) feed(r *running, in input) (out machine.Effects) {
	if in == expiry {
		r.now += l.retry
	} else {
		r.machine.Receive(r.now, l.messages[in], &out)
	}
	for r.machine.Tick(r.now, &out); r.machine.Deadline() <= r.now; {
		r.machine.Tick(r.now, &out)
	}
	return out
}

func (l *library) rebuild(s *snapshot) *running {
	if r := l.spares[s]; r != nil {
		delete(l.spares, s)
		return r
	}
	if s.parent == nil {
		return &running{machine: l.build(s.address, s.incarnation)}
	}
	r := l.rebuild(s.parent)
	l.feed(r, s.input)
	return r
}

func (l *library) step(from *snapshot, in input) *transition {
	if known := from.next[in]; known != nil {
		return known
	}
	r := l.rebuild(from)
	out := l.feed(r, in)
	key := l.fingerprint(r)
	if l.snapshots[key] == nil {
		l.snapshots[key] = &snapshot{
			address: from.address, parent: from, input: in, id: int32(len(l.snapshots)), next: map[input]*transition{},
			isLocked: l.hasMet("pathtoken.hold"), isProbing: l.hasMet("pathtoken.attempt"),
		}
	}
	t := &transition{to: l.snapshots[key], events: out.Events}
	if len(l.spares) == maxSpares {
		clear(l.spares)
	}
	l.spares[t.to] = r
	for _, m := range out.Messages {
		t.sent = append(t.sent, l.number(m))
	}
	from.next[in] = t
	return t
}
