package reroute

import (
	"context"
	"slices"

	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// leastBad returns the move off a link at the peak that a rule gives the lowest figure. The rule
// is told which link the move relieves, and the whole path that it leaves.
func (t *Tables) leastBad(rule func(m *move, relieved int32, path []int32) (figure float64, ok bool), salt uint64) (best move, found bool) {
	t.Rounds++
	peak, crossing := t.Peak(), make([]bool, len(t.next))
	// Loads that are equal on paper differ here by the rounding of many updates.
	atPeak := func(link int32) bool { return t.loads[link]/t.links[link].Capacity >= peak*(1-1e-12) }
	var bestRank scoring.Rank
	var order []int32
	var m move
	for destination, next := range t.next {
		order = t.outward(int32(destination), order[:0])
		for _, router := range order {
			link := next[router]
			if crossing[router] = link != noLink && (atPeak(link) || crossing[t.links[link].To]); !crossing[router] ||
				t.flow[destination][router] <= 1e-12*t.loads[link] {
				continue
			}
			t.alternatives(router, int32(destination), &m, func(path []int32) {
				i := slices.IndexFunc(m.lose, atPeak)
				if i < 0 {
					return
				}
				figure, ok := rule(&m, m.lose[i], path)
				if rank := scoring.RankOf(-figure, salt, router, int32(destination), int32(t.links[m.link].To)); ok && (!found || rank.Compare(bestRank) < 0) {
					best, bestRank, found = m.kept(), rank, true
				}
			})
		}
	}
	return best, found
}

// RSNE makes up to the given number of the paper's moves, or RNE's if restricted, with the agents'
// tie-breaks. The rule accepts worse moves, so it then goes back to the best state that it saw.
func (t *Tables) RSNE(ctx context.Context, restricted bool, moves int, seed uint64, progress func()) {
	best := t.Peak()
	var sinceBest []move
	for made := 0; made < moves && best > 0 && ctx.Err() == nil; made++ {
		m, found := t.leastBad(func(m *move, relieved int32, path []int32) (float64, bool) {
			return max(t.highest(m.gain, t.loads, m.rate), t.highest(path[len(m.lose):], t.loads, 0)), !restricted || relieved == path[0]
		}, wire.Mix(seed, uint64(made)))
		if !found {
			break
		}
		if sinceBest = append(sinceBest, t.apply(m)); t.Peak() < best*(1-1e-12) {
			best, sinceBest = t.Peak(), nil
			progress()
		}
	}
	for _, back := range slices.Backward(sinceBest) {
		t.apply(back)
	}
	t.Moves -= 2 * len(sinceBest)
}
