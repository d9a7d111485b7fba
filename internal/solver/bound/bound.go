package bound

import (
	"context"
	"math"

	"github.com/spillway-te/spillway/topologies"
)

const (
	// closeEnough is the gap between a flow's peak and the bound at which the search ends.
	// The optimum lies between the two.
	closeEnough = 0.005
	// A cut that the flow has come near is nearly always the optimum, and the flow would only creep on
	// toward it. So a wider gap ends the search, once it has done the work of about a fifth of a second.
	closeEnoughToCut, patientWork = 0.01, 5e6

	// A sweep searches once from every destination. The budget is in routers and links searched:
	// affordableSweeps of them, within limits that one core reaches in about one and six seconds.
	affordableSweeps    = 50
	leastWork, mostWork = 30e6, 165e6
	// leastSweeps goes before those limits, since with fewer a very large network gets no useful prices.
	leastSweeps = 10

	// Rounds grow, because a hard case needs its prices averaged over many sweeps.
	maxRounds, sweepsAddedPerRound = 60, 3

	// A blunt potential converges fast, but to a poor bound; a sharp one the other way round.
	loadingSharpness, firstSharpness, lastSharpness = 8.0, 16.0, 8192.0

	// roundingMargin keeps floating-point error from lifting a tight bound above the optimum.
	roundingMargin = 1e-10
)

// Peak returns a peak utilization below which no routing of t on n can stay, not even one
// that splits traffic at will. Demands with no path are left out; with no others it returns 0.
//
// The proof is a set of link prices y ≥ 0. Any routing pays at least Σ rate × distance_y, and one
// with peak u pays at most u × Σ y × capacity, so the ratio of the two sums bounds u. Good prices
// come from Frank-Wolfe steps on a splittable flow, one destination at a time, and from the cuts
// that those prices point to. The search ends when that flow shows the bound to be within 0.5% of
// the optimum (1% for a cut, in a long search), or after a fixed amount of work, so the bound on a
// hard or very large network may be looser, but is no less true.
//
// If ctx is cancelled it returns the best bound so far, which is positive even if the search never
// began. Memory is 8 bytes for each destination and router, plus at most 32 MiB.
func Peak(ctx context.Context, n *topologies.Network, t *topologies.Traffic) float64 {
	p := newProblem(n, t)
	if len(p.destinations) == 0 {
		return 0
	}
	return newPriceSearch(p, maxStoredLoads).run(ctx) * (1 - roundingMargin)
}

type priceSearch struct {
	*problem
	paths *pathFinder
	flow  *flow
	cuts  *cutFinder
	// meanPrices sums the normalized prices of a round. The flow zigzags from step to step, and
	// the mean of its prices proves much more than the last of them.
	meanPrices []float64
	bound      float64
	// bestCut is the most that a cut has proved, and work what the flow has taken so far.
	bestCut, work float64
}

func newPriceSearch(p *problem, storedLoads int) *priceSearch {
	paths := newPathFinder(p)
	return &priceSearch{
		problem:    p,
		paths:      paths,
		flow:       newFlow(paths, storedLoads),
		cuts:       newCutFinder(paths),
		meanPrices: make([]float64, len(p.links)),
	}
}

