package lsdb

import (
	"math"

	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Slopes gives the first derivative of Σ (utilization / peak)^p, for one more quantum on a link
// or on a whole path. The objective is convex, so a move gains at most its rate times the slope
// of its old path less that of its new one. That rules out most moves without tracing them.
type Slopes struct {
	// Link is by LinkID.
	Link []float64
	// paths is [router][destination], and +Inf where the router's path does not arrive.
	paths []float64
}

// From returns the slope of a router's path to each destination.
func (s *Slopes) From(router protocol.RouterID, routers int) []float64 {
	return s.paths[int(router)*routers:][:routers]
}

// Slopes takes O(routers²) for each view and exponent, once for all routers of a process.
func (d *Database) Slopes(v *View, exponent uint32) *Slopes {
	return d.cache.slopes.get(wire.Mix(v.key, uint64(exponent)), func() *Slopes { return v.slopes(exponent) })
}

func (v *View) slopes(exponent uint32) *Slopes {
	t, routers := v.Topology, len(v.trees)
	s := &Slopes{Link: make([]float64, len(t.Links)), paths: make([]float64, routers*routers)}
	heads := make([]protocol.RouterID, len(t.Links))
	for id, link := range t.Links {
		if heads[id] = link.To; v.Loads[id] > 0 {
			s.Link[id] = float64(exponent) * scoring.Penalty(v.Utilization[id]/v.Peak, exponent) / float64(v.Loads[id])
		}
	}
	const unknown = -1
	column, trail := make([]float64, routers), []protocol.RouterID(nil)
	for _, destination := range t.Members {
		tree := v.Tree(destination)
		for router := range column {
			column[router] = unknown
		}
		column[destination] = 0
		for _, router := range t.Members {
			for at := router; column[at] == unknown; {
				// Set first, so that a cycle comes out as infinite.
				if column[at] = math.Inf(1); tree[at] != NoLink {
					trail, at = append(trail, at), heads[tree[at]]
				}
			}
			for ; len(trail) > 0; trail = trail[:len(trail)-1] {
				at := trail[len(trail)-1]
				column[at] = s.Link[tree[at]] + column[heads[tree[at]]]
			}
			s.paths[int(router)*routers+int(destination)] = column[router]
		}
	}
	return s
}
