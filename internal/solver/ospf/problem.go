package ospf

import "github.com/spillway-te/spillway/topologies"

// An arc is a link seen from one end, with the router at its other end.
type arc struct{ link, far int32 }

// A destination is a router with the traffic that can reach it, by source.
type destination struct {
	router int32
	demand []float64
}

// A problem is a network and its traffic, laid out for routing. Workers share it unchanged.
type problem struct {
	links        []topologies.Link
	out, in      [][]arc
	destinations []destination
	// total sums the demands, and uncapacitated sums each times its fewest hops.
	total, uncapacitated float64
}

func newProblem(n *topologies.Network, t *topologies.Traffic) *problem {
	size := len(n.Routers)
	p := &problem{links: n.Links, out: make([][]arc, size), in: make([][]arc, size)}
	for a, l := range n.Links {
		p.out[l.From] = append(p.out[l.From], arc{int32(a), int32(l.To)})
		p.in[l.To] = append(p.in[l.To], arc{int32(a), int32(l.From)})
	}
	demands := make([][]float64, size)
	for _, d := range t.Demands {
		if demands[d.Target] == nil {
			demands[d.Target] = make([]float64, size)
		}
		demands[d.Target][d.Source] += d.Rate
	}
	hops := make([]int, size)
	for target, demand := range demands {
		if demand == nil {
			continue
		}
		p.countHops(int32(target), hops)
		for source, h := range hops {
			if h <= 0 {
				demand[source] = 0
			}
			p.total += demand[source]
			p.uncapacitated += demand[source] * float64(h)
		}
		p.destinations = append(p.destinations, destination{int32(target), demand})
	}
	return p
}

// countHops fills in each router's fewest hops to the target, or -1 if it has no path.
func (p *problem) countHops(target int32, hops []int) {
	for i := range hops {
		hops[i] = -1
	}
	hops[target] = 0
	queue := append(make([]int32, 0, len(hops)), target)
	for i := 0; i < len(queue); i++ {
		for _, e := range p.in[queue[i]] {
			if hops[e.far] < 0 {
				hops[e.far] = hops[queue[i]] + 1
				queue = append(queue, e.far)
			}
		}
	}
}
