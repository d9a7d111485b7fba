package reroute

import (
	"slices"

	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/topologies"
)

const noLink = -1

// Tables is a routing with one next hop per destination, and the loads that it gives. It is the
// centralized counterpart of the agents: the same moves, with no messages.
type Tables struct {
	links []topologies.Link
	out   [][]int32
	// next, shortest and flow are by destination, then router. The first two hold links.
	next, shortest [][]int32
	flow           [][]float64
	loads          []float64
	// Moves and Rounds count what a search has done.
	Moves, Rounds int

	// onPath marks the routers of the path being left, with the number of the trace.
	onPath []int
	traces int
}

// move is a new link for one entry, with the links that lose and gain its rate.
type move struct {
	router, destination, link int32
	rate, score               float64
	lose, gain                []int32
}

// ShortestTables returns the routing that the agents start from. Traffic with no path is left out.
func ShortestTables(n *topologies.Network, traffic *topologies.Traffic) *Tables {
	routers := len(n.Routers)
	t := &Tables{links: n.Links, out: make([][]int32, routers), loads: make([]float64, len(n.Links)), onPath: make([]int, routers)}
	for id, link := range n.Links {
		t.out[link.From] = append(t.out[link.From], int32(id))
	}
	for range routers {
		t.next, t.flow = append(t.next, slices.Repeat([]int32{noLink}, routers)), append(t.flow, make([]float64, routers))
	}
	linkTo := make([]int32, routers)
	for router, hops := range provision.ShortestTables(n) {
		for _, link := range t.out[router] {
			linkTo[n.Links[link].To] = link
		}
		for destination, hop := range hops {
			if hop >= 0 {
				t.next[destination][router] = linkTo[hop]
			}
		}
	}
	for _, d := range traffic.Demands {
		t.flow[d.Target][d.Source] += d.Rate
	}
	for destination, next := range t.next {
		t.shortest = append(t.shortest, slices.Clone(next))
		for _, router := range slices.Backward(t.outward(int32(destination), nil)) {
			if link := next[router]; link != noLink {
				t.flow[destination][t.links[link].To] += t.flow[destination][router]
				t.loads[link] += t.flow[destination][router]
			}
		}
	}
	return t
}

// outward lists the routers so that each comes after its next hop toward a destination.
func (t *Tables) outward(destination int32, order []int32) []int32 {
	next := t.next[destination]
	t.traces++
	for router := range next {
		first := len(order)
		for at := router; t.onPath[at] != t.traces; at = t.links[next[at]].To {
			if t.onPath[at], order = t.traces, append(order, int32(at)); next[at] == noLink {
				break
			}
		}
		slices.Reverse(order[first:])
	}
	return order
}

// Loads returns each link's load, in the order of the network's links.
func (t *Tables) Loads() []float64 { return t.loads }

// NextHops returns the tables as [router][destination], with -1 for no next hop.
func (t *Tables) NextHops() [][]int32 {
	hops := make([][]int32, len(t.next))
	for router := range hops {
		for _, next := range t.next {
			if hops[router] = append(hops[router], noLink); next[router] != noLink {
				hops[router][len(hops[router])-1] = int32(t.links[next[router]].To)
			}
		}
	}
	return hops
}

// Peak is the highest utilization.
func (t *Tables) Peak() (peak float64) {
	for id, link := range t.links {
		peak = max(peak, t.loads[id]/link.Capacity)
	}
	return peak
}

func (t *Tables) highest(links []int32, loads []float64, added float64) (highest float64) {
	for _, link := range links {
		highest = max(highest, (loads[link]+added)/t.links[link].Capacity)
	}
	return highest
}

// alternatives visits each move of one entry that makes no loop. The move's links are only
// good during the visit, and path is the whole path that it leaves.
func (t *Tables) alternatives(router, destination int32, m *move, visit func(path []int32)) {
	next := t.next[destination]
	t.traces++
	path := m.lose[:0]
	for at := int(router); next[at] != noLink; at = t.links[next[at]].To {
		t.onPath[at], path = t.traces, append(path, next[at])
	}
	t.onPath[destination] = t.traces
	m.router, m.destination, m.rate = router, destination, t.flow[destination][router]
	for _, m.link = range t.out[router] {
		at := t.links[m.link].To
		for m.gain = append(m.gain[:0], m.link); t.onPath[at] != t.traces && next[at] != noLink; at = t.links[next[at]].To {
			m.gain = append(m.gain, next[at])
		}
		if meeting := slices.IndexFunc(path, func(link int32) bool { return t.links[link].To == at }); meeting >= 0 && m.link != path[0] {
			m.lose = path[:meeting+1]
			visit(path)
		}
	}
	m.lose = path
}

func (m move) kept() move {
	m.lose, m.gain = slices.Clone(m.lose), slices.Clone(m.gain)
	return m
}

// apply makes a move, and returns the one that undoes it.
func (t *Tables) apply(m move) (back move) {
	shift := func(links []int32, by float64) {
		for _, link := range links {
			t.loads[link] += by
			t.flow[m.destination][t.links[link].To] += by
		}
	}
	shift(m.lose, -m.rate)
	shift(m.gain, m.rate)
	t.next[m.destination][m.router] = m.link
	t.Moves++
	m.link, m.lose, m.gain = m.lose[0], m.gain, m.lose
	return m
}
