package audit

import (
	"errors"
	"fmt"
)

// forwarding is every table, and the loads that follow from them.
type forwarding struct {
	// next, demand and carried are by destination, then router. next holds a link.
	next    [][]int32
	demand  [][]float64
	carried [][]partialLoad
	loads   []float64

	// Scratch space of refresh.
	waiting, order []int32
}

// partialLoad is a destination's part of one link's load.
type partialLoad struct {
	link int32
	rate float64
}

func (a *Auditor) loadTables(tables [][]int32) error {
	routers := len(a.names)
	if len(tables) != routers {
		return fmt.Errorf("%d tables for %d routers", len(tables), routers)
	}
	a.loads, a.waiting = make([]float64, len(a.links)), make([]int32, routers)
	for range routers {
		a.next = append(a.next, make([]int32, routers))
		a.demand = append(a.demand, make([]float64, routers))
		a.carried = append(a.carried, make([]partialLoad, routers))
	}
	for router, table := range tables {
		if len(table) != routers {
			return errors.New("the table of " + a.names[router] + " is not one entry per router")
		}
		for destination, hop := range table {
			link, ok := a.linkOf[direction{int32(router), hop}]
			if hop == none {
				link = none
			} else if !ok {
				return fmt.Errorf("the table of %s has a next hop, %d, that is no neighbour", a.names[router], hop)
			}
			a.next[destination][router] = link
		}
	}
	return nil
}

// Table returns a router's next hop toward each destination, as the log has it.
func (a *Auditor) Table(router int32) []int32 {
	table := make([]int32, len(a.next))
	for destination, next := range a.next {
		if table[destination] = none; next[router] != none {
			table[destination] = int32(a.links[next[router]].To)
		}
	}
	return table
}

func (a *Auditor) setTraffic() {
	for _, row := range a.demand {
		clear(row)
	}
	for _, d := range a.matrix() {
		rate := d.Rate
		for _, s := range a.surges {
			if (s.Router == "" || s.Router == a.names[d.Source]) && (s.Destination == "" || s.Destination == a.names[d.Target]) {
				rate *= s.Factor
			}
		}
		a.demand[d.Target][d.Source] += rate
	}
}

// refreshAll also rids the loads of the rounding that updates leave behind.
func (a *Auditor) refreshAll() {
	clear(a.loads)
	for destination := range a.next {
		clear(a.carried[destination])
		a.refresh(int32(destination))
	}
}

// refresh recomputes one destination's loads, leaves first, and looks for loops
// and black holes. It takes O(routers). Traffic counts once on a loop's way in.
func (a *Auditor) refresh(destination int32) {
	next, carried := a.next[destination], a.carried[destination]
	clear(a.waiting)
	for router, link := range next {
		if old := carried[router]; old.rate != 0 {
			a.loads[old.link] -= old.rate
		}
		carried[router] = partialLoad{link, a.demand[destination][router]}
		if link != none {
			a.waiting[a.links[link].To]++
		}
	}
	a.order = a.order[:0]
	for router, children := range a.waiting {
		if children == 0 {
			a.order = append(a.order, int32(router))
		}
	}
	for i := 0; i < len(a.order); i++ {
		if link := next[a.order[i]]; link != none {
			to := int32(a.links[link].To)
			// A router takes no traffic from a neighbour that it has given up.
			if len(a.dropped) == 0 || !a.dropped[a.direction(link).reverse()] {
				carried[to].rate += carried[a.order[i]].rate
			}
			if a.waiting[to]--; a.waiting[to] == 0 {
				a.order = append(a.order, to)
			}
		}
	}
	for router, link := range next {
		if link == none {
			carried[router].rate = 0
			continue
		}
		a.loads[link] += carried[router].rate
	}
	a.inspect(destination)
}
