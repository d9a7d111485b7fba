package audit

import (
	"fmt"
	"slices"
	"strings"
)

// Outage is a spell during which one destination had a loop, or a black hole.
type Outage struct {
	// Kind is "loop" or "black-hole".
	Kind        string `json:"kind"`
	Destination string `json:"destination"`
	// Routers are those of the first loop, in order, or the first to lose the traffic.
	Routers []string `json:"routers"`
	Time    float64  `json:"time"`
	Seconds float64  `json:"seconds"`
	// Transient is true if a change of topology caused it, and it ended by the end of the reconciliation.
	// Otherwise one or more of the next three are.
	Transient bool `json:"transient"`
	// Violation is true if it breaks the first promise or the seventh.
	Violation bool `json:"violation"`
	// ByReroute is true for a loop that a granted move closed. That is no violation if
	// another entry of the loop had just changed for a failure of which the mover had not heard.
	ByReroute bool `json:"by_reroute"`
	// Open is true if it had not ended when the run did.
	Open bool `json:"open"`
}

// The kinds of outage.
const (
	LoopKind = "loop"
	HoleKind = "black-hole"
)

type outageKey struct {
	kind        string
	destination int32
}

// inspect looks at the graph that refresh has just sorted. It could sort all routers unless there is a cycle.
func (a *Auditor) inspect(destination int32) {
	var cycle []int32
	excused := true
	if len(a.order) < len(a.names) {
		cycle = a.findCycle(destination, func(router int32) bool { return !a.recomputed[router][destination] })
		if excused = cycle == nil; excused {
			cycle = a.findCycle(destination, func(int32) bool { return true })
		}
	}
	a.noteOutage(outageKey{LoopKind, destination}, cycle, excused)
	holes, excused := a.findHoles(destination)
	a.noteOutage(outageKey{HoleKind, destination}, holes, excused)
	a.followLoss(destination, len(cycle)+len(holes) > 0)
}

// findCycle returns one among the routers that pass a test, from its lowest-numbered router on.
func (a *Auditor) findCycle(destination int32, among func(router int32) bool) []int32 {
	for router, unsorted := range a.waiting {
		if unsorted > 0 && among(int32(router)) {
			if cycle := a.cycleThrough(int32(router), destination, among); cycle != nil {
				return cycle
			}
		}
	}
	return nil
}

func (a *Auditor) cycleThrough(start, destination int32, among func(router int32) bool) []int32 {
	seen := map[int32]bool{}
	var search func(path []int32) []int32
	search = func(path []int32) []int32 {
		for _, b := range a.entryAt(path[len(path)-1], destination).branches {
			if b.to == start {
				return path
			}
			if !seen[b.to] && among(b.to) {
				seen[b.to] = true
				if cycle := search(append(path, b.to)); cycle != nil {
					return cycle
				}
			}
		}
		return nil
	}
	return search([]int32{start})
}

// findHoles returns the routers where traffic that has a path is lost, and whether
// a change of topology excuses all of them.
func (a *Auditor) findHoles(destination int32) (holes []int32, excused bool) {
	next, intact := a.next[destination], len(a.cut) == 0 && !slices.Contains(a.crashed, true)
	stuck := func(router int) bool {
		return next[router] == noRoute.id || !intact && slices.ContainsFunc(a.byID[next[router]].branches, func(b branch) bool { return !a.carries(b.link) })
	}
	anyStuck := false
	for router := range next {
		anyStuck = anyStuck || int32(router) != destination && stuck(router)
	}
	if !anyStuck || a.crashed[destination] {
		return nil, true
	}
	reaches, g := a.reaching(destination, a.works), a.groupOf[destination]
	var promised []bool
	excused = true
	for router, id := range next {
		// Forwarding to a router with no path loses the traffic as surely as not forwarding.
		if int32(router) == destination || !reaches[router] || !stuck(router) && !slices.ContainsFunc(a.byID[id].branches, func(b branch) bool { return !reaches[b.to] }) {
			continue
		}
		holes = append(holes, int32(router))
		if a.groupOf[router] == g && a.isReconciled(int32(router)) {
			if promised == nil {
				promised = a.reaching(destination, func(link int32) bool { return a.groupOf[a.links[link].From] == g && a.adjacent(link) })
			}
			excused = excused && !promised[router]
		}
	}
	return holes, excused
}

func (a *Auditor) noteOutage(key outageKey, routers []int32, excused bool) {
	if len(routers) == 0 && len(a.outages) == 0 {
		return
	}
	index, open := a.outages[key]
	switch {
	case len(routers) == 0 && open:
		a.endOutage(key, index)
		return
	case len(routers) == 0:
		return
	case !open:
		index = len(a.report.Outages)
		a.outages[key] = index
		a.report.Outages = append(a.report.Outages, Outage{
			Kind: key.kind, Destination: a.names[key.destination], Routers: a.nameAll(routers), Time: a.now, Transient: true,
		})
		if key.kind == LoopKind {
			a.looping++
		}
	}
	if outage := &a.report.Outages[index]; !outage.Violation && (!excused || key.kind == LoopKind && a.input.Ordered) {
		outage.Transient, outage.Violation = false, true
		if names := a.nameAll(routers); key.kind == LoopKind {
			what := fmt.Sprintf("traffic for %s runs in a loop: %s → %s", outage.Destination, strings.Join(names, " → "), names[0])
			if !excused {
				a.violate(1, "%s", what)
			}
			if a.input.Ordered {
				a.violate(7, "%s", what)
			}
		} else {
			a.violate(1, "traffic for %s is lost at %s, though it has a path", outage.Destination, strings.Join(names, ", "))
		}
	}
}

// blameReroute marks the destination's loop if the entry that has just moved is on it.
func (a *Auditor) blameReroute(router, destination int32) {
	index, looping := a.outages[outageKey{LoopKind, destination}]
	if looping && a.cycleThrough(router, destination, func(int32) bool { return true }) != nil {
		a.report.Outages[index].Transient, a.report.Outages[index].ByReroute = false, true
	}
}

func (a *Auditor) endOutage(key outageKey, index int) {
	a.report.Outages[index].Seconds = round(a.now - a.report.Outages[index].Time)
	delete(a.outages, key)
	if key.kind == LoopKind {
		a.looping--
	}
}

func (a *Auditor) nameAll(routers []int32) []string {
	names := make([]string, len(routers))
	for i, router := range routers {
		names[i] = a.names[router]
	}
	return names
}
