package builtin

import (
	"strconv"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

func numberedNetwork(name string, first, last int) *network.Network {
	n := &network.Network{Name: name, Unit: cell.Megabits}
	for i := first; i <= last; i++ {
		n.Routers = append(n.Routers, network.Router{Name: strconv.Itoa(i)})
	}
	return n
}

// concentrator is the network of the DYLBA paper's two examples, rebuilt from its text.
func concentrator() *network.Network {
	n := numberedNetwork("concentrator", 0, 12)
	n.Pairs = "2>12+1>11+0>10"
	for _, ends := range [][2]int{{0, 3}, {1, 3}, {2, 4}, {3, 4}, {8, 9}, {9, 10}, {9, 11}, {8, 12}} {
		n.AddDuplex(network.Link{From: ends[0], To: ends[1], Capacity: 1, Weight: 1, Delay: 0.010})
	}
	for from := 4; from < 8; from++ {
		n.AddDuplex(network.Link{From: from, To: from + 1, Capacity: 1, Weight: 1, Delay: 0.020})
	}
	n.AddDuplex(network.Link{From: 3, To: 9, Capacity: 2, Weight: 1, Delay: 0.010})
	n.Normalize()
	return n
}

// standin15 stands in for the network of the DYLBA and HLBRP papers' tables, which is known to us
// only by its shape: 15 routers, 28 links of 120 or 480 units, and 4 pairs.
func standin15() *network.Network {
	n := numberedNetwork("standin15", 1, 15)
	n.Pairs = "1>13+5>9+4>2+5>15"
	add := func(capacity float64, links ...[2]int) {
		for _, ends := range links {
			n.AddDuplex(network.Link{From: ends[0] - 1, To: ends[1] - 1, Capacity: capacity, Weight: 1})
		}
	}
	add(480, [][2]int{{1, 3}, {2, 3}, {2, 5}, {3, 7}, {7, 9}, {7, 10}, {10, 11}, {11, 13}, {14, 15}}...)
	add(120, [][2]int{
		{1, 2}, {1, 4}, {2, 11}, {3, 4}, {3, 5}, {3, 6}, {4, 9}, {5, 12}, {6, 7}, {6, 11}, {8, 9}, {7, 8}, {9, 10},
		{10, 13}, {10, 14}, {10, 15}, {11, 12}, {12, 13}, {13, 14},
	}...)
	n.Normalize()
	n.Notef("standin15 has the shape of the papers' 15-router network but not its links, so compare trends with their tables, not counts")
	return n
}
