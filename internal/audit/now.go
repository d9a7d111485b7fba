package audit

import (
	"maps"
	"slices"
)

// Utilization is that of one of the network's links now.
func (a *Auditor) Utilization(link int) float64 {
	return (a.loads[link] + a.booked[link]) / a.links[link].Capacity
}

// Carries reports whether a link is uncut, with both of its routers up.
func (a *Auditor) Carries(link int) bool { return a.carries(int32(link)) }

// Loops returns the routers of each loop that there is now, oldest first.
func (a *Auditor) Loops() (loops [][]string) {
	if a.looping == 0 {
		return nil
	}
	for _, index := range slices.Sorted(maps.Values(a.outages)) {
		if outage := a.report.Outages[index]; outage.Kind == LoopKind {
			loops = append(loops, outage.Routers)
		}
	}
	return loops
}

// Violations returns those found so far.
func (a *Auditor) Violations() []Violation { return a.report.Violations }
