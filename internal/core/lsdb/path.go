package lsdb

import (
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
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

// Shift is a rate moving from one set of links to another.
type Shift struct {
	Rate       wire.Rate
	Lose, Gain []LinkID
}

// Benefit is how far a shift lowers Σ (utilization / peak)^exponent on the given loads.
func (t *Topology) Benefit(shift Shift, loads []wire.Rate, peak float64, exponent uint32) float64 {
	benefit := 0.0
	change := func(links []LinkID, by wire.Rate) {
		for _, id := range links {
			scale := 1 / (t.Links[id].Capacity * peak)
			benefit += scoring.Penalty(float64(loads[id])*scale, exponent) -
				scoring.Penalty(float64(max(loads[id]+by, 0))*scale, exponent)
		}
	}
	change(shift.Lose, -shift.Rate)
	change(shift.Gain, shift.Rate)
	return benefit
}

// Highest is the highest utilization among links once a rate is added to the given loads.
func (t *Topology) Highest(links []LinkID, loads []wire.Rate, added wire.Rate) float64 {
	highest := 0.0
	for _, id := range links {
		highest = max(highest, t.Links[id].Utilization(loads[id]+added))
	}
	return highest
}
