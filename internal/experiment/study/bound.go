package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/topologies"
)

// nearBound is how close to its lower bound a peak is when there is nothing left to gain.
const nearBound = 1.01

// startsAtBound reports whether no search could have lowered a run's peak. The bound is that of the
// last network and traffic, so it says nothing of the start if either changed.
func startsAtBound(r *emulation.Result) bool {
	steady := len(r.Steps) == 0 && r.LSPs == nil && r.Settings["faults"] == nil && r.Settings["chaos"] == nil && len(r.Recoveries) == 0
	return steady && r.Utilization.LowerBound > 0 && r.Utilization.Initial <= nearBound*r.Utilization.LowerBound
}

// boundWarning says which runs start at their lower bound and what to do about it, or is empty.
func (s *Study) boundWarning(sum *Summary) string {
	var networks []string
	seeds := map[string][]uint64{}
	runs, skewed, generated := 0, false, false
	for i, g := range sum.Groups {
		for j, r := range s.results[i] {
			if g.counted[j] == nil || !startsAtBound(r) {
				continue
			}
			if seeds[g.Network] == nil {
				networks = append(networks, g.Network)
			}
			runs, seeds[g.Network] = runs+1, append(seeds[g.Network], s.plan.Seeds[j])
			traffic := fmt.Sprint(r.Settings["traffic"])
			skewed = skewed || strings.HasPrefix(traffic, "gravity") || strings.HasPrefix(traffic, "hotspot")
			generated = generated || topologies.IsModel(g.Network)
		}
	}
	if runs == 0 {
		return ""
	}
	for i, network := range networks {
		distinct, noun := slices.Compact(slices.Sorted(slices.Values(seeds[network]))), "seeds"
		if len(distinct) == 1 {
			noun = "seed"
		}
		networks[i] = fmt.Sprintf("%s, %s %s", network, noun, some(distinct, ", ", 5))
	}
	wayOut := "Leave those networks out, or give them other traffic."
	switch {
	case skewed:
		wayOut = "Try --traffic uniform, which spreads the traffic over all routers, or networks with more links."
	case generated:
		wayOut = "Try networks with more links, such as grid:5x5 or waxman:40,degree=6."
	}
	return fmt.Sprintf("In %d of the %d runs the peak starts within 1%% of its lower bound (%s). No routing can relieve the busiest link there, "+
		"so those runs measure nothing. They still count in every mean and fit. %s", runs, sum.Runs, some(networks, "; ", 4), wayOut)
}

// some names the first few of a list.
func some[T any](list []T, separator string, most int) string {
	var names []string
	for _, item := range list[:min(most, len(list))] {
		names = append(names, fmt.Sprint(item))
	}
	text := strings.Join(names, separator)
	if len(list) > most {
		text += fmt.Sprintf(" and %d more", len(list)-most)
	}
	return text
}
