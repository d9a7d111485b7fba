package search

import (
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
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

func (s *Trial) leastGain() float64 { return LeastGain(s.View.Topology, s.call) }

// LeastGain is what a call asks of descent's moves on a topology.
func LeastGain(t *lsdb.Topology, call *wire.Call) float64 {
	return max(scoring.LeastGain(len(t.Members)), float64(call.LeastGain))
}
