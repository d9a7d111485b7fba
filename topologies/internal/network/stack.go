package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Stack is matrices with no names in them: bare numbers, row by row.
type Stack struct {
	file    *input.File
	network *Network
	// order gives the router of each row and column.
	order   []int32
	unit    string
	steps   []Step
	missing int
}

// NewStack returns an empty one, unless so many matrices would not fit in memory.
func NewStack(file *input.File, n *Network, demands int) (*Stack, error) {
	need := memory.Need{What: "reading " + file.Path, Bytes: 2 * memory.Demands(demands), WayOut: "take fewer matrices"}
	s := &Stack{file: file, network: n, order: n.ByNumber(), unit: file.Options.DemandUnit()}
	if s.order == nil {
		for i := range n.Routers {
			s.order = append(s.order, int32(i))
		}
	}
	return s, need.Check()
}

// Add takes the next matrix: N² rates, or N(N − 1) with the diagonal left out. NaN is a missing one.
func (s *Stack) Add(rates []float64) error {
	routers, demands := len(s.order), make([]Demand, 0, len(rates)-countZeros(rates))
	for i, rate := range rates {
		row, column := i/routers, i%routers
		if len(rates) < routers*routers {
			if row, column = i/(routers-1), i%(routers-1); column >= row {
				column++
			}
		}
		if s.file.Options.TrafficLayout == input.Transposed {
			row, column = column, row
		}
		switch {
		case math.IsNaN(rate):
			s.missing++
		case rate < 0 || rate > cell.LargestNumber:
			return fmt.Errorf("the demand %s is %v (use a number from 0 to %g)", s.network.DescribePair(int(s.order[row]), int(s.order[column])), rate, cell.LargestNumber)
		case rate > 0:
			demands = append(demands, Demand{s.order[row], s.order[column], cell.ConvertRate(rate, s.unit, s.network.Unit)})
		}
	}
	s.steps = append(s.steps, Step{Time: float64(len(s.steps)), Demands: demands})
	return nil
}

func countZeros(rates []float64) (zeros int) {
	for _, rate := range rates {
		if rate == 0 {
			zeros++
		}
	}
	return zeros
}

// Fill gives traffic the matrices, of which there must be one or more, and says how they were read.
func (s *Stack) Fill(t *Traffic) {
	order, rows := "in the order of the network's file", "sources"
	if s.network.ByNumber() != nil {
		order = "in the order of the numbers that name them"
	}
	if s.file.Options.TrafficLayout == input.Transposed {
		rows = "targets"
	}
	var names []string
	for _, router := range s.order {
		names = append(names, s.network.Routers[router].Name)
	}
	t.Notef("the matrix has no names, so its rows are the %s, and the routers are %s: %s", rows, order, phrase.Sample(names))
	if t.Demands = s.steps[0].Demands; len(s.steps) > 1 {
		t.Steps = slices.Clip(s.steps)
		t.Notef("the matrices have no times, so they are steps 0 to %d", len(s.steps)-1)
	}
	if s.missing > 0 {
		t.Notef("%s counted as no traffic", phrase.Counted(s.missing, "missing value"))
	}
	if s.unit != "" && s.network.Unit == "" {
		t.AssumedUnit, t.Notes = s.unit, append(t.Notes, cell.AssumedUnitNote(s.unit))
	}
}
