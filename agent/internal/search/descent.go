package search

import (
	"math"

	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// descent moves an entry whose path crosses a congested link, if that lowers
// Σ (utilization / peak)^p and lifts no link past the peak.
type descent struct{}

func (descent) Wants(s *Trial) bool { return s.Shift.Rate > 0 && s.CrossesCongestion() }

func (descent) Score(s *Trial) (float64, bool) {
	if s.highestAfter() > s.View.Peak {
		return 0, false
	}
	benefit := s.benefit()
	return benefit, benefit > s.leastGain()
}

// giveBack returns an entry to its shortest path if the peak does not need it elsewhere.
type giveBack struct{}

func (giveBack) Wants(*Trial) bool { return true }

func (giveBack) Score(s *Trial) (float64, bool) {
	if s.proposed[0] != s.View.Topology.ShortestTree(s.Destination)[s.Router] || s.call.Purpose != wire.Purpose_RESTART && s.highestAfter() > s.View.Peak {
		return 0, false
	}
	if s.Shift.Rate == 0 {
		return 0, true
	}
	return s.benefit(), true
}

// screen returns a test of whether any move of an entry could gain enough, going by slopes alone.
func (search *Search) screen(s *Trial) func(destination protocol.RouterID) bool {
	// The margin allows for rounding, so that no move that would pass is screened out.
	t, slopes, least := s.View.Topology, search.Node.Database.Slopes(s.View, s.call.Exponent), 0.99*s.leastGain()
	first, end := t.Out(s.Router)
	var onward [][]float64
	for _, link := range t.Links[first:end] {
		onward = append(onward, slopes.From(link.To, search.Node.Settings.Routers))
	}
	return func(destination protocol.RouterID) bool {
		current, gentlest, hop := 0.0, math.Inf(1), search.Table.Entry(destination).Heaviest()
		for i, link := range t.Links[first:end] {
			if slope := slopes.Link[int(first)+i] + onward[i][destination]; link.To == hop {
				current = slope
			} else {
				gentlest = min(gentlest, slope)
			}
		}
		return float64(search.Flows.Flow(destination))*(current-gentlest) > least
	}
}

func (s *Trial) leastGain() float64 {
	return max(scoring.LeastGain(len(s.View.Topology.Members)), float64(s.call.LeastGain))
}
