package lsdb

import (
	"github.com/spillway-te/spillway/protocol"
)

// Tree gives each router's link toward one destination, or NoLink.
type Tree []LinkID

// Path appends to links the way to a destination that starts with the link
// first and then follows the tree. It is not ok if the way ends elsewhere, comes
// back to its start or runs into a cycle.
func (t *Topology) Path(links []LinkID, first LinkID, tree Tree, destination protocol.RouterID) (path []LinkID, ok bool) {
	if first == NoLink {
		return links, false
	}
	start := t.Links[first].From
	for link, limit := first, len(links)+len(t.Members); link != NoLink && len(links) < limit; {
		links = append(links, link)
		next := t.Links[link].To
		if next == destination || next == start {
			return links, next == destination
		}
		link = tree[next]
	}
	return links, false
}

// Diverging cuts off the links that two paths to one destination end with,
// leaving those that would lose and gain traffic in a move from one to the other.
func Diverging(from, to []LinkID) (lose, gain []LinkID) {
	for len(from) > 0 && len(to) > 0 && from[len(from)-1] == to[len(to)-1] {
		from, to = from[:len(from)-1], to[:len(to)-1]
	}
	return from, to
}

// Heads returns the router at the far end of each link.
func (t *Topology) Heads(links []LinkID) []protocol.RouterID {
	heads := make([]protocol.RouterID, len(links))
	for i, link := range links {
		heads[i] = t.Links[link].To
	}
	return heads
}
