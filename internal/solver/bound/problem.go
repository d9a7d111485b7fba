package bound

import "github.com/spillway-te/spillway/topologies"

// problem is a network and its routable traffic, arranged for searching back from a destination.
type problem struct {
	links []topologies.Link
	// into lists the links that end at each router.
	into         [][]arc
	destinations []destination
}

// arc is a link as seen from its head.
type arc struct{ link, tail int32 }

// destination is a router and the demands toward it, of which there is at least one.
type destination struct {
	router  int32
	sources []int32
	rates   []float64
}

func newProblem(n *topologies.Network, t *topologies.Traffic) *problem {
	p := &problem{links: n.Links, into: make([][]arc, len(n.Routers))}
	for i, l := range n.Links {
		p.into[l.To] = append(p.into[l.To], arc{link: int32(i), tail: int32(l.From)})
	}
	reaches := make([]bool, len(n.Routers))
	for _, d := range byDestination(len(n.Routers), t.Demands) {
		if len(d.sources) == 0 {
			continue
		}
		p.markUpstream(d.router, reaches)
		routable := 0
		for i, source := range d.sources {
			if reaches[source] {
				d.sources[routable], d.rates[routable] = source, d.rates[i]
				routable++
			}
		}
		if routable > 0 {
			p.destinations = append(p.destinations, destination{d.router, d.sources[:routable], d.rates[:routable]})
		}
	}
	return p
}

func byDestination(routers int, demands []topologies.Demand) []destination {
	counts := make([]int, routers)
	for _, d := range demands {
		counts[d.Target]++
	}
	all := make([]destination, routers)
	for router, count := range counts {
		all[router] = destination{int32(router), make([]int32, 0, count), make([]float64, 0, count)}
	}
	for _, d := range demands {
		to := &all[d.Target]
		to.sources, to.rates = append(to.sources, d.Source), append(to.rates, d.Rate)
	}
	return all
}

// markUpstream sets reaches for exactly the routers that have a path to target.
func (p *problem) markUpstream(target int32, reaches []bool) {
	clear(reaches)
	reaches[target] = true
	for pending := []int32{target}; len(pending) > 0; {
		router := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, a := range p.into[router] {
			if !reaches[a.tail] {
				reaches[a.tail] = true
				pending = append(pending, a.tail)
			}
		}
	}
}
