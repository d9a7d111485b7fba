package csvtable

import (
	"cmp"
	"fmt"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// ReadWeights returns a weight for each of n's links, from a table with the columns source,target,weight.
func ReadWeights(file *input.File, n *network.Network) ([]float64, error) {
	t, err := openTable(file, "weight")
	if err != nil || t == nil || !t.has("weight") {
		return nil, cmp.Or(err, file.ErrorAt(1, "there is no header like source,target,weight"))
	}
	routers, weights, linkOf := network.NewDirectory(n), make([]float64, len(n.Links)), map[[2]int32]int{}
	for id, l := range n.Links {
		linkOf[[2]int32{int32(l.From), int32(l.To)}] = id
	}
	err = t.each(func() error {
		source, target, err := t.ends(routers)
		id, exists := linkOf[[2]int32{source, target}]
		if err != nil || !exists || weights[id] != 0 {
			return cmp.Or(err, fmt.Errorf("the link %s is not in the network, or is listed twice", n.DescribePair(int(source), int(target))))
		}
		weights[id], err = t.Number("weight", t.field("weight"), cell.ParsePositive)
		return err
	})
	for id, l := range n.Links {
		if err == nil && weights[id] == 0 {
			err = fmt.Errorf("%s: the link %s has no weight (check that the file is for this network)", file.Path, n.DescribePair(l.From, l.To))
		}
	}
	if err != nil {
		return nil, err
	}
	return weights, nil
}
