package linkstate

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/protocol"
)

func (s *speaker) Follow(now time.Duration, t *lsdb.Topology) {
	isServed := s.finishStart(now, t)
	if s.topology = t; s.settings.Flood != machine.FloodTree || s.isStarting || !t.Closed || !s.hasAdvertisedLinks() {
		return
	}
	s.tree = t.SpanningTree(s.timing.TreePace)
	parents := s.tree.Parents
	for port := range s.neighbours {
		n, other := &s.neighbours[port], s.ports[port].Neighbour
		if pruned := parents[s.self] != other && parents[other] != s.self; isServed {
			n.pruned = pruned
		} else {
			s.prune(now, n, pruned)
		}
	}
}

func (s *speaker) hasAdvertisedLinks() bool {
	return s.database.Get(s.self, lsdb.LinksPart).GetLinks().GetGeneration() == s.generation
}

// floodFully is for as long as the tree may be broken: from any news of a link until Follow.
func (s *speaker) floodFully(now time.Duration) {
	s.endStart(now)
	s.tree, s.gatherUntil = nil, 0
	for port := range s.neighbours {
		s.prune(now, &s.neighbours[port], false)
	}
}

// prune takes a link out of flooding or puts it back. A neighbour that was passed over gets
// everything, because the old tree may have broken before it was served.
func (s *speaker) prune(now time.Duration, n *neighbour, pruned bool) {
	if n.pruned = pruned; !pruned && n.passedOver {
		n.passedOver = false
		s.exchangeDatabase(now, n)
	}
}

// delay is how long an advertisement from one router waits for company on its way to another.
//
// On a tree, the advertisements of one round climb so as to reach each router together, with a
// pace and the link's delay for each level, and come down from the root in one batch. What a router has from below goes to
// its other children with that batch, or by itself if none comes.
func (s *speaker) delay(now time.Duration, from, to protocol.RouterID) time.Duration {
	tree := s.tree
	switch {
	case s.isStarting:
		return 0
	case tree == nil:
		return s.timing.Pace
	}
	var age time.Duration
	switch {
	case from == tree.Parents[s.self] && from != s.self:
		return 0
	case from != s.self:
		age = min(tree.Heights[from]+tree.Climbs[from], tree.Heights[s.self])
	}
	var company, climbing time.Duration
	if s.settings.Token == machine.TokenPath {
		// With no rounds, advertisements come one by one, and each batch from the root costs a message for every router.
		if company = s.timing.HoldDown - s.timing.Spread; s.settings.Routers >= scoring.LargeNetwork {
			// A wait well under the hold-down keeps a router's next advertisement from catching up with its last, which would then go whole.
			company, climbing = company*3/4, 3*s.timing.TreePace
		}
	}
	switch {
	case s.self == tree.Root:
		return max(tree.Heights[s.self]-age+s.timing.TreePace, company, s.gatherUntil-now)
	case to == tree.Parents[s.self] && s.timing.Spread == 0:
		// Where links take no time, climbing ahead of the call gains nothing.
		return max(tree.Heights[s.self]-age, climbing, s.gatherUntil-now)
	case to == tree.Parents[s.self]:
		return max(tree.Heights[s.self]-age, climbing)
	}
	return max(2*tree.Heights[tree.Root]-tree.Heights[s.self]-age+2*s.timing.TreePace+company, s.gatherUntil-now)
}

func (s *speaker) Gather(now, until time.Duration) {
	if now < s.gatherUntil {
		for port := range s.neighbours {
			s.neighbours[port].floodAt = min(s.neighbours[port].floodAt, now)
		}
	}
	s.gatherUntil = until
}

func (s *speaker) Expect(subtree uint64) { s.expected = subtree }

func (s *speaker) tickClimb(now time.Duration) {
	if s.expected == 0 || s.tree == nil {
		return
	}
	if port, ok := s.PortTo(s.tree.Parents[s.self]); ok && s.neighbours[port].pending.Len() > 0 && s.database.SubtreeDigest(s.tree, s.self) == s.expected {
		s.neighbours[port].floodAt, s.expected = now, 0
	}
}
