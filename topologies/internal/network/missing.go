package network

import (
	"slices"

	"github.com/spillway-te/spillway/topologies/internal/cell"
)

// defaultCapacity is that of every link where a file gives none, in Mbit/s if it names no unit.
const defaultCapacity = 1000

// fillMissing gives a capacity and a weight to each link that has none.
func (n *Network) fillMissing() {
	capacity, capacities := n.fill(func(l *Link) *float64 { return &l.Capacity }, defaultCapacity)
	switch {
	case capacities == 0:
	case capacities == len(n.Links):
		if n.Unit == "" {
			n.Unit = cell.Megabits
		}
		n.Notef("the file gives no capacities, so every link got %v %s", capacity, n.Unit)
	default:
		n.Notef("%d of %d directed links have no capacity, and got the median of the others, %s", capacities, len(n.Links), cell.Amount(capacity, n.Unit))
	}
	weight, weights := n.fill(func(l *Link) *float64 { return &l.Weight }, 1)
	switch {
	case weights == 0:
	case weights == len(n.Links):
		n.Notef("the file gives no weights, so every link got 1 and shortest paths have the fewest hops")
	default:
		n.Notef("%d of %d directed links have no weight, and got the median of the others, %v", weights, len(n.Links), weight)
	}
}

// fill sets a field, where it is 0, to the median of the other links', or else to a default.
func (n *Network) fill(field func(*Link) *float64, value float64) (used float64, missing int) {
	var known []float64
	for i := range n.Links {
		if given := *field(&n.Links[i]); given != 0 {
			known = append(known, given)
		}
	}
	if missing = len(n.Links) - len(known); missing > 0 && len(known) > 0 {
		slices.Sort(known)
		value = known[(len(known)-1)/2]
	}
	for i := range n.Links {
		if given := field(&n.Links[i]); *given == 0 {
			*given = value
		}
	}
	return value, missing
}
