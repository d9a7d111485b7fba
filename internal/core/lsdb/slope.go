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
	// paths is [router][destination], and +Inf where the router's traffic does not all arrive. Where it
	// is split, that is the mean over its paths: Gallager's marginal cost.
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
	s := &Slopes{Link: t.LinkSlopes(v.Loads, v.Peak, exponent), paths: make([]float64, routers*routers)}
	column, trail := make([]float64, routers), []protocol.RouterID(nil)
	for _, destination := range t.Members {
		if t.Splits() {
			t.MarginalCosts(column, v.Graph(destination), destination, s.Link)
		} else {
			trail = t.pathCosts(column, v.Tree(destination), destination, s.Link, trail)
		}
		for _, router := range t.Members {
			s.paths[int(router)*routers+int(destination)] = column[router]
		}
	}
	return s
}

// LinkSlopes returns the slope of each link under some loads.
func (t *Topology) LinkSlopes(loads []wire.Rate, peak float64, exponent uint32) []float64 {
	slopes := make([]float64, len(t.Links))
	for id, load := range loads {
		if load > 0 {
			slopes[id] = float64(exponent) * scoring.Penalty(t.Links[id].Utilization(load)/peak, exponent) / float64(load)
		}
	}
	return slopes
}

const unknownCost = -1

func forget(costs []float64, destination protocol.RouterID) {
	for router := range costs {
		costs[router] = unknownCost
	}
	costs[destination] = 0
}

// pathCosts is MarginalCosts for a tree, in O(routers). It returns its scratch space.
func (t *Topology) pathCosts(costs []float64, tree Tree, destination protocol.RouterID, slopes []float64, trail []protocol.RouterID) []protocol.RouterID {
	forget(costs, destination)
	for _, router := range t.Members {
		for at := router; costs[at] == unknownCost; {
			// Set first, so that a cycle comes out as infinite.
			if costs[at] = math.Inf(1); tree[at] != NoLink {
				trail, at = append(trail, at), t.Links[tree[at]].To
			}
		}
		for ; len(trail) > 0; trail = trail[:len(trail)-1] {
			at := trail[len(trail)-1]
			costs[at] = slopes[tree[at]] + costs[t.Links[tree[at]].To]
		}
	}
	return trail
}

// MarginalCosts fills in, by router, the slope of sending one more quantum to a destination, in O(links).
func (t *Topology) MarginalCosts(costs []float64, g Graph, destination protocol.RouterID, slopes []float64) {
	forget(costs, destination)
	for _, router := range t.Members {
		t.marginalCost(costs, g, router, slopes)
	}
}

func (t *Topology) marginalCost(costs []float64, g Graph, router protocol.RouterID, slopes []float64) float64 {
	if costs[router] != unknownCost {
		return costs[router]
	}
	costs[router] = math.Inf(1)
	var sum, total float64
	for id, end := t.Out(router); id < end; id++ {
		if weight := float64(g[id]); weight != 0 {
			sum, total = sum+float64(weight*(slopes[id]+t.marginalCost(costs, g, t.Links[id].To, slopes))), total+weight
		}
	}
	if total > 0 {
		costs[router] = sum / total
	}
	return costs[router]
}
