package lsdb

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Graph is every router's entry toward one destination: by LinkID, the weight of the link as a next
// hop, or zero. It is what a [Tree] becomes where traffic is split.
type Graph []uint8

// Entry returns one router's part of a graph.
func (t *Topology) Entry(g Graph, router protocol.RouterID) (e Entry) {
	for id, end := t.Out(router); id < end; id++ {
		if g[id] != 0 {
			e = append(e, Hop{t.Links[id].To, g[id]})
		}
	}
	return e
}

// SetEntry replaces one router's part of a graph. Every hop must be a link.
func (t *Topology) SetEntry(g Graph, router protocol.RouterID, e Entry) {
	first, end := t.Out(router)
	clear(g[first:end])
	for _, hop := range e {
		g[t.Between(router, hop.Via)] = hop.Weight
	}
}

// Admits reports whether an entry has from one hop to as many as are allowed, all over links of the router.
func (t *Topology) Admits(router protocol.RouterID, e Entry) bool {
	return len(e) > 0 && len(e) <= t.paths && !slices.ContainsFunc(e, func(hop Hop) bool { return t.Between(router, hop.Via) == NoLink })
}

// Splits reports whether entries may have several hops.
func (t *Topology) Splits() bool { return t.paths > 1 }

// totalWeight is that of a router's entry.
func (t *Topology) totalWeight(g Graph, router protocol.RouterID) (total float64) {
	first, end := t.Out(router)
	for _, weight := range g[first:end] {
		total += float64(weight)
	}
	return total
}

// Tracer follows traffic through graphs. It holds scratch space, so it serves one goroutine.
type Tracer struct {
	t *Topology
	// entered and left hold, by router, the number of the walk that last did so.
	entered, left []uint32
	walks         uint32
	order         []protocol.RouterID
	// mass is by router and change by link. Both are zero between calls.
	mass, change []float64
	changed      []LinkID
}

// NewTracer returns one for a topology's graphs.
func (t *Topology) NewTracer() *Tracer {
	routers := t.routers
	return &Tracer{t: t, entered: make([]uint32, routers), left: make([]uint32, routers), mass: make([]float64, routers), change: make([]float64, len(t.Links))}
}

// walk lists the routers that traffic passes if a router sends it by an entry, each after all that
// it leads to. It is not ok if any of it comes back to that router, runs into a cycle or ends elsewhere.
func (tr *Tracer) walk(g Graph, router, destination protocol.RouterID, e Entry) (order []protocol.RouterID, ok bool) {
	tr.walks++
	tr.order = tr.order[:0]
	tr.entered[router], tr.entered[destination], tr.left[destination] = tr.walks, tr.walks, tr.walks
	for _, hop := range e {
		if !tr.visit(g, hop.Via) {
			return nil, false
		}
	}
	return tr.order, len(e) > 0
}

func (tr *Tracer) visit(g Graph, router protocol.RouterID) (delivers bool) {
	if tr.entered[router] == tr.walks {
		return tr.left[router] == tr.walks
	}
	tr.entered[router] = tr.walks
	for id, end := tr.t.Out(router); id < end; id++ {
		if g[id] != 0 {
			if delivers = tr.visit(g, tr.t.Links[id].To); !delivers {
				return false
			}
		}
	}
	tr.left[router], tr.order = tr.walks, append(tr.order, router)
	return delivers
}

// Delivers reports whether all that a router sent by an entry would reach the destination.
func (tr *Tracer) Delivers(g Graph, router, destination protocol.RouterID, e Entry) bool {
	_, ok := tr.walk(g, router, destination, e)
	return ok
}

// Spread is the share of some traffic that each link carries.
type Spread struct {
	Links  []LinkID
	Shares []float64
}

