package audit

import (
	"math"
	"slices"
)

// maxRoutersKept is the largest network whose distances are all kept, in 8 MB.
const maxRoutersKept = 1000

// shortestPaths is Dijkstra's algorithm over the links that work. The routers have their own.
type shortestPaths struct {
	// arcs lists the working links into each router. It is nil until the first search.
	arcs [][]arc
	// kept is by destination, and has a row for only some.
	kept    [][]float64
	scratch []float64
	queue   queue
}

// arc is a router and a length: that of a link from it, or of a path.
type arc struct {
	length float64
	from   int32
}

// distancesTo gives every router's shortest distance to a destination over the working links, or
// +Inf. The next call may overwrite them.
func (p *physical) distancesTo(destination int32) []float64 {
	s := &p.shortest
	if s.arcs == nil {
		s.arcs, s.kept, s.scratch = make([][]arc, len(p.names)), make([][]float64, len(p.names)), make([]float64, len(p.names))
		for id, link := range p.links {
			if p.works(int32(id)) {
				s.arcs[link.To] = append(s.arcs[link.To], arc{link.Weight, int32(link.From)})
			}
		}
	}
	if s.kept[destination] != nil {
		return s.kept[destination]
	}
	if s.search(destination); len(p.names) <= maxRoutersKept {
		s.kept[destination] = slices.Clone(s.scratch)
	}
	return s.scratch
}

// keptDistancesTo is distancesTo for a destination that will be asked about again and again.
func (p *physical) keptDistancesTo(destination int32) []float64 {
	if distance := p.distancesTo(destination); p.shortest.kept[destination] == nil {
		p.shortest.kept[destination] = slices.Clone(distance)
	}
	return p.shortest.kept[destination]
}

func (s *shortestPaths) search(destination int32) {
	distance := s.scratch
	for router := range distance {
		distance[router] = math.Inf(1)
	}
	distance[destination] = 0
	for s.queue.push(arc{0, destination}); len(s.queue) > 0; {
		nearest := s.queue.pop()
		if nearest.length > distance[nearest.from] {
			continue
		}
		for _, a := range s.arcs[nearest.from] {
			if length := nearest.length + a.length; length < distance[a.from] {
				distance[a.from] = length
				s.queue.push(arc{length, a.from})
			}
		}
	}
}

// queue is a binary heap, shortest first. container/heap would allocate for every arc.
type queue []arc

func (q *queue) push(a arc) {
	*q = append(*q, a)
	heap, at := *q, len(*q)-1
	for ; at > 0 && a.length < heap[(at-1)/2].length; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = a
}

func (q *queue) pop() arc {
	heap, size := *q, len(*q)-1
	first, last, at := heap[0], heap[size], 0
	for child := 1; child < size; at, child = child, 2*child+1 {
		if heap[child+1].length < heap[child].length {
			child++
		}
		if last.length <= heap[child].length {
			break
		}
		heap[at] = heap[child]
	}
	heap[at], *q = last, heap[:size]
	return first
}
