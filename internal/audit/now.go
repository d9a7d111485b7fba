package audit

import (
	"maps"
	"slices"

	"github.com/spillway-te/spillway/topologies"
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

// Current returns the working links and the traffic as they are now, with a demand for each LSP that is up.
func (a *Auditor) Current() (*topologies.Network, *topologies.Traffic) {
	network := &topologies.Network{Routers: a.input.Network.Routers}
	for id, link := range a.links {
		if a.works(int32(id)) {
			network.Links = append(network.Links, link)
		}
	}
	if a.traffic == 1 && !a.input.LSPs {
		return network, a.input.Traffic
	}
	traffic := &topologies.Traffic{Demands: slices.Clone(a.matrix())}
	for i, d := range traffic.Demands {
		traffic.Demands[i].Rate = a.demand[d.Target][d.Source]
	}
	for _, id := range slices.Sorted(maps.Keys(a.lsps)) {
		if c := a.lsps[id]; c.path != nil {
			traffic.Demands = append(traffic.Demands, topologies.Demand{Source: c.source, Target: c.target, Rate: c.bandwidth})
		}
	}
	return network, traffic
}
