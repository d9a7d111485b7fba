package agent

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

func (r rsne) wants(s *search) bool {
	return s.shift.Rate > 0 && s.view.Peak > s.threshold && r.crossesPeak(s, s.current)
}

func (r rsne) score(s *search) (float64, bool) {
	if !r.crossesPeak(s, s.shift.Lose) {
		return 0, false
	}
	shared := s.proposed[len(s.shift.Gain):]
	return -max(s.highestAfter(), s.view.Topology.Highest(shared, s.view.Loads, 0)), true
}

func (r rsne) crossesPeak(s *search, links []lsdb.LinkID) bool {
	if r.restricted {
		links = links[:1]
	}
	return slices.ContainsFunc(links, func(link lsdb.LinkID) bool { return s.view.Utilization[link] == s.view.Peak })
}
