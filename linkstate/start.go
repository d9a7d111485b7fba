package linkstate

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
)

const noPort = -1

// start floods the first links along a tree, though no router knows the topology yet. It is Chang's echo algorithm.
//
// The first router explores to its neighbours. Each takes the one that it hears first as its parent, and explores
// to the others. A link on which both ends explore is pruned. Once every other neighbour has explored or echoed, a router
// echoes to its parent, with its subtree's advertisements. They come down from the first router in one batch.
//
// The links that are not pruned join all routers, whatever is late. Any loss, or too long a wait, ends the start, and all links flood.
type start struct {
	isStarting, isExplored, hasEchoed bool
	parent                            int
	giveUpAt                          time.Duration
}

// exploration is one neighbour's part in the start.
type exploration struct {
	// isHeld keeps back what is pending, until it can all go in one batch.
	isHeld, hasAnswered   bool
	owesExplore, owesEcho bool
}

func (s *speaker) beginStart() {
	s.start = start{isStarting: s.incarnation == 1 && s.settings.Flood == machine.FloodTree && len(s.ports) > 0, parent: noPort, giveUpAt: machine.Never}
	for port := range s.neighbours {
		s.neighbours[port].isHeld = s.isStarting
	}
}

func (s *speaker) tickStart(now time.Duration) {
	if !s.isStarting {
		return
	}
	if s.giveUpAt = min(s.giveUpAt, now+s.timing.Retry); now >= s.giveUpAt {
		// A router that gives up last may have the whole topology already, and hear of no link again.
		if s.floodFully(now); s.topology != nil {
			s.Follow(now, s.topology)
		}
		return
	}
	if s.self == 0 && !s.isExplored {
		s.explore(noPort)
	}
	if !s.isExplored || s.hasEchoed || !s.hasAdvertisedLinks() {
		return
	}
	for port := range s.neighbours {
		if port != s.parent && !s.neighbours[port].hasAnswered {
			return
		}
	}
	if s.hasEchoed = true; s.parent == noPort {
		s.release(now)
	} else {
		s.neighbours[s.parent].isHeld, s.neighbours[s.parent].owesEcho = false, true
	}
}

func (s *speaker) explore(parent int) {
	s.isExplored, s.parent = true, parent
	for port := range s.neighbours {
		s.neighbours[port].owesExplore = port != parent
	}
}

func (s *speaker) followStart(now time.Duration, port int, update *wire.Update) {
	switch n := &s.neighbours[port]; {
	case !s.isStarting:
	case update.Explores && !s.isExplored:
		s.explore(port)
	case update.Explores:
		n.hasAnswered, n.pruned, n.passedOver, n.pending, n.whole = true, true, true, reliable.Set{}, reliable.Set{}
	case update.Echoes:
		n.hasAnswered = true
	case port == s.parent:
		s.release(now)
	}
}

func (s *speaker) release(now time.Duration) {
	for port := range s.neighbours {
		if n := &s.neighbours[port]; n.isHeld {
			n.isHeld, n.floodAt = false, now
		}
	}
}

// finishStart is true if the start has brought the router a topology. It brings every other router the same.
func (s *speaker) finishStart(now time.Duration, t *lsdb.Topology) bool {
	if !s.isStarting || !s.hasEchoed || !t.Closed || slices.ContainsFunc(s.neighbours, func(n neighbour) bool { return n.isHeld }) {
		return false
	}
	s.endStart(now)
	return true
}

func (s *speaker) endStart(now time.Duration) {
	if s.isStarting {
		s.isStarting, s.giveUpAt = false, machine.Never
		s.release(now)
	}
}
