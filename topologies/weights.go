package topologies

import (
	"cmp"
	"fmt"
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
	file, err := readText(path)
	if err != nil {
		return nil, err
	}
	t, err := openTable(file, "weight")
	if err != nil || t == nil || !t.has("weight") {
		return nil, cmp.Or(err, file.errorAt(1, "there is no header like source,target,weight"))
	}
	routers, weights, linkOf := newDirectory(n), make([]float64, len(n.Links)), map[[2]int32]int{}
	for id, l := range n.Links {
		linkOf[[2]int32{int32(l.From), int32(l.To)}] = id
	}
	err = t.each(func() error {
		source, target, err := routers.ends(t)
		id, exists := linkOf[[2]int32{source, target}]
		if err != nil || !exists || weights[id] != 0 {
			return cmp.Or(err, fmt.Errorf("the link %s is not in the network, or is listed twice", n.describePair(int(source), int(target))))
		}
		weights[id], err = t.number("weight", t.field("weight"), parsePositive)
		return err
	})
	for id, l := range n.Links {
		if err == nil && weights[id] == 0 {
			err = fmt.Errorf("%s: the link %s has no weight (check that the file is for this network)", path, n.describePair(l.From, l.To))
		}
	}
	if err != nil {
		return nil, err
	}
	return &Weights{Name: path, Values: weights}, nil
}
