package search

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// detour takes a real share of traffic off a link at the peak, by the least bad way.
type detour struct{}

func (d detour) Wants(s *Trial) bool { return s.View.Peak > s.threshold && d.relieves(s, s.current) }

func (d detour) Score(s *Trial) (float64, bool) {
	return -s.highestAfter(), d.relieves(s, s.Shift.Lose)
}

func (detour) relieves(s *Trial, links []lsdb.LinkID) bool {
	return slices.ContainsFunc(links, func(link lsdb.LinkID) bool {
		return s.View.Utilization[link] == s.View.Peak && float64(s.Shift.Rate) >= scoring.LeastRelief*float64(s.View.Loads[link])
	})
}

// leastRelief is the lowest rate that is a real share of some link at the peak.
func leastRelief(view *lsdb.View) wire.Rate {
	least := wire.MaxRate
	for link, utilization := range view.Utilization {
		if utilization == view.Peak {
			least = min(least, wire.Rate(scoring.LeastRelief*float64(view.Loads[link])))
		}
	}
	return least
}

// undo returns to the entries that the call lists.
type undo struct{}

// listed yields the destinations of this router's entries among them.
func (s *Trial) listed(yield func(protocol.RouterID) bool) {
	for _, e := range s.call.Undo {
		if e.Router == s.Router && !yield(e.Destination) {
			return
		}
	}
}

func (undo) Wants(*Trial) bool { return true }

func (undo) Score(s *Trial) (float64, bool) {
	via := s.View.Topology.Links[s.proposed[0]].To
	return 0, slices.ContainsFunc(s.call.Undo, func(e *wire.Entry) bool {
		return e.Router == s.Router && e.Destination == s.Destination && e.Via == via
	})
}
