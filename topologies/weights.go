package topologies

import (
	"github.com/spillway-te/spillway/topologies/internal/format/csvtable"
	"github.com/spillway-te/spillway/topologies/internal/input"
)

// Weights stand in for those of a network's links.
type Weights struct {
	Name string
	// Values are in the order of the links.
	Values []float64
}

// LoadWeights returns a weight for each of n's links, from a CSV file with the
// columns source,target,weight. A row is one direction, and the file must have every link.
func LoadWeights(path string, n *Network) (*Weights, error) {
	file, err := input.Read(path)
	if err != nil {
		return nil, err
	}
	values, err := csvtable.ReadWeights(file, n.internal())
	if err != nil {
		return nil, err
	}
	return &Weights{Name: path, Values: values}, nil
}
