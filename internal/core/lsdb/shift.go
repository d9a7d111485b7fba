package lsdb

import (
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// Shift is a rate moving from one set of links to another.
type Shift struct {
	Rate       wire.Rate
	Lose, Gain []LinkID
	// The shares say how much of the rate each link loses or gains. Without them, each does all of it.
	LoseShares, GainShares []float64
}

// Lost is the rate that the ith link of Lose loses.
func (s *Shift) Lost(i int) wire.Rate { return s.part(s.LoseShares, i) }

// Gained is the rate that the ith link of Gain gains.
func (s *Shift) Gained(i int) wire.Rate { return s.part(s.GainShares, i) }

func (s *Shift) part(shares []float64, i int) wire.Rate {
	if shares == nil {
		return s.Rate
	}
	return wire.Rate(float64(s.Rate) * shares[i])
}

// Apply changes loads by the shift.
func (s *Shift) Apply(loads []wire.Rate) {
	for i, link := range s.Gain {
		loads[link] += s.Gained(i)
	}
	for i, link := range s.Lose {
		loads[link] = max(loads[link]-s.Lost(i), 0)
	}
}

// Benefit is how far a shift lowers Σ (utilization / peak)^exponent on the given loads.
func (t *Topology) Benefit(shift Shift, loads []wire.Rate, peak float64, exponent uint32) float64 {
	benefit := 0.0
	change := func(id LinkID, by wire.Rate) {
		scale := 1 / (t.Links[id].Capacity * peak)
		benefit += scoring.Penalty(float64(loads[id])*scale, exponent) - scoring.Penalty(float64(max(loads[id]+by, 0))*scale, exponent)
	}
	for i, id := range shift.Lose {
		change(id, -shift.Lost(i))
	}
	for i, id := range shift.Gain {
		change(id, shift.Gained(i))
	}
	return benefit
}

// HighestAfter is the highest utilization that a shift leaves on the links that it loads.
func (t *Topology) HighestAfter(shift Shift, loads []wire.Rate) (highest float64) {
	for i, id := range shift.Gain {
		highest = max(highest, t.Links[id].Utilization(loads[id]+shift.Gained(i)))
	}
	return highest
}

// Highest is the highest utilization among links once a rate is added to the given loads.
func (t *Topology) Highest(links []LinkID, loads []wire.Rate, added wire.Rate) float64 {
	highest := 0.0
	for _, id := range links {
		highest = max(highest, t.Links[id].Utilization(loads[id]+added))
	}
	return highest
}

// Objective is Σ (utilization / peak)^exponent over the links.
func (t *Topology) Objective(loads []wire.Rate, peak float64, exponent uint32) (sum float64) {
	for id, load := range loads {
		sum += scoring.Penalty(t.Links[id].Utilization(load)/peak, exponent)
	}
	return sum
}
