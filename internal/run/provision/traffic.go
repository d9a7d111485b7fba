package provision

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spillway-te/spillway/topologies"
)

const (
	defaultModel = "gravity"
	// DefaultLoad overloads the network a little, so that there is something to mend.
	DefaultLoad = 1.2
	// maxLoad keeps utilizations far from overflow.
	maxLoad = 1e9
)

// Traffic returns what a run or a solver works on: the given traffic, or else the network's own, or
// else some that congests it; sorted, and scaled to a load unless that is zero. It also returns the load.
func Traffic(network *topologies.Network, traffic *topologies.Traffic, load float64, seed uint64, note func(...string)) (_ *topologies.Traffic, _ float64, err error) {
	if load < 0 || load > maxLoad || math.IsNaN(load) {
		return nil, 0, fmt.Errorf("load %v is not a utilization above 0 and at most %g", load, maxLoad)
	}
	if traffic == nil {
		if traffic, err = network.OwnTraffic(); err != nil {
			return nil, 0, err
		}
	}
	generated := traffic == nil
	if generated {
		if traffic, err = topologies.LoadTraffic(defaultModel, network, seed); err != nil {
			return nil, 0, err
		}
		load = cmp.Or(load, DefaultLoad)
		note(fmt.Sprintf("no traffic was given, so %s traffic was generated from seed %d, scaled to peak at %v on shortest paths", defaultModel, seed, load))
	}
	if err := traffic.Validate(network); err != nil {
		return nil, 0, err
	}
	note(traffic.Notes...)
	factor := 1.0
	if load != 0 {
		if peak := ShortestPathPeak(network, traffic); peak > 0 {
			factor = load / peak
		} else {
			note("no traffic crosses any link, so it could not be scaled to a load")
		}
	}
	bySource := func(a, b topologies.Demand) int { return cmp.Compare(a.Source, b.Source) }
	switch {
	case generated:
		// No one else holds these demands, and on a large network a copy is hundreds of megabytes.
		for i := range traffic.Demands {
			traffic.Demands[i].Rate *= factor
		}
		traffic.Demands = slices.DeleteFunc(traffic.Demands, func(d topologies.Demand) bool { return d.Rate == 0 })
	case factor != 1 || traffic.Steps != nil || !slices.IsSortedFunc(traffic.Demands, bySource):
		traffic = traffic.Scaled(factor)
	}
	if factor != 1 {
		err = traffic.Validate(network)
	}
	return traffic, load, err
}

// Peak is the highest utilization under loads that are in the order of the network's links.
func Peak(network *topologies.Network, loads []float64) (peak float64) {
	for id, link := range network.Links {
		peak = max(peak, loads[id]/link.Capacity)
	}
	return peak
}
