package emulation

import "slices"

const promisesOfFormat1 = 6

// migrate restates a stored result in today's terms, so that it can be compared with a new audit.
// What its format could not say is taken from that audit.
func migrate(stored, audited Result) Result {
	if stored.SecondsTo1Percent == nil {
		stored.SecondsTo1Percent = audited.SecondsTo1Percent
	}
	if stored.Format > 1 {
		return stored
	}
	stored.Utilization.ShortestPath = audited.Utilization.ShortestPath
	stored.Promises = append(slices.Clone(stored.Promises), audited.Promises[promisesOfFormat1:]...)
	stored.Recoveries = slices.Clone(stored.Recoveries)
	for i := range min(len(stored.Recoveries), len(audited.Recoveries)) {
		stored.Recoveries[i].Lost, stored.Recoveries[i].WorstPeak = audited.Recoveries[i].Lost, audited.Recoveries[i].WorstPeak
		stored.Recoveries[i].PeakBefore, stored.Recoveries[i].Moves = audited.Recoveries[i].PeakBefore, audited.Recoveries[i].Moves
	}
	// Format 1 called every outage transient that was no violation.
	stored.Outages = slices.Clone(stored.Outages)
	for i := range min(len(stored.Outages), len(audited.Outages)) {
		outage, now := &stored.Outages[i], audited.Outages[i]
		outage.Violation = !outage.Transient
		stored.countsOf(*outage).add(*outage, -1)
		outage.ByReroute, outage.Open = now.ByReroute, now.Open
		outage.Transient = outage.Transient && !now.ByReroute && !now.Open
		stored.countsOf(*outage).add(*outage, 1)
	}
	return stored
}
