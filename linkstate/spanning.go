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

// spanningTree returns each member's parent in a closed topology. The root is the middle of a
// long shortest path, which keeps the tree shallow and a flood short.
func (t *Topology) spanningTree() []protocol.RouterID {
	t.spanOnce.Do(func() {
		_, far := t.parents(t.Members[0])
		parents, end := t.parents(far)
		var path []protocol.RouterID
		for ; end != far; end = parents[end] {
			path = append(path, end)
		}
		t.spanning, _ = t.parents(append(path, far)[len(path)/2])
	})
	return t.spanning
}

// Follow tells the speaker the topology that the router has settled on. Under tree flooding,
// all but link advertisements then take only the links of its spanning tree.
func (s *Speaker) Follow(now time.Duration, t *Topology) {
	if s.topology = t; s.settings.Flood != protocol.FloodTree || !t.Closed || s.database.get(s.self, linksPart).GetLinks().GetGeneration() != s.generation {
		return
	}
	parents := t.spanningTree()
	for port := range s.neighbours {
		other := s.ports[port].Neighbour
		s.prune(now, &s.neighbours[port], parents[s.self] != other && parents[other] != s.self)
	}
}

// floodFully is for as long as the tree may be broken: from any news of a link until Follow.
func (s *Speaker) floodFully(now time.Duration) {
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
