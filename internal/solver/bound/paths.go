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

// cost returns what the demands toward d pay on their cheapest paths. It runs Dijkstra's algorithm.
func (f *pathFinder) cost(d destination, prices []float64) float64 {
	for i := range f.distance {
		f.distance[i] = math.Inf(1)
	}
	f.distance[d.router] = 0
	f.settled = f.settled[:0]
	f.queue.Push(0, d.router)
	for len(f.queue) > 0 {
		nearest := f.queue.Pop()
		if nearest.Distance > f.distance[nearest.Router] {
			continue
		}
		f.settled = append(f.settled, nearest.Router)
		for _, a := range f.into[nearest.Router] {
			if distance := nearest.Distance + prices[a.link]; distance < f.distance[a.tail] {
				f.distance[a.tail], f.nextLink[a.tail] = distance, a.link
				f.queue.Push(distance, a.tail)
			}
		}
	}
	total := 0.0
	for i, source := range d.sources {
		total += d.rates[i] * f.distance[source]
	}
	return total
}

// route adds to loads what the cheapest paths put on each link.
func (f *pathFinder) route(d destination, prices, loads []float64) {
	f.cost(d, prices)
	clear(f.carried)
	for i, source := range d.sources {
		f.carried[source] += d.rates[i]
	}
	for i := len(f.settled) - 1; i > 0; i-- {
		router := f.settled[i]
		link := f.nextLink[router]
		loads[link] += f.carried[router]
		f.carried[f.links[link].To] += f.carried[router]
	}
}
