package linkstate

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/protocol"
)

func (s *speaker) Follow(now time.Duration, t *lsdb.Topology) {
	if s.topology = t; s.settings.Flood != machine.FloodTree || !t.Closed || s.database.Get(s.self, lsdb.LinksPart).GetLinks().GetGeneration() != s.generation {
		return
	}
	s.tree = t.SpanningTree(s.timing.TreePace)
	parents := s.tree.Parents
	for port := range s.neighbours {
		other := s.ports[port].Neighbour
		s.prune(now, &s.neighbours[port], parents[s.self] != other && parents[other] != s.self)
	}
}

// floodFully is for as long as the tree may be broken: from any news of a link until Follow.
func (s *speaker) floodFully(now time.Duration) {
	s.tree = nil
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
func (s *speaker) delay(from, to protocol.RouterID) time.Duration {
	tree := s.tree
	if tree == nil {
		return s.timing.Pace
	}
	var age time.Duration
	switch {
	case from == tree.Parents[s.self] && from != s.self:
		return 0
	case from != s.self:
		age = min(tree.Heights[from]+tree.Climbs[from], tree.Heights[s.self])
	}
	switch {
	case s.self == tree.Root:
		return tree.Heights[s.self] - age + s.timing.TreePace
	case to == tree.Parents[s.self]:
		return tree.Heights[s.self] - age
	}
	return 2*tree.Heights[tree.Root] - tree.Heights[s.self] - age + 2*s.timing.TreePace
}
