package explore

import (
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

	// These follow from the rest. Each is a set of neighbours, by router.
	towardD, dark [routers]uint8

	// The way here.
	parent *state
	input  input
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

	// grantsAmidFaults and splits count the changes of an entry that show that the search got somewhere.
	states, grantsAmidFaults, splits int
	looped                           bool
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
func (s *failureSearch) take(m *state, in input) {
	router := s.messages[in].To
	t := s.step(m.routers[router], in)
	m.routers[router] = t.to
	for i := range t.events {
		if e := &t.events[i]; e.Type == machine.EventRoute && e.Destination == d {
			m.towardD[router] = hopSet(e.To, e.ToSplit)
			s.looped = s.looped || m.loops()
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
		if message.To >= 0 && message.Body.Kind() != protocol.KindRates && m.dark[router]>>message.To&1 == 0 && m.dark[message.To]>>router&1 == 0 {
			m.inFlight = append(m.inFlight, queued{laneOf(message), sent})
		}
	}
}

func (s *failureSearch) deliver(m *state, index int) {
	in := m.inFlight[index].input
	m.inFlight = slices.Delete(m.inFlight, index, index+1)
	s.take(m, in)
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
			ignored := s.step(at, l.input).to == at && message.Body.Kind() != protocol.KindHello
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
	s.take(m, s.incidents[incident])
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
	if message := s.messages[m.input]; message.Body.Kind() == protocol.KindPoll {
		step = fmt.Sprint("restart of ", message.To)
	}
	return s.story(m.parent) + "\n  " + step
}

// explore tries every order of the incidents and of the messages in the slow lanes. A depth, if not zero, limits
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
			if s.settle(child); s.looped {
				return fmt.Errorf("traffic for D loops after:%s", s.story(child))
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
		for i := range s.heads(m) {
			child := m.branch(m.inFlight[i].input)
			s.deliver(child, i)
			if err := visit(child); err != nil {
				return err
			}
		}
		if bits.OnesCount16(m.happened) == len(s.incidents) && len(m.inFlight) == 0 && s.losesTraffic(m) {
			return fmt.Errorf("traffic for D is lost for ever after:%s", s.story(m))
		}
	}
	return nil
}
