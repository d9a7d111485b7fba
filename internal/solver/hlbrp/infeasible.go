package hlbrp

import (
	"fmt"
	"slices"
)

// Infeasible names a demand that has no path in a Result.
type Infeasible struct {
	// Demand is an index into the demands given to Solve.
	Demand int
	Why    string
}

// Unlike the reasons that screen gives, these two prove nothing.
const (
	noRoom  = "no room found beside the other demands (the heuristic's finding, not a proof)"
	stopped = "no room found beside the other demands before the search was stopped (not a proof)"
)

// screen explains each demand that even an empty network cannot carry, and groups the rest by source.
func (s *solver) screen() {
	n := int32(len(s.out))
	for k, d := range s.demands {
		switch {
		case min(d.Source, d.Target) < 0 || max(d.Source, d.Target) >= n:
			s.why[k] = "its source or target is not a router of the network"
		case !(d.Bandwidth >= 0 && d.Bandwidth < infinity) || d.MaxHops < 0:
			s.why[k] = "its bandwidth and hop limit must be finite and not negative"
		default:
			s.bySource[d.Source] = append(s.bySource[d.Source], k)
		}
	}
	for source, group := range s.bySource {
		if len(group) == 0 {
			continue
		}
		widths := s.widths(source)
		s.bySource[source] = slices.DeleteFunc(group, func(k int) bool {
			s.why[k], s.leastPeak[k] = judge(s.demands[k], widths)
			return s.why[k] != ""
		})
		s.order = append(s.order, s.bySource[source]...)
	}
}

// judge returns why no path can carry d, or else the utilization that d alone must cause somewhere.
func judge(d Demand, widths [][]float64) (why string, leastPeak float64) {
	hops := len(widths) - 1
	widest := widths[hops][d.Target]
	if d.MaxHops > 0 {
		hops = min(hops, d.MaxHops)
	}
	switch allowed := widths[hops][d.Target]; {
	case widest == 0:
		return "no path leads from its source to its target", 0
	case allowed == 0:
		least := slices.IndexFunc(widths, func(w []float64) bool { return w[d.Target] > 0 })
		return fmt.Sprintf("no path within the hop limit of %d: the shortest has %d hops", d.MaxHops, least), 0
	case d.Bandwidth > widest:
		return fmt.Sprintf("too large for any path: it needs %g and the widest carries %g", d.Bandwidth, widest), 0
	case d.Bandwidth > allowed:
		return fmt.Sprintf("too large for any path within the hop limit of %d: it needs %g and the widest carries %g",
			d.MaxHops, d.Bandwidth, allowed), 0
	default:
		return "", d.Bandwidth / allowed
	}
}

// widths returns, for h = 0, 1, … until nothing changes, the capacity of the widest path of at most h
// links to each router.
func (g *graph) widths(source int) [][]float64 {
	last := make([]float64, len(g.out))
	last[source] = infinity
	all := [][]float64{last}
	for {
		next := slices.Clone(last)
		for l, v := range g.to {
			if w := last[g.from[l]]; w > next[v] && g.capacity[l] > next[v] {
				next[v] = min(w, g.capacity[l])
			}
		}
		if slices.Equal(next, last) {
			return all
		}
		all, last = append(all, next), next
	}
}
