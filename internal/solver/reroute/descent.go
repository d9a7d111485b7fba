package reroute

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/scoring"
)

// giveBackExponent ranks the overrides that could be given back.
const giveBackExponent = 8

type descent struct {
	*Tables
	ctx      context.Context
	progress func()
	// pinned is the first move of the detour under way, and journal undoes that detour.
	pinned  *move
	journal []move
}

// Descend runs the agents' default search in lock step: the same rounds, bids, ledger and
// detours. If the context ends, it stops at the best state that it has judged.
func (t *Tables) Descend(ctx context.Context, progress func()) {
	d, start := descent{Tables: t, ctx: ctx, progress: progress}, t.Peak()
	for pass := range scoring.Exponents {
		d.pass(pass)
	}
	if d.detours(start) {
		d.pass(len(scoring.Exponents) - 1)
	}
	giveAllBack(ctx, len(d.next), d.giveBack, progress)
}

func (d *descent) pass(pass int) {
	exponent, least := scoring.Exponents[pass], scoring.LeastGain(len(d.next))
	objective := func() (sum float64) {
		peak := d.Peak()
		for id, link := range d.links {
			sum += scoring.Penalty(d.loads[id]/link.Capacity/peak, exponent)
		}
		return sum
	}
	relieveInRounds(d.ctx, scoring.NewPass(pass, len(d.next)), objective, func(p *scoring.Pass) float64 { return d.round(exponent, p.Least(least)) }, d.progress)
}

func (d *descent) repair(rounds int) {
	for ; rounds > 0 && d.ctx.Err() == nil && d.round(32, scoring.RepairGain) > 0; rounds-- {
		d.progress()
	}
}

func (d *descent) benefit(m *move, peak float64, exponent uint32) (benefit float64) {
	change := func(links []int32, by float64) {
		for _, link := range links {
			scale := 1 / (d.links[link].Capacity * peak)
			benefit += scoring.Penalty(d.loads[link]*scale, exponent) - scoring.Penalty(max(d.loads[link]+by, 0)*scale, exponent)
		}
	}
	change(m.lose, -m.rate)
	change(m.gain, m.rate)
	return benefit
}

// round screens entries by the slope of the objective, as the agents do, and traces only the rest. It returns what it has gained.
func (d *descent) round(exponent uint32, least float64) float64 {
	peak, routers := d.Peak(), len(d.next)
	slopes := make([]float64, len(d.links))
	for id, link := range d.links {
		if d.loads[id] > 0 {
			slopes[id] = float64(exponent) * scoring.Penalty(d.loads[id]/link.Capacity/peak, exponent) / d.loads[id]
		}
	}
	bids, onward := make([][]move, routers), make([]float64, routers)
	var order []int32
	var m move
	for destination, next := range d.next {
		order = d.outward(int32(destination), order[:0])
		for _, router := range order {
			if onward[router] = 0; next[router] != noLink {
				onward[router] = slopes[next[router]] + onward[d.links[next[router]].To]
			}
		}
		for router, current := range next {
			gentlest := math.Inf(1)
			for _, link := range d.out[router] {
				gentlest = min(gentlest, slopes[link]+onward[d.links[link].To])
			}
			if current == noLink || d.flow[destination][router]*(onward[router]-gentlest) <= least {
				continue
			}
			best := move{score: least}
			d.alternatives(int32(router), int32(destination), &m, func(path []int32) {
				if m.score = d.benefit(&m, peak, exponent); m.score > best.score &&
					d.highest(m.gain, d.loads, m.rate) <= peak && d.highest(path, d.loads, 0) > scoring.AutoThreshold*peak {
					best = m.kept()
				}
			})
			if best.gain != nil {
				bids[router] = append(bids[router], best)
			}
		}
	}
	return d.award(bids, peak, func(m *move) (float64, bool) {
		benefit := d.benefit(m, peak, exponent)
		return benefit, benefit >= m.score/2
	})
}

// award takes each router's best bids, best first, and adds up their gains.
func (d *descent) award(bids [][]move, peak float64, rescore func(*move) (gain float64, isGood bool)) (gained float64) {
	d.Rounds++
	byScore := func(a, b move) int { return cmp.Compare(b.score, a.score) }
	var offers []move
	for _, own := range bids {
		slices.SortStableFunc(own, byScore)
		offers = append(offers, own[:min(len(own), scoring.MovesPerBid(len(bids)))]...)
	}
	slices.SortStableFunc(offers, byScore)
	highest, locks := slices.Clone(d.loads), newLocks()
	for _, m := range offers {
		isPinned := d.pinned != nil && d.pinned.router == m.router && d.pinned.destination == m.destination
		if isPinned || locks.isPassed(m.router, m.destination) || d.highest(m.gain, highest, m.rate) > peak {
			continue
		}
		gain, isGood := rescore(&m)
		if !isGood || !locks.take(m.router, m.destination, d.passedBy(&m)) {
			continue
		}
		gained += gain
		for _, link := range m.gain {
			highest[link] += m.rate
		}
		if back := d.apply(m); d.pinned != nil {
			d.journal = append(d.journal, back)
		}
	}
	return gained
}

// passedBy lists the routers of a move's old and new path. Past an entry that has moved since, it is wrong, but then lists that too.
func (d *descent) passedBy(m *move) (routers []int32) {
	for _, link := range slices.Concat(m.gain, m.lose) {
		routers = append(routers, int32(d.links[link].To))
	}
	next := d.next[m.destination]
	for at := routers[len(routers)-1]; next[at] != noLink; routers = append(routers, at) {
		at = int32(d.links[next[at]].To)
	}
	return routers
}

func (d *descent) detours(start float64) (improved bool) {
	tried := map[[3]int32]bool{}
	for failures := 0; failures < scoring.MaxFailures && len(tried) < scoring.MaxDetours && d.ctx.Err() == nil; {
		best, ceiling := d.Peak(), start
		if best <= 1 {
			ceiling = min(start, 1)
		}
		first, found := d.leastBad(func(m *move, relieved int32, _ []int32) (float64, bool) {
			highest := d.highest(m.gain, d.loads, m.rate)
			return highest, m.rate >= scoring.LeastRelief*d.loads[relieved] && highest <= ceiling && !tried[[3]int32{m.router, m.destination, m.link}]
		}, 0)
		if !found {
			break
		}
		tried[[3]int32{first.router, first.destination, first.link}] = true
		d.pinned, d.journal = &first, []move{d.apply(first)}
		d.repair(scoring.RepairRounds)
		d.pinned = nil
		if failures++; d.Peak() < best*(1-scoring.LeastImprovement) {
			failures, improved = 0, true
			d.repair(math.MaxInt)
		} else if d.Peak() > best {
			for _, back := range slices.Backward(d.journal) {
				d.apply(back)
			}
		}
	}
	return improved
}

func (d *descent) giveBack() int {
	peak, bids := d.Peak(), make([][]move, len(d.next))
	var m move
	for destination, next := range d.next {
		for router, link := range next {
			if shortest := d.shortest[destination][router]; link != shortest {
				d.alternatives(int32(router), int32(destination), &m, func([]int32) {
					if m.link == shortest && d.highest(m.gain, d.loads, m.rate) <= peak {
						m.score = d.benefit(&m, peak, giveBackExponent)
						bids[router] = append(bids[router], m.kept())
					}
				})
			}
		}
	}
	return int(d.award(bids, peak, func(*move) (float64, bool) { return 1, true }))
}
