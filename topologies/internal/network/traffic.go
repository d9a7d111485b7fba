package network

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/topologies/internal/cell"
)

// SetSteps puts matrices in order of time, and joins those of the same time.
func (t *Traffic) SetSteps(steps []Step, times []float64) {
	for i := range steps {
		steps[i].Time = times[i]
	}
	slices.SortStableFunc(steps, func(a, b Step) int { return cmp.Compare(a.Time, b.Time) })
	t.Steps = nil
	for _, step := range steps {
		if last := len(t.Steps) - 1; last >= 0 && t.Steps[last].Time == step.Time {
			t.Steps[last].Demands = append(t.Steps[last].Demands, step.Demands...)
		} else {
			t.Steps = append(t.Steps, step)
		}
	}
	if t.Demands = t.Steps[0].Demands; len(t.Steps) == 1 {
		t.Steps = nil
	}
}

// Traffic is a traffic matrix, or a time series of them, without the zeros.
type Traffic struct {
	Name string
	// Demands is the only matrix, or the first. In loaded traffic it is sorted by (Source, Target).
	Demands []Demand
	// Steps holds every matrix of traffic that changes, the first included, in order of time.
	Steps []Step
	// Notes state what was assumed, changed or ignored in loading.
	Notes []string
	// AssumedUnit is that of the demands, if a network with no unit has been taken to have the same.
	AssumedUnit string
}

// Step is one matrix of a time series.
type Step struct {
	// Time is in seconds. Where the file gives dates, it counts from the first.
	Time    float64
	Demands []Demand
}

// Demand is all the traffic that enters the network at one router and leaves it at another.
// Its indexes into [Network.Routers] are narrow because a thousand routers have a million demands.
type Demand struct {
	Source int32 `json:"source"`
	Target int32 `json:"target"`
	// Rate is above 0, in the network's unit.
	Rate float64 `json:"rate"`
}

// CompareDemands orders demands by (Source, Target).
func CompareDemands(a, b Demand) int {
	return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Target, b.Target))
}

// Validate reports the first reason why traffic built by hand cannot be offered to n.
// Demands may be in any order, and there may be none.
func (t *Traffic) Validate(n *Network) error {
	if t == nil {
		return errors.New("the traffic is nil (use an empty Traffic for none)")
	}
	if n == nil || len(n.Routers) == 0 {
		return ErrNoRouters
	}
	for i, step := range t.Steps {
		if err := (&Traffic{Demands: step.Demands}).Validate(n); err != nil {
			return fmt.Errorf("step %d: %w", i, err)
		}
		if !cell.Finite(step.Time) || i > 0 && step.Time <= t.Steps[i-1].Time {
			return fmt.Errorf("step %d: the time %v is not after the one before", i, step.Time)
		}
	}
	for i, d := range t.Demands {
		if err := n.validateEnds(int(d.Source), int(d.Target)); err != nil {
			return fmt.Errorf("demand %d: %w", i, err)
		}
		if !cell.Positive(d.Rate) {
			return fmt.Errorf("demand %d, %s, has rate %v (use a finite number above 0, or remove it)",
				i, n.DescribePair(int(d.Source), int(d.Target)), d.Rate)
		}
	}
	sorted := t.Demands
	if !slices.IsSortedFunc(sorted, CompareDemands) {
		sorted = slices.Clone(sorted)
		slices.SortFunc(sorted, CompareDemands)
	}
	for i := 1; i < len(sorted); i++ {
		if d := sorted[i]; CompareDemands(sorted[i-1], d) == 0 {
			return fmt.Errorf("the demand %s is repeated (add the rates into one)",
				n.DescribePair(int(d.Source), int(d.Target)))
		}
	}
	if !cell.Finite(t.Total()) {
		return errors.New("the demands are too large to add up (scale them down)")
	}
	return nil
}

// Total sums the rates of Demands.
func (t *Traffic) Total() float64 {
	total := 0.0
	for _, d := range t.Demands {
		total += d.Rate
	}
	return total
}

// Scaled returns a sorted copy with every rate multiplied by factor, less the demands that become 0.
// A factor that is negative, not finite or too large gives traffic that Validate refuses.
func (t *Traffic) Scaled(factor float64) *Traffic {
	return t.transformed(func(demands []Demand) []Demand {
		scaled := make([]Demand, 0, len(demands))
		for _, d := range demands {
			if d.Rate *= factor; d.Rate != 0 {
				scaled = append(scaled, d)
			}
		}
		return sortedDemands(scaled)
	})
}

// transformed returns a copy with each matrix replaced.
func (t *Traffic) transformed(transform func([]Demand) []Demand) *Traffic {
	other := &Traffic{Name: t.Name, Steps: slices.Clone(t.Steps), Notes: slices.Clone(t.Notes), AssumedUnit: t.AssumedUnit}
	for i, step := range t.Steps {
		other.Steps[i].Demands = transform(step.Demands)
	}
	if len(t.Steps) > 0 {
		other.Demands = other.Steps[0].Demands
	} else {
		other.Demands = transform(t.Demands)
	}
	return other
}

// sortedDemands sorts in place, and keeps the order of demands between the same routers. Files
// list them in any order, and counting keeps that linear.
func sortedDemands(demands []Demand) []Demand {
	if slices.IsSortedFunc(demands, CompareDemands) {
		return demands
	}
	spare := make([]Demand, len(demands))
	spread := func(from, into []Demand, key func(Demand) int32) {
		starts := make([]int, key(slices.MaxFunc(from, func(a, b Demand) int { return cmp.Compare(key(a), key(b)) }))+2)
		for _, d := range from {
			starts[key(d)+1]++
		}
		for i := range starts[1:] {
			starts[i+1] += starts[i]
		}
		for _, d := range from {
			into[starts[key(d)]] = d
			starts[key(d)]++
		}
	}
	spread(demands, spare, func(d Demand) int32 { return d.Target })
	spread(spare, demands, func(d Demand) int32 { return d.Source })
	return demands
}

func hasReverse(sorted []Demand, d Demand) bool {
	_, found := slices.BinarySearchFunc(sorted, Demand{Source: d.Target, Target: d.Source}, CompareDemands)
	return found
}

// ListedOneWay reports whether loaded traffic has several demands and none has its reverse, as in
// a file that lists each pair of routers once.
func (t *Traffic) ListedOneWay() bool {
	return len(t.Demands) > 1 && !slices.ContainsFunc(t.Demands, func(d Demand) bool { return hasReverse(t.Demands, d) })
}

// Mirrored returns a copy of loaded traffic in which each demand that has no reverse is given one of the same rate.
func (t *Traffic) Mirrored() *Traffic {
	return t.transformed(func(demands []Demand) []Demand {
		both := slices.Clone(demands)
		for _, d := range demands {
			if !hasReverse(demands, d) {
				both = append(both, Demand{d.Target, d.Source, d.Rate})
			}
		}
		return sortedDemands(both)
	})
}
