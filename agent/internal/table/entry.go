package table

import (
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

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
