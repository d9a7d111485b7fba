package lsdb

import (
	"math"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// CriticalLinks returns the links that lie in some minimum cut between two routers, given each
// link's spare capacity. A link with none to spare is left out. gonum gives only a maximum flow's
// value, and this needs the flow: a link is critical if it is full and the residual network has no
// other way from its tail to its head.
func (t *Topology) CriticalLinks(from, to protocol.RouterID, spare []wire.Rate) (critical []LinkID) {
	f := flow{Topology: t, spare: spare, carried: make([]wire.Rate, len(spare)), cameBy: make([]residualArc, t.routers)}
	for f.search(from, to) {
		f.augment(from, to)
	}
	for id, link := range t.Links {
		if f.carried[id] > 0 && f.carried[id] == spare[id] && !f.search(link.From, link.To) {
			critical = append(critical, LinkID(id))
		}
	}
	return critical
}

type flow struct {
	*Topology
	spare, carried []wire.Rate
	cameBy         []residualArc
	queue          []protocol.RouterID
}

type residualArc struct {
	link          LinkID
	seen, against bool
}

// search looks breadth first for a way with room left, which makes this Edmonds and Karp's method.
func (f *flow) search(from, to protocol.RouterID) bool {
	clear(f.cameBy)
	f.cameBy[from].seen, f.queue = true, append(f.queue[:0], from)
	visit := func(router protocol.RouterID, arc residualArc) {
		if !f.cameBy[router].seen && f.room(arc) > 0 {
			f.cameBy[router], f.queue = arc, append(f.queue, router)
		}
	}
	for i := 0; i < len(f.queue) && !f.cameBy[to].seen; i++ {
		for link, end := f.Out(f.queue[i]); link < end; link++ {
			visit(f.Links[link].To, residualArc{link, true, false})
		}
		for _, link := range f.derived()[f.queue[i]].into {
			visit(f.Links[link].From, residualArc{link, true, true})
		}
	}
	return f.cameBy[to].seen
}

func (f *flow) room(arc residualArc) wire.Rate {
	if arc.against {
		return f.carried[arc.link]
	}
	return f.spare[arc.link] - f.carried[arc.link]
}

func (f *flow) augment(from, to protocol.RouterID) {
	var arcs []residualArc
	amount := wire.Rate(math.MaxInt64)
	for router := to; router != from; {
		arc := f.cameBy[router]
		arcs, amount = append(arcs, arc), min(amount, f.room(arc))
		if router = f.Links[arc.link].From; arc.against {
			router = f.Links[arc.link].To
		}
	}
	for _, arc := range arcs {
		if arc.against {
			f.carried[arc.link] -= amount
		} else {
			f.carried[arc.link] += amount
		}
	}
}