func (s *priceSearch) run(ctx context.Context) float64 {
	sweepWork := float64(len(s.destinations)) * float64(len(s.into)+len(s.links))
	sweepsLeft := max(leastSweeps, int(min(mostWork, max(leastWork, affordableSweeps*sweepWork))/sweepWork)) - 1

	s.raiseBound(s.singleRouterBound())
	s.flow.start(ctx, loadingSharpness)
	s.tryCuts(ctx, s.flow.prices)

	sharpness, roundSweeps := firstSharpness, 1
	for range maxRounds {
		// One sweep of the round may go to evaluating its prices.
		sweeps := min(roundSweeps, sweepsLeft-1)
		if sweeps < 1 || ctx.Err() != nil || s.isTight() {
			break
		}
		sweepsLeft -= sweeps
		s.work += float64(sweeps) * sweepWork
		s.improveFlow(ctx, sharpness, sweeps)
		priced := s.pricedUtilization()
		if priced <= s.bound || s.isTight() {
			// These prices can prove nothing new, so they are not worth a sweep.
			sharpness = min(2*sharpness, lastSharpness)
			continue
		}
		sweepsLeft, roundSweeps = sweepsLeft-1, roundSweeps+sweepsAddedPerRound
		proved := s.boundFrom(ctx, s.meanPrices)
		s.raiseBound(proved)
		s.tryCuts(ctx, s.meanPrices)

		// More steps close the gap below the priced utilization; only sharpness closes that above.
		if priced-proved < 1.5*(s.flow.peak()-priced) {
			sharpness = min(2*sharpness, lastSharpness)
		}
	}
	return s.bound
}

func (s *priceSearch) isTight() bool {
	peak := s.flow.peak()
	return peak <= s.bound*(1+closeEnough) || s.work > patientWork && peak <= s.bestCut*(1+closeEnoughToCut)
}

func (s *priceSearch) tryCuts(ctx context.Context, prices []float64) {
	if !s.isTight() {
		proved := s.cuts.bound(ctx, prices)
		if s.raiseBound(proved); proved == s.bound {
			s.bestCut = proved
		}
	}
}

// raiseBound ignores what overflowed, since that proves nothing.
func (s *priceSearch) raiseBound(proved float64) {
	if proved > s.bound && !math.IsInf(proved, 1) {
		s.bound = proved
	}
}

func (s *priceSearch) improveFlow(ctx context.Context, sharpness float64, sweeps int) {
	clear(s.meanPrices)
	for range sweeps {
		if s.isTight() {
			return
		}
		s.flow.setSharpness(sharpness)
		for _, c := range s.flow.commodities {
			if ctx.Err() != nil {
				return
			}
			s.flow.improve(c)
			scale := 1 / s.capacityValue(s.flow.prices)
			for link, price := range s.flow.prices {
				s.meanPrices[link] += price * scale
			}
		}
	}
}

// boundFrom returns what the prices prove. Stopping early only leaves out demands, which is safe.
func (s *priceSearch) boundFrom(ctx context.Context, prices []float64) float64 {
	paid := 0.0
	for _, d := range s.destinations {
		if ctx.Err() != nil {
			break
		}
		paid += s.paths.cost(d, prices)
	}
	return paid / s.capacityValue(prices)
}

// pricedUtilization is the flow's mean utilization, weighted by the value of each link. It lies
// between what the mean prices prove and the flow's peak.
func (s *priceSearch) pricedUtilization() float64 {
	paid := 0.0
	for i, l := range s.links {
		paid += s.meanPrices[i] * l.Capacity * s.flow.utilization[i]
	}
	return paid / s.capacityValue(s.meanPrices)
}

// capacityValue is what all links would earn if they were full.
func (p *problem) capacityValue(prices []float64) float64 {
	total := 0.0
	for i, l := range p.links {
		total += prices[i] * l.Capacity
	}
	return total
}

// singleRouterBound needs no search: what a router sends must fit its outgoing links, and what it
// receives its incoming ones.
func (p *problem) singleRouterBound() float64 {
	routers := len(p.into)
	sent, outgoing, incoming := make([]float64, routers), make([]float64, routers), make([]float64, routers)
	for _, l := range p.links {
		outgoing[l.From] += l.Capacity
		incoming[l.To] += l.Capacity
	}
	bound := 0.0
	for _, d := range p.destinations {
		received := 0.0
		for source, rate := range d.rates {
			received += rate
			sent[source] += rate
		}
		bound = max(bound, received/incoming[d.router])
	}
	for router, rate := range sent {
		if rate > 0 {
			bound = max(bound, rate/outgoing[router])
		}
	}
	return bound
}
