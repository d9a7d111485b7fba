package agent

import (
	"math"

	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// descent moves an entry whose path crosses a congested link, if that lowers
// Σ (utilization / peak)^p and lifts no link past the peak.
type descent struct{}

func (descent) wants(s *search) bool { return s.shift.Rate > 0 && s.crossesCongestion() }

func (descent) score(s *search) (float64, bool) {
	if s.highestAfter() > s.view.Peak {
		return 0, false
	}
	benefit := s.benefit()
	return benefit, benefit > s.leastGain()
}

// giveBack returns an entry to its shortest path if the peak does not need it elsewhere.
type giveBack struct{}

func (giveBack) wants(*search) bool { return true }

func (giveBack) score(s *search) (float64, bool) {
	if s.proposed[0] != s.view.Topology.ShortestTree(s.destination)[s.router] || s.call.Purpose != wire.Purpose_RESTART && s.highestAfter() > s.view.Peak {
		return 0, false
	}
	if s.shift.Rate == 0 {
		return 0, true
	}
	return s.benefit(), true
}

// screen returns a test of whether any move of an entry could gain enough, going by slopes alone.
func (r *router) screen(s *search) func(destination protocol.RouterID) bool {
	// The margin allows for rounding, so that no move that would pass is screened out.
	t, slopes, least := s.view.Topology, r.database.Slopes(s.view, s.call.Exponent), 0.99*s.leastGain()
	first, end := t.Out(r.id)
	var onward [][]float64
	for _, link := range t.Links[first:end] {
		onward = append(onward, slopes.From(link.To, len(r.flows)))
	}
	return func(destination protocol.RouterID) bool {
		current, gentlest := 0.0, math.Inf(1)
		for i, link := range t.Links[first:end] {
			if slope := slopes.Link[int(first)+i] + onward[i][destination]; link.To == r.nextHops[destination] {
				current = slope
			} else {
				gentlest = min(gentlest, slope)
			}
		}
		return float64(r.flows[destination])*(current-gentlest) > least
	}
}

func (s *search) leastGain() float64 {
	return max(scoring.LeastGain(len(s.view.Topology.Members)), float64(s.call.LeastGain))
}
