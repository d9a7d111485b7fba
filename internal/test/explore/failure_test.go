package explore

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"iter"
	"math/bits"
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// queued is a message in flight.
type queued struct {
	lane  lane
	input input
}

// state is that of the network in a scenario.
type state struct {
	routers  [routers]*snapshot
	inFlight []queued
	// happened is a set of indexes of incidents.
	happened uint16
	// tries counts how often each router's timers have run out with no probe of its own out.
	tries [routers]uint8

	// These follow from the rest. Each is a set of neighbours, by router.
	towardD, dark [routers]uint8

	// The way here.
	parent *state
	input  input
	// waited is the router whose timers ran out, if that is the input.
	waited protocol.RouterID
	depth  int
}

// failureSearch goes through the states of one scenario.
type failureSearch struct {
	library
	// incidents are the grant and the faults. A poll stands for a restart, being the first step after one.
	incidents []input
	restarted [routers]*snapshot
	links     [routers]uint8
	// slow are the lanes whose messages wait for any time. The others deliver at once, oldest first.
	slow laneSet
	// bulk are those slow lanes that deliver only all together.
	bulk laneSet
	// contest is nil unless the routers take the path token.
	contest *contest

	// grantsAmidFaults and splits count the changes of an entry that show that the search got somewhere.
	states, grantsAmidFaults, splits int
	// broken is the first promise that was.
	broken string
}

func hopSet(heaviest protocol.RouterID, split lsdb.Entry) (set uint8) {
	if heaviest != protocol.NoRouter {
		set = 1 << heaviest
	}
	for _, hop := range split {
		set |= 1 << hop.Via
	}
	return set
}

// closure returns, by router, those that it gets to in one hop or more.
func closure(hops [routers]uint8) [routers]uint8 {
	for via := range routers {
		for router := range routers {
			if hops[router]>>via&1 == 1 {
				hops[router] |= hops[via]
			}
		}
	}
	return hops
}

func (m *state) loops() bool {
	for router, reached := range closure(m.towardD) {
		if reached>>router&1 == 1 {
			return true
		}
	}
	return false
}

// losesTraffic reports whether a router that has a path to D has no route, or a hop over a failed link.
func (s *failureSearch) losesTraffic(m *state) bool {
	working := s.links
	for router := range working {
		working[router] &^= m.dark[router]
	}
	for router, reached := range closure(working) {
		if hops := m.towardD[router]; router != d && reached>>d&1 == 1 && (hops == 0 || hops&^working[router] != 0) {
			return true
		}
	}
	return false
}

// take gives a router an input, and looks for a loop after each change of its entry.
func (s *failureSearch) take(m *state, router protocol.RouterID, in input) {
	t := s.step(m.routers[router], in)
	m.routers[router] = t.to
	for i := range t.events {
		if e := &t.events[i]; e.Type == machine.EventRoute && e.Destination == d {
			m.towardD[router] = hopSet(e.To, e.ToSplit)
			if m.loops() {
				s.broken = "traffic for D loops"
			} else if s.contest != nil && e.Grant != 0 {
				s.broken = cmp.Or(s.broken, s.contest.noteMove(m, router))
			}
			if e.Grant != 0 && bits.OnesCount16(m.happened) > 1 {
				s.grantsAmidFaults++
			}
			if e.ToSplit != nil {
				s.splits++
			}
		}
	}
	for _, sent := range t.sent {
		message := s.messages[sent]
		if message.To >= 0 && (message.Body.Kind() != protocol.KindRates || s.contest != nil) && m.dark[router]>>message.To&1 == 0 && m.dark[message.To]>>router&1 == 0 {
			m.inFlight = append(m.inFlight, queued{laneOf(message), sent})
		}
	}
}

func (s *failureSearch) deliver(m *state, index int) {
	in := m.inFlight[index].input
	m.inFlight = slices.Delete(m.inFlight, index, index+1)
	s.take(m, s.messages[in].To, in)
}

// deliverBulk delivers what waits in the bulk lanes.
func (s *failureSearch) deliverBulk(m *state) {
	slow := s.slow
	s.slow &^= s.bulk
	s.settle(m)
	s.slow = slow
}

// heads yields the index of each message that may arrive next, and whether its receiver would ignore it.
func (s *failureSearch) heads(m *state) iter.Seq2[int, bool] {
	return func(yield func(int, bool) bool) {
		var blocked laneSet
		for i, l := range m.inFlight {
			if blocked>>l.lane&1 == 1 {
				continue
			}
			blocked |= 1 << l.lane
			message := s.messages[l.input]
			at := m.routers[message.To]
			// A refusal leaves the router as it was, but the same probe might be let through later.
			t := s.step(at, l.input)
			ignored := t.to == at && len(t.sent) == 0 && message.Body.Kind() != protocol.KindHello
			// An announcement that overtakes the hello which opens its session is repeated later.
			isEarly := ignored && message.Body.Kind() == protocol.KindAnnouncements && slices.ContainsFunc(m.inFlight, func(other queued) bool {
				return other.lane == linkStateLane(message.From, message.To) && s.messages[other.input].Body.Kind() == protocol.KindHello
			})
			if !isEarly && !yield(i, ignored) {
				return
			}
		}
	}
}

