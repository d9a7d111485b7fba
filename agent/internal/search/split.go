package search

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/split"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// splitMoves is descent for entries that may have several next hops.
func (search *Search) splitMoves(s *Trial) (candidates []candidate) {
	splitter := &split.Search{Topology: s.View.Topology, Loads: s.View.Loads, Peak: s.View.Peak, Threshold: s.threshold, Exponent: s.call.Exponent, LeastGain: s.leastGain()}
	propose := func(e *split.Subject, entry lsdb.Entry, score float64) {
		if entry != nil {
			candidates = append(candidates, search.candidateFor(s, e.Destination, entry, score))
		}
	}
	if s.call.Purpose == wire.Purpose_GIVE_BACK {
		for destination := range search.Table.OffShortest {
			e := search.subject(s, destination)
			entry, score := splitter.GiveBack(&e)
			propose(&e, entry, score)
		}
		return candidates
	}
	screen := search.newScreen(s)
	for s.Destination = range screen.prospects {
		e := search.subject(s, s.Destination)
		pairs := slices.DeleteFunc(splitter.Pairs(&e, screen.costsToward(s.Destination)), func(p split.Pair) bool { return s.skips(p.To) })
		if entry, gain := splitter.Improve(&e, pairs); entry != nil {
			propose(&e, entry, gain)
			screen.found(gain)
		}
	}
	return candidates
}

func (search *Search) subject(s *Trial, destination protocol.RouterID) split.Subject {
	return split.Subject{
		Router: s.Router, Destination: destination, Entry: search.Table.Entry(destination), Flow: search.Flows.Flow(destination), Graph: s.View.Graph(destination),
	}
}
