package lsp

import (
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// pathFor applies the admission rule to the given loads, over the allowed links that have room.
//
//   - MHA takes a path with the fewest hops.
//   - WSP takes the widest of those.
//   - MIRA (Kar, Kodialam and Lakshman) prices a link at the number of other ingress-egress pairs
//     for which it lies in a minimum cut, and takes the cheapest path, then the fewest hops.
func (r *LSR) pathFor(l *lsp, view *lsdb.View, loads []wire.Rate, allowed func(*lsdb.Link) bool) []lsdb.LinkID {
	t := view.Topology
	c := lsdb.Constraint{From: r.node.ID, To: l.Target, MaxHops: int(l.MaxHops), Usable: func(id lsdb.LinkID) bool {
		return float64(loads[id]+l.Bandwidth) <= t.Links[id].Capacity && allowed(&t.Links[id])
	}}
	switch r.node.Settings.Admission {
	case machine.WSP:
		c.Width = make([]float64, len(t.Links))
		for id, link := range t.Links {
			c.Width[id] = link.Capacity - float64(loads[id])
		}
	case machine.MIRA:
		c.Price = r.interference(t, loads, l.Target)
	default:
	}
	return t.ConstrainedPath(c)
}

func (r *LSR) interference(t *lsdb.Topology, loads []wire.Rate, target protocol.RouterID) []int {
	spare, prices := make([]wire.Rate, len(t.Links)), make([]int, len(t.Links))
	for id, link := range t.Links {
		spare[id] = wire.Capped(wire.Rate(min(link.Capacity, float64(wire.MaxRate))) - loads[id])
	}
	for _, pair := range r.node.Settings.Pairs {
		if pair != [2]protocol.RouterID{r.node.ID, target} {
			for _, link := range t.CriticalLinks(pair[0], pair[1], spare) {
				prices[link]++
			}
		}
	}
	return prices
}
