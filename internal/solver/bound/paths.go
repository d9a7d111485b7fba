package bound

import (
	"math"

	"github.com/spillway-te/spillway/internal/core/minheap"
)

// pathFinder sends traffic along cheapest paths, reusing its buffers from one search to the next.
type pathFinder struct {
	*problem
	distance []float64
	// nextLink is the first link of each settled router's path.
	nextLink []int32
	// settled lists routers nearest first, so that each comes after its next hop.
	settled []int32
	carried []float64
	queue   minheap.Heap[float64]
}

func newPathFinder(p *problem) *pathFinder {
	routers := len(p.into)
	return &pathFinder{
		problem:  p,
		distance: make([]float64, routers),
		nextLink: make([]int32, routers),
		carried:  make([]float64, routers),
	}
}

// search runs Dijkstra's algorithm back from a router.
func (f *pathFinder) search(target int32, prices []float64) {
	for i := range f.distance {
		f.distance[i] = math.Inf(1)
	}
	f.distance[target] = 0
	f.settled = f.settled[:0]
	f.queue.Push(0, target)
	for len(f.queue) > 0 {
		nearest := f.queue.Pop()
		if nearest.Distance > f.distance[nearest.Router] {
			continue
		}
		f.settled = append(f.settled, nearest.Router)
		for _, a := range f.into[nearest.Router] {
			if distance := nearest.Distance + prices[a.link]; distance < f.distance[a.far] {
				f.distance[a.far], f.nextLink[a.far] = distance, a.link
				f.queue.Push(distance, a.far)
			}
		}
	}
}

// cost returns what the demands toward d pay on their cheapest paths.
func (f *pathFinder) cost(d destination, prices []float64) float64 {
	f.search(d.router, prices)
	total := 0.0
	for _, source := range f.settled {
		total += d.rates[source] * f.distance[source]
	}
	return total
}

// route adds to loads what the cheapest paths put on each link.
func (f *pathFinder) route(d destination, prices, loads []float64) {
	f.search(d.router, prices)
	copy(f.carried, d.rates)
	for i := len(f.settled) - 1; i > 0; i-- {
		router := f.settled[i]
		link := f.nextLink[router]
		loads[link] += f.carried[router]
		f.carried[f.links[link].To] += f.carried[router]
	}
}