// settle delivers all that is not slow, and all that makes no difference.
func (s *failureSearch) settle(m *state) {
	for delivered := true; delivered; {
		delivered = false
		for i, ignored := range s.heads(m) {
			if delivered = ignored || s.slow>>m.inFlight[i].lane&1 == 0; delivered {
				s.deliver(m, i)
				break
			}
		}
	}
	slices.SortStableFunc(m.inFlight, func(x, y queued) int { return int(x.lane) - int(y.lane) })
}

func (s *failureSearch) inject(m *state, incident int) {
	m.happened |= 1 << incident
	message := s.messages[s.incidents[incident]]
	switch body := message.Body.(type) {
	case *wire.Poll:
		m.routers[message.To], m.towardD[message.To] = s.restarted[message.To], 0
	case *wire.Carrier:
		// What has left this end may still reach the other.
		m.dark[message.To] |= 1 << body.Neighbour
		m.inFlight = slices.DeleteFunc(m.inFlight, func(l queued) bool {
			return s.messages[l.input].From == body.Neighbour && s.messages[l.input].To == message.To
		})
	}
	s.take(m, message.To, s.incidents[incident])
}

func (m *state) branch(in input) *state {
	child := *m
	child.inFlight, child.parent, child.input = slices.Clone(m.inFlight), m, in
	child.depth++
	return &child
}

func (m *state) key(buffer []byte) []byte {
	buffer = binary.AppendUvarint(buffer, uint64(m.happened))
	for _, router := range m.routers {
		buffer = binary.AppendUvarint(buffer, uint64(router.id))
	}
	buffer = append(buffer, m.tries[:]...)
	for _, l := range m.inFlight {
		buffer = binary.AppendUvarint(buffer, uint64(l.input))
	}
	return buffer
}

func (s *failureSearch) story(m *state) string {
	if m.parent == nil {
		return ""
	}
	step := s.describe(m.input)
	switch {
	case m.input == expiry:
		step = fmt.Sprintf("the timers of %d expire", m.waited)
	case s.messages[m.input].Body.Kind() == protocol.KindPoll:
		step = fmt.Sprint("restart of ", s.messages[m.input].To)
	case s.messages[m.input].From >= 0 && s.bulk>>laneOf(s.messages[m.input])&1 == 1:
		step = "all that was held back, from the " + step
	}
	return s.story(m.parent) + "\n  " + step
}

// explore tries every order of the incidents, the messages in the slow lanes and the probers' timers. A depth, if not zero, limits
// their number. It goes breadth first, so that the story of a loop, or of a black hole that never ends, is a shortest one.
func (s *failureSearch) explore(first *state, slow laneSet, depth int) error {
	s.slow = slow
	visited := map[string]bool{}
	var key []byte
	for queue := []*state{first}; len(queue) > 0; queue = queue[1:] {
		m := queue[0]
		if s.states++; depth > 0 && m.depth == depth {
			continue
		}
		visit := func(child *state) error {
			if s.settle(child); s.broken != "" {
				return fmt.Errorf("%s after:%s", s.broken, s.story(child))
			}
			if key = child.key(key[:0]); !visited[string(key)] {
				visited[string(key)], queue = true, append(queue, child)
			}
			return nil
		}
		for i, in := range s.incidents {
			if m.happened>>i&1 == 0 {
				child := m.branch(in)
				s.inject(child, i)
				if err := visit(child); err != nil {
					return err
				}
			}
		}
		hasBulk := false
		for i := range s.heads(m) {
			isBulk := s.bulk>>m.inFlight[i].lane&1 == 1
			if isBulk && hasBulk {
				continue
			}
			child := m.branch(m.inFlight[i].input)
			if hasBulk = hasBulk || isBulk; isBulk {
				s.deliverBulk(child)
			} else {
				s.deliver(child, i)
			}
			if err := visit(child); err != nil {
				return err
			}
		}
		if s.contest != nil {
			for router := range s.contest.mayWait(m) {
				child := m.branch(expiry)
				if child.waited = router; !m.routers[router].isProbing {
					child.tries[router]++
				}
				s.take(child, router, expiry)
				if err := visit(child); err != nil {
					return err
				}
			}
			if s.contest.leavesLock(m) {
				return fmt.Errorf("a lock is held for ever after:%s", s.story(m))
			}
		}
		if bits.OnesCount16(m.happened) == len(s.incidents) && len(m.inFlight) == 0 && s.losesTraffic(m) {
			return fmt.Errorf("traffic for D is lost for ever after:%s", s.story(m))
		}
	}
	return nil
}
