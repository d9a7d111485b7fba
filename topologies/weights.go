package topologies

import (
	"github.com/spillway-te/spillway/topologies/internal/format/csvtable"
)

// Weights stand in for those of a network's links.
type Weights struct {
	Name string
	// Values are in the order of the links.
	Values []float64
}

// LoadWeights returns a weight for each of n's links, from a CSV file with the
// columns source,target,weight. A row is one direction, and the file must have every link.
func LoadWeights(path string, n *Network) (*Weights, error) { return Options{}.LoadWeights(path, n) }

// LoadWeights is the function [LoadWeights], with these options.
func (o Options) LoadWeights(path string, n *Network) (*Weights, error) {
	file, err := o.read(path)
	if err != nil {
		return nil, err
	}
	values, err := csvtable.ReadWeights(file, n.internal())
	if err != nil {
		return nil, err
	}
	return &Weights{Name: path, Values: values}, nil
}
