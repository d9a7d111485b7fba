package agent

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// detour takes a real share of traffic off a link at the peak, by the least bad way.
type detour struct{}

func (d detour) wants(s *search) bool { return s.view.Peak > s.threshold && d.relieves(s, s.current) }

func (d detour) score(s *search) (float64, bool) {
	return -s.highestAfter(), d.relieves(s, s.shift.Lose)
}

func (detour) relieves(s *search, links []lsdb.LinkID) bool {
	return slices.ContainsFunc(links, func(link lsdb.LinkID) bool {
		return s.view.Utilization[link] == s.view.Peak && float64(s.shift.Rate) >= scoring.LeastRelief*float64(s.view.Loads[link])
	})
}

// undo returns to the entries that the call lists.
type undo struct{}

func (undo) wants(s *search) bool {
	return slices.ContainsFunc(s.call.Undo, func(e *wire.Entry) bool { return e.Router == s.router && e.Destination == s.destination })
}

func (undo) score(s *search) (float64, bool) {
	via := s.view.Topology.Links[s.proposed[0]].To
	return 0, slices.ContainsFunc(s.call.Undo, func(e *wire.Entry) bool {
		return e.Router == s.router && e.Destination == s.destination && e.Via == via
	})
}
