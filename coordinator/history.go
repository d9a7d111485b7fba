package coordinator

import (
	"cmp"
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

const (
	// rememberedSearches is how many are kept beyond one for each domain.
	rememberedSearches = 8
	// harmlessShare limits the moves after a failure that has not raised the peak, as a share of the first search's.
	harmlessShare = 0.1
	// lostBottleneck is the fall of the peak which shows that what held it up has left the network.
	lostBottleneck = 0.05
)

// history is where earlier searches have ended. A search from the start spreads load widely and
// then gathers it again, so it takes hundreds of moves even to arrive where it began. History
// spares that where there is nothing to gain.
type history struct {
	// endings, searches and firstMoves are in the record, so that a takeover starts no search.
	endings                    []*wire.Ending
	searches, recordedSearches uint64
	firstMoves                 int64
	// results are not. A successor finds the present one again when it reconciles.
	results []searchResult
}

// searchResult is the peak that a search reached on some links and traffic.
type searchResult struct {
	topology *lsdb.Topology
	// traffic is by router.
	traffic    []*wire.Traffic
	peak       float64
	outOfMoves bool
}

// state is a digest of the domain's links, tables and traffic.
func (d *domain) state() uint64 {
	state := d.term.database.View(d.topology).Routing()
	for _, member := range d.topology.Members {
		state += wire.Mix(d.term.traffic[member].GetDigest(), uint64(member))
	}
	return state
}

func (h *history) ending(state uint64) *wire.Ending {
	if i := slices.IndexFunc(h.endings, func(e *wire.Ending) bool { return e.State == state }); i >= 0 {
		return h.endings[i]
	}
	return nil
}

// planSearch chooses what to do after a reconciliation.
func (d *domain) planSearch() {
	t := d.term
	if ending := t.ending(d.state()); ending != nil {
		d.outOfMoves = ending.OutOfMoves
		return
	}
	d.stages = stagesOf(t.settings)
	earlier, found := d.earlierResult()
	if found {
		d.goal = earlier.peak
	}
	switch isDescent := t.settings.Algorithm == machine.Descent; {
	case found && d.hasReachedGoal():
		if d.stages, d.outOfMoves = nil, earlier.outOfMoves; isDescent {
			d.stages = tidyingStages(len(d.topology.Members) < len(earlier.topology.Members))
			d.budget = int64(harmlessShare * float64(t.firstMoves) * float64(len(d.topology.Members)) / float64(t.settings.Routers))
		}
	case found && isDescent:
		d.stages = recoveryStages(d.stages)
	case d.isOverstretched():
		d.pushStages(restart)
	}
}

// earlierResult finds the closest search that had all of the domain's links, and the same traffic from
// its members. Fewer links allow no better routing, so that peak is as good as a new search can expect,
// unless routers have left with their traffic. An overload that remains then is worth a full search.
func (d *domain) earlierResult() (closest searchResult, found bool) {
	if d.term.settings.Algorithm == machine.Custom {
		// A user's search may care for more than the peak, so only it can say that there is nothing to gain.
		return closest, false
	}
	for _, r := range d.term.results {
		if (!found || len(r.topology.Links) <= len(closest.topology.Links)) && r.topology.Contains(d.topology) && !slices.ContainsFunc(d.topology.Members, func(member protocol.RouterID) bool {
			return r.traffic[member].GetDigest() != d.term.traffic[member].GetDigest()
		}) {
			closest, found = r, true
		}
	}
	if peak := d.exactView().Peak; found && len(d.topology.Members) < len(closest.topology.Members) && peak > 1 && peak < closest.peak*(1-lostBottleneck) {
		return searchResult{}, false
	}
	return closest, found
}

func (d *domain) hasReachedGoal() bool {
	return d.exactView().Peak <= d.goal*(1+scoring.LeastImprovement)
}

// rememberSearch is told whenever the domain comes to rest.
func (d *domain) rememberSearch() {
	if d.remembered {
		return
	}
	d.remembered = true
	t, state, peak := d.term, d.state(), d.exactView().Peak
	if d.hasReachedGoal() {
		// Otherwise a run of failures could raise the goal by the margin each time.
		peak = min(peak, d.goal)
	}
	keep := len(t.domains) + rememberedSearches
	t.results = append(t.results[max(len(t.results)-keep, 0):], searchResult{d.topology, slices.Clone(t.traffic), peak, d.outOfMoves})
	if t.ending(state) == nil {
		t.endings = append(t.endings[max(len(t.endings)-keep, 0):], &wire.Ending{State: state, OutOfMoves: d.outOfMoves})
		t.searches, t.firstMoves = t.searches+1, cmp.Or(t.firstMoves, t.spent)
	}
}
