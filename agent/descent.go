package agent

import "github.com/spillway-te/spillway/protocol"

// descent moves an entry whose path crosses a congested link, if that lowers
// Σ (utilization / peak)^p and lifts no link past the peak.
type descent struct{}

func (descent) wants(s *search) bool { return s.shift.Rate > 0 && s.crossesCongestion() }

func (descent) score(s *search) (float64, bool) {
	if s.highestAfter() > s.view.Peak {
		return 0, false
	}
	benefit := s.benefit()
	return benefit, benefit > max(protocol.MinGain, float64(s.call.LeastGain))
}

// giveBack returns an entry to its shortest path if the peak does not need it elsewhere.
type giveBack struct{}

func (giveBack) wants(*search) bool { return true }

func (giveBack) score(s *search) (float64, bool) {
	if s.proposed[0] != s.view.Topology.ShortestTree(s.destination)[s.router] || s.call.Purpose != protocol.Purpose_RESTART && s.highestAfter() > s.view.Peak {
		return 0, false
	}
	if s.shift.Rate == 0 {
		return 0, true
	}
	return s.benefit(), true
}
