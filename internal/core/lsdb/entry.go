package lsdb

import (
	"iter"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// MaxPaths bounds the next hops of an entry.
const MaxPaths = 16

// Hop is a next hop. Its share of an entry's traffic is its weight over the sum of the entry's weights.
type Hop struct {
	Via    protocol.RouterID
	Weight uint8
}

// Entry is the next hops toward one destination, by rising neighbour, and is empty if there is no
// route. Entries are shared, and must not be changed.
type Entry []Hop

// Heaviest is the hop with the largest share, the first of equals, or NoRouter.
func (e Entry) Heaviest() protocol.RouterID {
	best := Hop{Via: protocol.NoRouter}
	for _, hop := range e {
		if hop.Weight > best.Weight {
			best = hop
		}
	}
	return best.Via
}

// Share is the part of a rate that leaves by a neighbour. The parts add up to the rate exactly.
func (e Entry) Share(rate wire.Rate, via protocol.RouterID) wire.Rate {
	if len(e) == 1 && e[0].Via == via {
		return rate
	}
	var before, through, total wire.Rate
	for _, hop := range e {
		if total += wire.Rate(hop.Weight); hop.Via == via {
			before, through = total-wire.Rate(hop.Weight), total
		}
	}
	if through == 0 {
		return 0
	}
	// Dividing first keeps the product in range, even for a rate that a loop has inflated.
	upTo := func(weight wire.Rate) wire.Rate { return rate/total*weight + rate%total*weight/total }
	return upTo(through) - upTo(before)
}

// Reduced divides the weights, in place, by what they have in common. Entries that split alike are then equal.
func (e Entry) Reduced() Entry {
	var divisor uint8
	for _, hop := range e {
		for rest := hop.Weight; rest != 0; {
			divisor, rest = rest, divisor%rest
		}
	}
	for i := range e {
		e[i].Weight /= divisor
	}
	return e
}

// Fraction is the share of the traffic that leaves by a neighbour.
func (e Entry) Fraction(via protocol.RouterID) float64 {
	var weight, total float64
	for _, hop := range e {
		if total += float64(hop.Weight); hop.Via == via {
			weight = float64(hop.Weight)
		}
	}
	return weight / max(total, 1)
}

// Wire is the entry as moves and grants carry it.
func (e Entry) Wire() *wire.Hops {
	hops := &wire.Hops{}
	for _, hop := range e {
		hops.Vias, hops.Weights = append(hops.Vias, hop.Via), append(hops.Weights, hop.Weight)
	}
	return hops
}

// EntryOf is the inverse of Wire. With no hops, everything goes by one neighbour.
func EntryOf(hops *wire.Hops, via protocol.RouterID) (e Entry) {
	if hops == nil {
		return Entry{{via, 1}}
	}
	for i, via := range hops.Vias {
		e = append(e, Hop{via, hops.Weights[i]})
	}
	return e
}

// ListEntries puts entries in the form in which they are advertised. Destinations must rise.
func ListEntries(entries iter.Seq2[protocol.RouterID, Entry]) *wire.Overrides {
	o, isSplit := &wire.Overrides{}, false
	for destination, entry := range entries {
		isSplit = isSplit || len(entry) > 1
		for _, hop := range entry {
			o.Destinations, o.Vias, o.Weights = append(o.Destinations, destination), append(o.Vias, hop.Via), append(o.Weights, hop.Weight)
		}
	}
	if !isSplit {
		o.Weights = nil
	}
	return o
}

// Entries is the inverse of ListEntries.
func Entries(o *wire.Overrides) map[protocol.RouterID]Entry {
	entries := map[protocol.RouterID]Entry{}
	for i, destination := range o.GetDestinations() {
		entries[destination] = append(entries[destination], Hop{o.Vias[i], weightAt(o, i)})
	}
	return entries
}

func weightAt(o *wire.Overrides, i int) uint8 {
	if len(o.Weights) == 0 {
		return 1
	}
	return o.Weights[i]
}

// IfSplit returns the entry if it has several hops, and otherwise nil.
func (e Entry) IfSplit() Entry {
	if len(e) < 2 {
		return nil
	}
	return e
}
