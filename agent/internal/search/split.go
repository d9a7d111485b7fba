package search

import (
	"cmp"
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/split"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// splitMoves is descent for entries that may have several next hops.
func (search *Search) splitMoves(s *Trial) (candidates []candidate) {
	splitter := &split.Search{Topology: s.View.Topology, Loads: s.View.Loads, Peak: s.View.Peak, Threshold: s.threshold, Exponent: s.call.Exponent, LeastGain: s.leastGain()}
	propose := func(e *split.Subject, entry lsdb.Entry, score float64) {
		if entry != nil {
			candidates = append(candidates, candidate{
				scoring.RankOf(score, s.call.Salt, e.Router, e.Destination, entry.Heaviest()),
				&wire.Move{Destination: e.Destination, Rate: e.Flow, Score: score, Gain: []protocol.RouterID{entry.Heaviest()}, Hops: entry.Wire()},
			})
		}
	}
	if s.call.Purpose == wire.Purpose_GIVE_BACK {
		for _, destination := range s.View.Topology.Members {
			if !search.Table.IsShortest(destination) {
				e := search.subject(s, destination)
				entry, score := splitter.GiveBack(&e)
				propose(&e, entry, score)
			}
		}
		return candidates
	}
	for _, p := range search.prospects(s, splitter) {
		// No move gains more than its bound, so once a bid is full of better ones, the rest need no tracing.
		if better := slices.IndexFunc(candidates, func(c candidate) bool { return c.rank.Score < p.pairs[0].Bound }); better >= scoring.MovesPerBid || better < 0 && len(candidates) >= scoring.MovesPerBid {
			break
		}
		entry, gain := splitter.Improve(&p.Subject, p.pairs)
		propose(&p.Subject, entry, gain)
		slices.SortFunc(candidates, func(a, b candidate) int { return a.rank.Compare(b.rank) })
	}
	return candidates
}

func (search *Search) subject(s *Trial, destination protocol.RouterID) split.Subject {
	return split.Subject{
		Router: s.Router, Destination: destination, Entry: search.Table.Entry(destination), Flow: search.Flows.Flow(destination), Graph: s.View.Graph(destination),
	}
}

// prospect is an entry whose marginal costs promise a gain.
type prospect struct {
	split.Subject
	pairs []split.Pair
}

// prospects returns the most promising first.
func (search *Search) prospects(s *Trial, splitter *split.Search) (prospects []prospect) {
	if s.View.Peak <= s.threshold {
		return nil
	}
	t, slopes := s.View.Topology, search.Node.Database.Slopes(s.View, s.call.Exponent)
	first, end := t.Out(s.Router)
	costs := make([]float64, end-first)
	for _, s.Destination = range t.Members {
		e := search.subject(s, s.Destination)
		if e.Flow == 0 {
			continue
		}
		for i, link := range t.Links[first:end] {
			costs[i] = slopes.Link[int(first)+i] + slopes.From(link.To, search.Node.Settings.Routers)[s.Destination]
		}
		if pairs := slices.DeleteFunc(splitter.Pairs(&e, costs), func(p split.Pair) bool { return s.skips(p.To) }); len(pairs) > 0 {
			prospects = append(prospects, prospect{e, pairs})
		}
	}
	slices.SortStableFunc(prospects, func(a, b prospect) int { return cmp.Compare(b.pairs[0].Bound, a.pairs[0].Bound) })
	return prospects
}
