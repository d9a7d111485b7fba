package pathtoken

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent/internal/search"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// run is the moves of one search, tried one straight after another. In a large network a search and a flood cost far
// more than a probe, and this way many moves share them. Each still gathers a token of its own.
type run struct {
	view  *lsdb.View
	call  *wire.Call
	moves []*wire.Move
	// loads are the view's, corrected by what the probes have read and the moves have changed.
	loads []wire.Rate
}

func (c *client) beginRun(view *lsdb.View, call *wire.Call, moves []*wire.Move) {
	if c.run = nil; c.isLarge() && c.isOpen && !c.isCustom() {
		c.run = &run{view, call, moves[:min(len(moves), scoring.MovesPerBid(c.node.Settings.Routers))], slices.Clone(view.Loads)}
	}
}

// knownLoads is the best that the router knows of them, and may be changed.
func (c *client) knownLoads() []wire.Rate {
	if c.run != nil {
		return c.run.loads
	}
	return slices.Clone(c.attempt.view.Loads)
}

// continueRun probes the next move that the earlier ones have left a third of its gain, and is false if there is none.
func (c *client) continueRun(now time.Duration, out *machine.Effects) bool {
	r := c.run
	for r != nil && len(r.moves) > 0 {
		move := r.moves[0]
		if r.moves = r.moves[1:]; !c.isFree(r.view, move) {
			continue
		}
		// A move from upstream may have come and gone since the search.
		move.Rate = c.router.Flow(move.Destination)
		stops, shift, ok := plan(r.view, c.node.ID, move)
		a := &attempt{call: r.call, view: r.view, shift: shift, least: max(search.LeastGain(c.node.Topology, r.call)/2, move.Score/3)}
		if ok && r.view.Topology.HighestAfter(shift, r.loads) <= c.limit(r.view) && a.stillGains(r.loads) {
			c.probe(now, move, stops, a, out)
			return true
		}
	}
	return false
}
