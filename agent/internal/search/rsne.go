package search

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
)

// rsne is the rule of Brunato, Battiti and Salvadori: move traffic off a link at
// the peak, by the path whose most loaded link ends up least loaded, even if that
// is worse than before. It uses utilization where the paper, with its equal
// capacities, uses load, and it skips entries that carry no traffic.
type rsne struct {
	// restricted is RNE: only the router at the congested link moves.
	restricted bool
}

func (r rsne) Wants(s *Trial) bool {
	return s.Shift.Rate > 0 && s.View.Peak > s.threshold && r.crossesPeak(s, s.current)
}

func (r rsne) Score(s *Trial) (float64, bool) {
	if !r.crossesPeak(s, s.Shift.Lose) {
		return 0, false
	}
	shared := s.proposed[len(s.Shift.Gain):]
	return -max(s.highestAfter(), s.View.Topology.Highest(shared, s.View.Loads, 0)), true
}

func (r rsne) crossesPeak(s *Trial, links []lsdb.LinkID) bool {
	if r.restricted {
		links = links[:1]
	}
	return slices.ContainsFunc(links, func(link lsdb.LinkID) bool { return s.View.Utilization[link] == s.View.Peak })
}
