package topologies

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Traffic is a steady traffic matrix, without its zeros.
type Traffic struct {
	Name string `json:"name"`
	// Demands of loaded traffic are sorted by (Source, Target).
	Demands []Demand `json:"demands"`
	// Notes state what was assumed, changed or ignored in loading.
	Notes []string `json:"notes,omitempty"`
}

// Demand is all the traffic that enters the network at one router and leaves it at another.
// Its indexes into [Network.Routers] are narrow because a thousand routers have a million demands.
type Demand struct {
	Source int32 `json:"source"`
	Target int32 `json:"target"`
	// Rate is above 0, in the network's unit.
	Rate float64 `json:"rate"`
}

func compareDemands(a, b Demand) int {
	return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Target, b.Target))
}

// Validate reports the first reason why traffic built by hand cannot be offered to n.
// Demands may be in any order, and there may be none.
func (t *Traffic) Validate(n *Network) error {
	if t == nil {
		return errors.New("the traffic is nil (use an empty Traffic for none)")
	}
	if n == nil || len(n.Routers) == 0 {
		return errNoRouters
	}
	for i, d := range t.Demands {
		if err := n.validateEnds(int(d.Source), int(d.Target)); err != nil {
			return fmt.Errorf("demand %d: %w", i, err)
		}
		if !positive(d.Rate) {
			return fmt.Errorf("demand %d, %s, has rate %v (use a finite number above 0, or remove it)",
				i, n.describePair(int(d.Source), int(d.Target)), d.Rate)
		}
	}
	sorted := t.Demands
	if !slices.IsSortedFunc(sorted, compareDemands) {
		sorted = slices.Clone(sorted)
		slices.SortFunc(sorted, compareDemands)
	}
	for i := 1; i < len(sorted); i++ {
		if d := sorted[i]; compareDemands(sorted[i-1], d) == 0 {
			return fmt.Errorf("the demand %s is repeated (add the rates into one)",
				n.describePair(int(d.Source), int(d.Target)))
		}
	}
	if !finite(t.Total()) {
		return errors.New("the demands are too large to add up (scale them down)")
	}
	return nil
}

// Total sums the rates of all demands.
func (t *Traffic) Total() float64 {
	total := 0.0
	for _, d := range t.Demands {
		total += d.Rate
	}
	return total
}

// Scaled returns a copy with every rate multiplied by factor, less the demands that become 0.
// A factor that is negative, not finite or too large gives traffic that Validate refuses.
func (t *Traffic) Scaled(factor float64) *Traffic {
	scaled := &Traffic{Name: t.Name, Demands: make([]Demand, 0, len(t.Demands)), Notes: slices.Clone(t.Notes)}
	for _, d := range t.Demands {
		if d.Rate *= factor; d.Rate != 0 {
			scaled.Demands = append(scaled.Demands, d)
		}
	}
	return scaled
}