// Spread follows the traffic that takes one link. It reuses the memory of into, and is not ok unless all arrives.
func (tr *Tracer) Spread(into Spread, g Graph, first LinkID, destination protocol.RouterID) (_ Spread, ok bool) {
	t := tr.t
	order, ok := tr.walk(g, t.Links[first].From, destination, Entry{{t.Links[first].To, 1}})
	if into.Links, into.Shares = append(into.Links[:0], first), append(into.Shares[:0], 1); !ok {
		return into, false
	}
	tr.mass[t.Links[first].To] = 1
	for _, router := range slices.Backward(order) {
		unit := tr.mass[router] / t.totalWeight(g, router)
		for id, end := t.Out(router); id < end; id++ {
			if g[id] != 0 {
				share := float64(unit * float64(g[id]))
				tr.mass[t.Links[id].To] += share
				into.Links, into.Shares = append(into.Links, id), append(into.Shares, share)
			}
		}
		tr.mass[router] = 0
	}
	tr.mass[destination] = 0
	return into, true
}

// Add counts a multiple of a spread into the tracer's sum.
func (tr *Tracer) Add(s Spread, times float64) {
	for i, link := range s.Links {
		if tr.change[link] == 0 {
			tr.changed = append(tr.changed, link)
		}
		tr.change[link] += float64(times * s.Shares[i])
	}
}

// Sum returns what has been added, as a shift of a rate, and starts again. It reuses the memory of into.
func (tr *Tracer) Sum(into Shift, rate wire.Rate) Shift {
	// Where two sides meet again, their shares cancel but for rounding.
	const rounding = 1e-13
	s := Shift{Rate: rate, Lose: into.Lose[:0], Gain: into.Gain[:0], LoseShares: into.LoseShares[:0], GainShares: into.GainShares[:0]}
	for _, link := range tr.changed {
		if change := tr.change[link]; change > rounding {
			s.Gain, s.GainShares = append(s.Gain, link), append(s.GainShares, change)
		} else if change < -rounding {
			s.Lose, s.LoseShares = append(s.Lose, link), append(s.LoseShares, -change)
		}
		tr.change[link] = 0
	}
	tr.changed = tr.changed[:0]
	return s
}

// Change is what it does to the links if a router that forwards a rate takes a new entry. Gross does
// not cancel a gain against a loss on the same link. It is not ok unless both entries deliver.
func (tr *Tracer) Change(g Graph, router, destination protocol.RouterID, entry Entry, rate wire.Rate) (net, gross Shift, ok bool) {
	old := tr.t.Entry(g, router)
	if !tr.t.Admits(router, entry) || !tr.Delivers(g, router, destination, old) || !tr.Delivers(g, router, destination, entry) {
		return net, gross, false
	}
	var spread Spread
	var sides [2]Shift
	for side, sign := range [2]float64{-1, 1} {
		for id, end := tr.t.Out(router); id < end; id++ {
			via := tr.t.Links[id].To
			if by := entry.Fraction(via) - old.Fraction(via); by*sign > 0 {
				spread, _ = tr.Spread(spread, g, id, destination)
				tr.Add(spread, by)
			}
		}
		sides[side] = tr.Sum(Shift{}, rate)
	}
	gross = Shift{Rate: rate, Lose: sides[0].Lose, LoseShares: sides[0].LoseShares, Gain: sides[1].Gain, GainShares: sides[1].GainShares}
	tr.Add(Spread{gross.Lose, gross.LoseShares}, -1)
	tr.Add(Spread{gross.Gain, gross.GainShares}, 1)
	return tr.Sum(Shift{}, rate), gross, true
}

// Paths counts, modulo 2⁶⁴, the ways from a router by an entry to each router that forwards its traffic, itself included.
func (tr *Tracer) Paths(g Graph, router, destination protocol.RouterID, e Entry) map[protocol.RouterID]uint64 {
	paths := map[protocol.RouterID]uint64{router: 1}
	order, _ := tr.walk(g, router, destination, e)
	for _, hop := range e {
		paths[hop.Via]++
	}
	for _, from := range slices.Backward(order) {
		for id, end := tr.t.Out(from); id < end; id++ {
			if g[id] != 0 {
				paths[tr.t.Links[id].To] += paths[from]
			}
		}
	}
	delete(paths, destination)
	return paths
}
