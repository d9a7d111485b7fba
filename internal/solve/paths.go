package solve

import "math"

// pathFinder sends traffic along cheapest paths, reusing its buffers from one search to the next.
type pathFinder struct {
	*problem
	distance []float64
	// nextLink is the first link of each settled router's path.
	nextLink []int32
	// settled lists routers nearest first, so that each comes after its next hop.
	settled []int32
	carried []float64
	queue   distanceQueue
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
	f.queue.push(queued{0, d.router})
	for len(f.queue) > 0 {
		nearest := f.queue.pop()
		if nearest.distance > f.distance[nearest.router] {
			continue
		}
		f.settled = append(f.settled, nearest.router)
		for _, a := range f.into[nearest.router] {
			if distance := nearest.distance + prices[a.link]; distance < f.distance[a.tail] {
				f.distance[a.tail], f.nextLink[a.tail] = distance, a.link
				f.queue.push(queued{distance, a.tail})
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

type queued struct {
	distance float64
	router   int32
}

// distanceQueue is a binary min-heap. container/heap would allocate for every entry.
type distanceQueue []queued

func (q *distanceQueue) push(entry queued) {
	*q = append(*q, entry)
	heap, hole := *q, len(*q)-1
	for hole > 0 && entry.distance < heap[(hole-1)/2].distance {
		heap[hole] = heap[(hole-1)/2]
		hole = (hole - 1) / 2
	}
	heap[hole] = entry
}

func (q *distanceQueue) pop() queued {
	heap, size := *q, len(*q)-1
	least, last := heap[0], heap[size]
	hole := 0
	for child := 1; child < size; child = 2*hole + 1 {
		if heap[child+1].distance < heap[child].distance {
			child++
		}
		if last.distance <= heap[child].distance {
			break
		}
		heap[hole] = heap[child]
		hole = child
	}
	heap[hole] = last
	*q = heap[:size]
	return least
}
