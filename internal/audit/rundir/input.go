package rundir

import (
	"errors"

	"github.com/spillway-te/spillway/topologies"
)

// input is input.json: the network and the traffic, after scaling.
type input struct {
	Format  int                 `json:"format"`
	Network *topologies.Network `json:"network"`
	// Matrices has one, or one for each step of changing traffic.
	Matrices []matrix `json:"matrices"`
	Rounding
}

// Rounding is how the routers made whole numbers of the input.
type Rounding struct {
	// Quantum is the unit to which they rounded each demand.
	Quantum float64 `json:"quantum"`
	// WeightScale is what they multiplied each weight by.
	WeightScale float64 `json:"weight_scale"`
}

// matrix has its demands in columns, since there may be millions.
type matrix struct {
	// Time is absent for steady traffic.
	Time    *float64  `json:"time,omitempty"`
	Sources []int32   `json:"sources"`
	Targets []int32   `json:"targets"`
	Rates   []float64 `json:"rates"`
}

func matrixOf(time *float64, demands []topologies.Demand) matrix {
	m := matrix{time, make([]int32, len(demands)), make([]int32, len(demands)), make([]float64, len(demands))}
	for i, d := range demands {
		m.Sources[i], m.Targets[i], m.Rates[i] = d.Source, d.Target, d.Rate
	}
	return m
}

func inputOf(network *topologies.Network, traffic *topologies.Traffic, rounding Rounding) input {
	in := input{Format: Format, Network: network, Rounding: rounding}
	for _, step := range traffic.Steps {
		in.Matrices = append(in.Matrices, matrixOf(&step.Time, step.Demands))
	}
	if in.Matrices == nil {
		in.Matrices = []matrix{matrixOf(nil, traffic.Demands)}
	}
	return in
}

func (in *input) traffic() (*topologies.Traffic, error) {
	traffic := &topologies.Traffic{}
	for i, m := range in.Matrices {
		if len(m.Targets) != len(m.Sources) || len(m.Rates) != len(m.Sources) {
			return nil, errors.New("the columns of a matrix differ in length")
		}
		demands := make([]topologies.Demand, len(m.Sources))
		for j := range demands {
			demands[j] = topologies.Demand{Source: m.Sources[j], Target: m.Targets[j], Rate: m.Rates[j]}
		}
		if i == 0 {
			traffic.Demands = demands
		}
		if m.Time != nil {
			traffic.Steps = append(traffic.Steps, topologies.Step{Time: *m.Time, Demands: demands})
		}
	}
	if err := in.Network.Validate(); err != nil {
		return nil, err
	}
	return traffic, traffic.Validate(in.Network)
}
