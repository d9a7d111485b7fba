package audit

// forwarding is every table, and the loads that follow from them.
type forwarding struct {
	entries
	// next, demand and carried are by destination, then router. The last two have no row for a
	// destination that has had no traffic.
	next            [][]entryID
	demand, carried [][]float64
	// loads is always what is carried, spread by the present entries.
	loads []float64
	// hottest is the link with the highest utilization, or none if that is not known.
	hottest int32

	// Scratch space of refresh and of shift.
	waiting, order []int32
	downstream     []bool
}

func (f *forwarding) entryAt(router, destination int32) *entry {
	return f.byID[f.next[destination][router]]
}

// rateAt reads a row of demand or carried.
func rateAt(row []float64, router int32) float64 {
	if row == nil {
		return 0
	}
	return row[router]
}

// loadTables takes shortest paths if there are no tables.
func (a *Auditor) loadTables(tables Tables) error {
	routers := len(a.names)
	a.forwarding = forwarding{
		entries: newEntries(a.links), demand: make([][]float64, routers), carried: make([][]float64, routers),
		loads: make([]float64, len(a.links)), hottest: none, waiting: make([]int32, routers), downstream: make([]bool, routers),
	}
	for range routers {
		a.next = append(a.next, make([]entryID, routers))
	}
	if tables.NextHop != nil {
		return a.readTables(tables, func(router int32, table []entryID) {
			for destination, id := range table {
				a.next[destination][router] = id
			}
		})
	}
	for destination, next := range a.next {
		distance := a.distancesTo(int32(destination))
		for router := range next {
			next[router] = a.shortestEntry(int32(router), distance).id
		}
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
		if a.demand[d.Target] == nil {
			a.demand[d.Target], a.carried[d.Target] = make([]float64, len(a.names)), make([]float64, len(a.names))
		}
		a.demand[d.Target][d.Source] += rate
	}
}

// refreshAll also rids the loads of the rounding that updates leave behind.
func (a *Auditor) refreshAll() {
	clear(a.loads)
	a.hottest = none
	for destination := range a.next {
		clear(a.carried[destination])
		a.refresh(int32(destination))
	}
}

// refresh recomputes one destination's loads, leaves first, and looks for loops
// and black holes. It takes O(routers). Traffic counts once on a loop's way in.
func (a *Auditor) refresh(destination int32) {
	next, carried := a.next[destination], a.carried[destination]
	if carried != nil {
		a.hottest = none
	}
	for router, rate := range carried {
		a.addLoad(a.byID[next[router]], -rate)
	}
	copy(carried, a.demand[destination])
	clear(a.waiting)
	for _, id := range next {
		for _, b := range a.byID[id].branches {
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
		for _, b := range a.byID[next[a.order[i]]].branches {
			if carried != nil && a.accepts(b.link) {
				carried[b.to] += float64(carried[a.order[i]] * b.share)
			}
			if a.waiting[b.to]--; a.waiting[b.to] == 0 {
				a.order = append(a.order, b.to)
			}
		}
	}
	for router, rate := range carried {
		a.addLoad(a.byID[next[router]], rate)
	}
	a.inspect(destination)
}

func (a *Auditor) addLoad(e *entry, rate float64) {
	for _, b := range e.branches {
		a.loads[b.link] += float64(rate * b.share)
		switch {
		case a.hottest == none:
		case b.link == a.hottest && rate < 0:
			a.hottest = none
		case a.Utilization(int(b.link)) > a.Utilization(int(a.hottest)):
			a.hottest = b.link
		}
	}
}
