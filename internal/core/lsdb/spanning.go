package lsdb

import (
	"slices"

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

// SpanningTree is a tree over a closed topology's adjacencies.
type SpanningTree struct {
	Root    protocol.RouterID
	Parents []protocol.RouterID
	// Heights counts the hops from each member down to its farthest leaf.
	Heights []int
}

// SpanningTree is rooted at the middle of a long shortest path, which keeps it shallow and a flood short.
func (t *Topology) SpanningTree() *SpanningTree {
	t.spanOnce.Do(func() {
		_, far := t.parents(t.Members[0])
		parents, end := t.parents(far)
		var path []protocol.RouterID
		for ; end != far; end = parents[end] {
			path = append(path, end)
		}
		tree := &t.spanning
		tree.Root, tree.Heights = append(path, far)[len(path)/2], make([]int, len(parents))
		tree.Parents, _ = t.parents(tree.Root)
		for _, router := range t.Members {
			for ; router != tree.Root && tree.Heights[tree.Parents[router]] <= tree.Heights[router]; router = tree.Parents[router] {
				tree.Heights[tree.Parents[router]] = tree.Heights[router] + 1
			}
		}
	})
	return &t.spanning
}
