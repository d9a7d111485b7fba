package audit

// forwarding is every table, and the loads that follow from them.
type forwarding struct {
	entries
	// next, demand and carried are by destination, then router.
	next    [][]*entry
	demand  [][]float64
	carried [][]partialLoad
	loads   []float64

	// Scratch space of refresh.
	waiting, order []int32
}

// partialLoad is a destination's part of the loads that leave one router.
type partialLoad struct {
	*entry
	rate float64
}

// loadTables takes shortest paths if there are no tables.
func (a *Auditor) loadTables(tables Tables) (err error) {
	routers := len(a.names)
	a.entries = entries{single: make([]*entry, len(a.links)), split: map[string]*entry{}}
	a.loads, a.waiting = make([]float64, len(a.links)), make([]int32, routers)
	for range routers {
		a.demand = append(a.demand, make([]float64, routers))
		a.carried = append(a.carried, make([]partialLoad, routers))
	}
	if tables.NextHop != nil {
		a.next, err = a.readTables(tables)
		return err
	}
	for _, distance := range a.distances() {
		a.next = append(a.next, a.shortestEntries(distance))
	}
	return nil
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
	for router, e := range next {
		if old := carried[router]; old.rate != 0 {
			a.addLoad(old.entry, -old.rate)
		}
		carried[router] = partialLoad{e, a.demand[destination][router]}
		for _, b := range e.branches {
			a.waiting[b.to]++
		}
	}
	a.order = a.order[:0]
	for router, children := range a.waiting {
		if children == 0 {
			a.order = append(a.order, int32(router))
		}
	}
	for i := 0; i < len(a.order); i++ {
		for _, b := range next[a.order[i]].branches {
			// A router takes no traffic from a neighbour that it has given up.
			if len(a.dropped) == 0 || !a.dropped[a.direction(b.link).reverse()] {
				carried[b.to].rate += float64(carried[a.order[i]].rate * b.share)
			}
			if a.waiting[b.to]--; a.waiting[b.to] == 0 {
				a.order = append(a.order, b.to)
			}
		}
	}
	for _, c := range carried {
		a.addLoad(c.entry, c.rate)
	}
	a.inspect(destination)
}

func (a *Auditor) addLoad(e *entry, rate float64) {
	for _, b := range e.branches {
		a.loads[b.link] += float64(rate * b.share)
	}
}
