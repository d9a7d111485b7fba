package failures

import (
	"slices"

	"github.com/spillway-te/spillway/topologies"
)

// CutOff is what a failure separates. It leaves out the failed routers' own traffic, and what had no path before.
type CutOff struct {
	// Routers are those that are up, and no longer in the largest piece of the part that they were in.
	Routers []string `json:"routers"`
	Demands int      `json:"demands"`
	Traffic float64  `json:"traffic"`
}

// reach says whether each router has a path to each other.
type reach [][]bool

func reachAfter(f Failure, network *topologies.Network) reach {
	next := make([][]int, len(network.Routers))
	for _, link := range network.Links {
		if f.spares(link) {
			next[link.From] = append(next[link.From], link.To)
		}
	}
	r := make(reach, len(next))
	for source := range r {
		r[source] = make([]bool, len(next))
		r[source][source] = !f.crashes(source)
		for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
			for _, to := range next[queue[0]] {
				if !r[source][to] {
					r[source][to], queue = true, append(queue, to)
				}
			}
		}
	}
	return r
}

// piece returns the routers that one can both reach and be reached from, itself included.
func (r reach) piece(router int) (members []int) {
	for other := range r {
		if r[router][other] && r[other][router] {
			members = append(members, other)
		}
	}
	return members
}

func cutOffBy(f Failure, network *topologies.Network, traffic *topologies.Traffic, before reach) CutOff {
	after, cut := reachAfter(f, network), CutOff{Routers: []string{}}
	for _, d := range traffic.Demands {
		if d.Rate > 0 && before[d.Source][d.Target] && !after[d.Source][d.Target] && after[d.Source][d.Source] && after[d.Target][d.Target] {
			cut.Demands++
			cut.Traffic += d.Rate
		}
	}
	// A part goes by its lowest router.
	partOf, largest := make([]int, len(before)), map[int][]int{}
	for router := range partOf {
		partOf[router] = before.piece(router)[0]
		if piece := after.piece(router); len(piece) > len(largest[partOf[router]]) {
			largest[partOf[router]] = piece
		}
	}
	for router, part := range partOf {
		if _, stays := slices.BinarySearch(largest[part], router); !stays && !f.crashes(router) {
			cut.Routers = append(cut.Routers, network.Routers[router].Name)
		}
	}
	return cut
}
