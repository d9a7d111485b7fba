package hlbrp

import (
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/minheap"
	"github.com/spillway-te/spillway/topologies"
)

var infinity = math.Inf(1)

// A path lists indexes of links. It is never changed once made, so routings share it. It is nil for
// no path, and empty from a router to itself.
type path []int32

type graph struct {
	out            [][]int32
	from, to       []int32
	capacity, cost []float64
}

func newGraph(n *topologies.Network) *graph {
	g := &graph{out: make([][]int32, len(n.Routers))}
	priced := slices.ContainsFunc(n.Links, func(l topologies.Link) bool { return l.Cost > 0 })
	for i, l := range n.Links {
		if !priced {
			l.Cost = 1
		}
		g.out[l.From] = append(g.out[l.From], int32(i))
		g.from, g.to = append(g.from, int32(l.From)), append(g.to, int32(l.To))
		g.capacity, g.cost = append(g.capacity, l.Capacity), append(g.cost, l.Cost)
	}
	return g
}

func (p path) sum(lengths []float64) (total float64) {
	for _, l := range p {
		total += lengths[l]
	}
	return total
}

// A tree answers every demand of one source from one search.
type tree struct {
	*graph
	source int32
	// lengths are set by the caller before grow. None is negative, and infinity closes a link.
	lengths  []float64
	distance []float64
	via      []int32
	queue    minheap.Heap[float64]
	// layers[h×routers+v] is the last link of the shortest path to v of at most h+1 links, or -1 if
	// h links do as well. reach holds the distances of the last layer.
	layers          []int32
	reach, previous []float64
}

func newTree(g *graph) *tree {
	n := len(g.out)
	return &tree{
		graph: g, lengths: make([]float64, len(g.to)), via: make([]int32, n),
		distance: make([]float64, n), reach: make([]float64, n), previous: make([]float64, n),
	}
}

// grow is Dijkstra's algorithm.
func (t *tree) grow(source int32) {
	t.source, t.layers = source, t.layers[:0]
	for v := range t.distance {
		t.distance[v], t.reach[v] = infinity, infinity
	}
	t.distance[source], t.reach[source] = 0, 0
	t.queue.Push(0, source)
	for len(t.queue) > 0 {
		e := t.queue.Pop()
		if e.Distance > t.distance[e.Router] {
			continue
		}
		for _, l := range t.out[e.Router] {
			if v, d := t.to[l], e.Distance+t.lengths[l]; d < t.distance[v] {
				t.distance[v], t.via[v] = d, l
				t.queue.Push(d, v)
			}
		}
	}
}

// pathTo returns the shortest path within the hop limit. As in §3.1.1, the dearer method runs only
// when Dijkstra's path is too long.
func (t *tree) pathTo(target int32, maxHops int) path {
	if t.distance[target] == infinity {
		return nil
	}
	hops := 0
	for v := target; v != t.source; v = t.from[t.via[v]] {
		hops++
	}
	if maxHops > 0 && hops > maxHops {
		return t.limited(target, maxHops)
	}
	p := make(path, hops)
	for v := target; v != t.source; v = t.from[t.via[v]] {
		hops--
		p[hops] = t.via[v]
	}
	return p
}

// limited is the method of successive approximations, at O(links) a layer. Layers are kept for the
// source's other demands.
func (t *tree) limited(target int32, maxHops int) path {
	n := len(t.out)
	for len(t.layers) < maxHops*n {
		copy(t.previous, t.reach)
		for range n {
			t.layers = append(t.layers, -1)
		}
		layer := t.layers[len(t.layers)-n:]
		for l, v := range t.to {
			if d := t.previous[t.from[l]] + t.lengths[l]; d < t.reach[v] {
				t.reach[v], layer[v] = d, int32(l)
			}
		}
	}
	p := make(path, 0, maxHops)
	for h := maxHops - 1; h >= 0; h-- {
		if l := t.layers[h*n+int(target)]; l >= 0 {
			p, target = append(p, l), t.from[l]
		}
	}
	if target != t.source {
		return nil
	}
	slices.Reverse(p)
	return p
}
