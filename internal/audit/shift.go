package audit

import "slices"

// setEntry changes one entry, and brings the loads and the outages up to date.
func (a *Auditor) setEntry(router, destination int32, to *entry) {
	from, rate := a.entryAt(router, destination), rateAt(a.carried[destination], router)
	a.next[destination][router] = to.id
	a.addLoad(from, -rate)
	a.addLoad(to, rate)
	if !a.shift(router, destination, from, to) {
		a.refresh(destination)
	}
}

// shift does the work of refresh for the routers downstream of a changed entry, in time that goes by
// the length of its paths. That is enough if the destination had no outage, and the old paths and
// the new all reach it over working links: a new loop or black hole would have to lie on the new
// ones. Otherwise it does nothing, and returns false.
func (a *Auditor) shift(router, destination int32, from, to *entry) bool {
	_, looping := a.outages[outageKey{LoopKind, destination}]
	_, losing := a.outages[outageKey{HoleKind, destination}]
	a.order = a.order[:0]
	sound := !looping && !losing && a.listDownstream(to, router, destination) && a.listDownstream(from, router, destination)
	for _, listed := range slices.Backward(a.order) {
		if a.downstream[listed] = false; sound && a.carried[destination] != nil {
			a.recount(listed, destination)
		}
	}
	return sound
}

// listDownstream adds the routers that an entry leads to to the order, each after its next hops. It
// reports whether all paths end at the destination, and none passes the mover.
func (a *Auditor) listDownstream(e *entry, mover, destination int32) bool {
	for _, b := range e.branches {
		if b.to == mover || !a.works(b.link) {
			return false
		}
		if a.downstream[b.to] {
			continue
		}
		a.downstream[b.to] = true
		onward := a.entryAt(b.to, destination)
		arrives := b.to == destination && onward == noRoute || a.listDownstream(onward, mover, destination)
		if a.order = append(a.order, b.to); !arrives {
			return false
		}
	}
	return e != noRoute
}

// recount adds up afresh what reaches a router, so that no rounding builds up from move to move.
func (a *Auditor) recount(router, destination int32) {
	carried, rate := a.carried[destination], a.demand[destination][router]
	for _, link := range a.into[router] {
		from := int32(a.links[link].From)
		if share := a.entryAt(from, destination).shareOf(link); share > 0 && a.accepts(link) {
			rate += float64(carried[from] * share)
		}
	}
	a.addLoad(a.entryAt(router, destination), rate-carried[router])
	carried[router] = rate
}
