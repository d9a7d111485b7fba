package lsdb

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Slopes gives the first derivative of Σ (utilization / peak)^p, for one more quantum on a link
// or on a whole path. The objective is convex, so a move gains at most its rate times the slope
// of its old path less that of its new one. That rules out most moves without tracing them.
type Slopes struct {
	// Link is by LinkID.
	Link   []float64
	view   *View
	blocks []gapBlock
}

// blockSize is how many gaps fill a line of the processor's cache.
const blockSize = 16

// gapBlock has the gaps toward some destinations in a row, by router. Each router reads all of its own, so those lie together.
type gapBlock struct {
	filling sync.Mutex
	// filled has a bit for each destination.
	filled atomic.Uint32
	gaps   [][blockSize]float32
}

// Slopes takes O(links) for each view and exponent, once for all routers of a process.
func (d *Database) Slopes(v *View, exponent uint32) *Slopes {
	return d.cache.slopes.get(wire.Mix(v.key, uint64(exponent)), func() *Slopes {
		return &Slopes{Link: v.Topology.LinkSlopes(v.Loads, v.Peak, exponent), view: v, blocks: make([]gapBlock, len(v.digests)/blockSize+1)}
	})
}

// Gap is how much steeper the steepest of a router's ways to a destination is than the gentlest that it could take.
// It takes O(links) for the first router that asks, and is worked out for all. Scratch has a place for each router.
func (s *Slopes) Gap(router, destination protocol.RouterID, scratch func() []float64) float64 {
	block, place := &s.blocks[destination/blockSize], destination%blockSize
	if block.filled.Load()>>place&1 == 0 {
		s.fill(block, destination, scratch())
	}
	return float64(block.gaps[router][place])
}

func (s *Slopes) fill(block *gapBlock, destination protocol.RouterID, costs []float64) {
	block.filling.Lock()
	defer block.filling.Unlock()
	t, place := s.view.Topology, destination%blockSize
	if block.filled.Load()>>place&1 == 1 {
		return
	}
	if block.gaps == nil {
		block.gaps = make([][blockSize]float32, len(costs))
	}
	var graph Graph
	if t.Splits() {
		graph = s.view.Graph(destination)
		t.MarginalCosts(costs, graph, destination, s.Link)
	} else {
		t.pathCosts(costs, s.view.Tree(destination), destination, s.Link)
	}
	for _, router := range t.Members {
		steepest, gentlest := costs[router], costs[router]
		for id, end := t.Out(router); id < end; id++ {
			cost := s.Link[id] + costs[t.Links[id].To]
			if cost < gentlest {
				gentlest = cost
			} else if graph != nil && graph[id] != 0 && cost > steepest {
				steepest = cost
			}
		}
		block.gaps[router][place] = float32(steepest - gentlest)
	}
	block.filled.Or(1 << place)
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

// pathCosts is MarginalCosts for a tree, in O(routers).
func (t *Topology) pathCosts(costs []float64, tree Tree, destination protocol.RouterID, slopes []float64) {
	trail := make([]protocol.RouterID, 0, 64)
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

// PathCost is [Tracer.Cost] for a tree.
func (t *Topology) PathCost(tree Tree, first LinkID, destination protocol.RouterID, slopes []float64) (cost float64) {
	for link, hops := first, 0; link != NoLink && hops < len(t.Members); hops++ {
		next := t.Links[link].To
		if cost += slopes[link]; next == destination {
			return cost
		}
		if next == t.Links[first].From {
			break
		}
		link = tree[next]
	}
	return math.Inf(1)
}

// Cost is the marginal cost of one more quantum on a link and onward, or +Inf unless all of it
// would arrive. It looks only at the routers on the way.
func (tr *Tracer) Cost(g Graph, first LinkID, destination protocol.RouterID, slopes []float64) float64 {
	t := tr.t
	order, ok := tr.walk(g, t.Links[first].From, destination, Entry{{t.Links[first].To, 1}})
	if !ok {
		return math.Inf(1)
	}
	for _, router := range order {
		var sum, total float64
		for id, end := t.Out(router); id < end; id++ {
			if weight := float64(g[id]); weight != 0 {
				sum, total = sum+float64(weight*(slopes[id]+tr.mass[t.Links[id].To])), total+weight
			}
		}
		tr.mass[router] = sum / total
	}
	cost := slopes[first] + tr.mass[t.Links[first].To]
	for _, router := range order {
		tr.mass[router] = 0
	}
	return cost
}
