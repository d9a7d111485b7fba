package lsdb

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// parents returns each member's parent in a breadth-first tree of the adjacencies, and the
// member that was reached last.
func (t *Topology) parents(root protocol.RouterID) (parents []protocol.RouterID, last protocol.RouterID) {
	parents = slices.Repeat([]protocol.RouterID{protocol.NoRouter}, t.routers)
	parents[root] = root
	for queue := []protocol.RouterID{root}; len(queue) > 0; queue = queue[1:] {
		last = queue[0]
		links := t.advert(last).GetLinks()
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
	// Heights is how long an advertisement takes to climb to each member from its farthest leaf, and
	// Climbs how long from each member to its parent.
	Heights, Climbs []time.Duration
	// subtrees holds, by member, itself and all below it. They share one list.
	subtrees [][]protocol.RouterID
}

// SpanningTree is rooted at the middle of a long shortest path, which keeps it shallow and a flood short.
// A step up it takes the link's delay and a pace, which must be the same in every call.
func (t *Topology) SpanningTree(pace time.Duration) *SpanningTree {
	t.spanOnce.Do(func() {
		_, far := t.parents(t.Members[0])
		parents, end := t.parents(far)
		var path []protocol.RouterID
		for ; end != far; end = parents[end] {
			path = append(path, end)
		}
		tree := &t.spanning
		tree.Root, tree.Heights, tree.Climbs = append(path, far)[len(path)/2], make([]time.Duration, len(parents)), make([]time.Duration, len(parents))
		tree.Parents, _ = t.parents(tree.Root)
		for _, router := range t.Members {
			tree.Climbs[router] = pace + t.delay(router, tree.Parents[router])
		}
		for _, router := range t.Members {
			for ; router != tree.Root && tree.Heights[tree.Parents[router]] < tree.Heights[router]+tree.Climbs[router]; router = tree.Parents[router] {
				tree.Heights[tree.Parents[router]] = tree.Heights[router] + tree.Climbs[router]
			}
		}
		tree.subtrees = make([][]protocol.RouterID, len(parents))
		t.listSubtree(make([]protocol.RouterID, 0, len(t.Members)), tree.Root)
	})
	return &t.spanning
}

func (t *Topology) listSubtree(list []protocol.RouterID, router protocol.RouterID) []protocol.RouterID {
	first := len(list)
	list = append(list, router)
	for _, neighbour := range t.advert(router).GetLinks().GetNeighbours() {
		if t.spanning.Parents[neighbour] == router {
			list = t.listSubtree(list, neighbour)
		}
	}
	t.spanning.subtrees[router] = list[first:]
	return list
}

// SubtreeDigest covers the loads and the overrides of a router and of all below it.
func (d *Database) SubtreeDigest(tree *SpanningTree, router protocol.RouterID) uint64 {
	return d.sumOver(tree.subtrees[router], LoadsPart) + d.sumOver(tree.subtrees[router], OverridesPart)
}

// delay is what a member advertises for a message to a neighbour.
func (t *Topology) delay(from, to protocol.RouterID) time.Duration {
	links := t.advert(from).GetLinks()
	if port, found := slices.BinarySearch(links.GetNeighbours(), to); found && port < len(links.Delays) {
		return time.Duration(links.Delays[port]) * time.Microsecond
	}
	return 0
}
