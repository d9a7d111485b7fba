package linkstate

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// parents returns each member's parent in a breadth-first tree of the adjacencies, and the
// member that was reached last.
func (t *Topology) parents(root protocol.RouterID) (parents []protocol.RouterID, last protocol.RouterID) {
	parents = slices.Repeat([]protocol.RouterID{protocol.NoRouter}, len(t.into))
	parents[root] = root
	for queue := []protocol.RouterID{root}; len(queue) > 0; queue = queue[1:] {
		last = queue[0]
		links := t.adverts[last].GetLinks()
		for port, neighbour := range links.GetNeighbours() {
			if links.Sessions[port] != 0 && parents[neighbour] == protocol.NoRouter {
				parents[neighbour], queue = last, append(queue, neighbour)
			}
		}
	}
	return parents, last
}

// spanning is a tree over a closed topology's adjacencies.
type spanning struct {
	root    protocol.RouterID
	parents []protocol.RouterID
	// heights counts the hops from each member down to its farthest leaf.
	heights []int
}

// spanningTree is rooted at the middle of a long shortest path, which keeps it shallow and a flood short.
func (t *Topology) spanningTree() *spanning {
	t.spanOnce.Do(func() {
		_, far := t.parents(t.Members[0])
		parents, end := t.parents(far)
		var path []protocol.RouterID
		for ; end != far; end = parents[end] {
			path = append(path, end)
		}
		tree := &t.spanning
		tree.root, tree.heights = append(path, far)[len(path)/2], make([]int, len(parents))
		tree.parents, _ = t.parents(tree.root)
		for _, router := range t.Members {
			for ; router != tree.root && tree.heights[tree.parents[router]] <= tree.heights[router]; router = tree.parents[router] {
				tree.heights[tree.parents[router]] = tree.heights[router] + 1
			}
		}
	})
	return &t.spanning
}

// Follow tells the speaker the topology that the router has settled on. Under tree flooding,
// all but link advertisements then take only the links of its spanning tree.
func (s *Speaker) Follow(now time.Duration, t *Topology) {
	if s.topology = t; s.settings.Flood != protocol.FloodTree || !t.Closed || s.database.get(s.self, linksPart).GetLinks().GetGeneration() != s.generation {
		return
	}
	s.tree = t.spanningTree()
	parents := s.tree.parents
	for port := range s.neighbours {
		other := s.ports[port].Neighbour
		s.prune(now, &s.neighbours[port], parents[s.self] != other && parents[other] != s.self)
	}
}

// floodFully is for as long as the tree may be broken: from any news of a link until Follow.
func (s *Speaker) floodFully(now time.Duration) {
	s.tree = nil
	for port := range s.neighbours {
		s.prune(now, &s.neighbours[port], false)
	}
}

// prune takes a link out of flooding or puts it back. A neighbour that was passed over gets
// everything, because the old tree may have broken before it was served.
func (s *Speaker) prune(now time.Duration, n *neighbour, pruned bool) {
	if n.pruned = pruned; !pruned && n.passedOver {
		n.passedOver = false
		s.exchangeDatabase(now, n)
	}
}

// delay is how long an advertisement from one router waits for company on its way to another.
//
// On a tree, the advertisements of one round climb so as to reach each router together, one pace
// for each level, and come down from the root in one batch. What a router has from below goes to
// its other children with that batch, or by itself if none comes.
func (s *Speaker) delay(from, to protocol.RouterID) time.Duration {
	tree := s.tree
	if tree == nil {
		return s.timing.Pace
	}
	age := 0
	switch {
	case from == tree.parents[s.self] && from != s.self:
		return 0
	case from != s.self:
		age = min(tree.heights[from]+1, tree.heights[s.self])
	}
	paces := tree.heights[s.self] - age
	if s.self == tree.root {
		paces++
	}
	if to != tree.parents[s.self] && s.self != tree.root {
		paces = 2*tree.heights[tree.root] - tree.heights[s.self] - age + 2
	}
	return time.Duration(paces) * s.timing.TreePace
}
