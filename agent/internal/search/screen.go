package search

import (
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// screen spares descent the tracing of entries that cannot gain enough to be among its best, going by slopes alone.
type screen struct {
	*Search
	trial  *Trial
	slopes *lsdb.Slopes
	// best holds the highest scores so far, up to as many as are wanted, the lowest first.
	best   []float64
	wanted int

	tracer         *lsdb.Tracer
	costs, scratch []float64
}

func (search *Search) newScreen(s *Trial) *screen {
	return &screen{Search: search, trial: s, slopes: search.Node.Database.Slopes(s.View, s.call.Exponent), wanted: scoring.MovesPerBid(search.Node.Settings.Routers)}
}

// prospects yields the destinations that pass.
func (c *screen) prospects(yield func(protocol.RouterID) bool) {
	view, least := c.trial.View, c.trial.leastGain()
	if view.Peak <= c.trial.threshold {
		return
	}
	// In a round all routers search one view, so what the first works out serves the others.
	token := c.Node.Settings.Token
	isShared := token != machine.TokenPath && !token.TakesTurns() && !c.trial.call.Drifting
	// Each router starts at another member, so that those that search at once do not repeat one another's work.
	members := view.Topology.Members
	for i, start := 0, int(wire.Mix(uint64(c.Node.ID), 0)%uint64(len(members))); i < len(members); i++ {
		if start+i == len(members) {
			start = -i
		}
		destination := members[start+i]
		flow := float64(c.Flows.Flow(destination))
		if flow == 0 {
			continue
		}
		if len(c.best) == c.wanted {
			least = c.best[0]
		}
		// The margin allows for rounding, so that no move that would pass is screened out.
		needed := 0.99 * least / flow
		if (isShared && c.slopes.Gap(c.Node.ID, destination, c.room) > needed || !isShared && c.hasGap(destination, needed)) && !yield(destination) {
			return
		}
	}
}

func (c *screen) room() []float64 {
	if c.scratch == nil {
		c.scratch = make([]float64, c.Node.Settings.Routers)
	}
	return c.scratch
}

// hasGap is Slopes.Gap for one router alone.
func (c *screen) hasGap(destination protocol.RouterID, needed float64) bool {
	t, steepest := c.trial.View.Topology, 0.0
	for _, hop := range c.Table.Entry(destination) {
		if link := t.Between(c.Node.ID, hop.Via); link != lsdb.NoLink {
			steepest = max(steepest, c.cost(link, destination))
		}
	}
	return steepest > needed && !math.IsInf(steepest, 1) && steepest-slices.Min(c.costsToward(destination)) > needed
}

func (c *screen) cost(link lsdb.LinkID, destination protocol.RouterID) float64 {
	if view := c.trial.View; !view.Topology.Splits() {
		return view.Topology.PathCost(view.Tree(destination), link, destination, c.slopes.Link)
	}
	if c.tracer == nil {
		c.tracer = c.trial.View.Topology.NewTracer()
	}
	return c.tracer.Cost(c.trial.View.Graph(destination), link, destination, c.slopes.Link)
}

// costsToward returns the marginal cost by each of the router's links.
func (c *screen) costsToward(destination protocol.RouterID) []float64 {
	c.costs = c.costs[:0]
	for link, end := c.trial.View.Topology.Out(c.Node.ID); link < end; link++ {
		c.costs = append(c.costs, c.cost(link, destination))
	}
	return c.costs
}

// found is told the score of each move.
func (c *screen) found(score float64) {
	at, _ := slices.BinarySearch(c.best, score)
	if c.best = slices.Insert(c.best, at, score); len(c.best) > c.wanted {
		c.best = slices.Delete(c.best, 0, 1)
	}
}
