package bound

import (
	"slices"

	"github.com/spillway-te/spillway/topologies"
)

// problem is a network and its routable traffic, arranged for searching back from a destination.
type problem struct {
	links []topologies.Link
	// into and out list the links that end and that start at each router.
	into, out    [][]arc
	destinations []destination
}

// arc is a link, and the router at its other end.
type arc struct{ link, far int32 }

// destination is a router and the demands toward it, by source. At least one is above zero.
type destination struct {
	router int32
	rates  []float64
}

func newProblem(n *topologies.Network, t *topologies.Traffic) *problem {
	routers := len(n.Routers)
	p := &problem{links: n.Links, into: make([][]arc, routers), out: make([][]arc, routers)}
	for i, l := range n.Links {
		p.into[l.To] = append(p.into[l.To], arc{int32(i), int32(l.From)})
		p.out[l.From] = append(p.out[l.From], arc{int32(i), int32(l.To)})
	}
	toward := make([][]float64, routers)
	for _, d := range t.Demands {
		if toward[d.Target] == nil {
			toward[d.Target] = make([]float64, routers)
		}
		toward[d.Target][d.Source] += d.Rate
	}
	reaches := make([]bool, routers)
	for router, rates := range toward {
		if rates == nil {
			continue
		}
		p.markUpstream(int32(router), reaches)
		for source := range rates {
			if !reaches[source] {
				rates[source] = 0
			}
		}
		if slices.Max(rates) > 0 {
			p.destinations = append(p.destinations, destination{int32(router), rates})
		}
	}
	return p
}

// markUpstream sets reaches for exactly the routers that have a path to target.
func (p *problem) markUpstream(target int32, reaches []bool) {
	clear(reaches)
	reaches[target] = true
	for pending := []int32{target}; len(pending) > 0; {
		router := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, a := range p.into[router] {
			if !reaches[a.far] {
				reaches[a.far] = true
				pending = append(pending, a.far)
			}
		}
	}
}
