package audit

import (
	"fmt"
	"math"
	"slices"

	"github.com/spillway-te/spillway/topologies"
)

const none = -1

// direction is one way between two neighbours, whether or not a link runs that way.
type direction struct{ from, to int32 }

func (d direction) reverse() direction { return direction{d.to, d.from} }

// physical is the network as it really is, and what each router believes of its own links.
type physical struct {
	names  []string
	index  map[string]int32
	links  []topologies.Link
	linkOf map[direction]int32
	// out is by rising neighbour.
	into, out [][]int32
	crashed   []bool
	cut       map[direction]bool
	// dropped holds the directions whose sending end has its adjacency down.
	dropped map[direction]bool
	// shortest is forgotten when a link or a router changes state.
	shortest shortestPaths
	// unknown is the first name in the current event that could not be found.
	unknown error
}

func newPhysical(network *topologies.Network, weightScale float64) physical {
	p := physical{
		index: map[string]int32{}, links: slices.Clone(network.Links), linkOf: map[direction]int32{},
		into: make([][]int32, len(network.Routers)), out: make([][]int32, len(network.Routers)), crashed: make([]bool, len(network.Routers)),
		cut: map[direction]bool{}, dropped: map[direction]bool{},
	}
	for i, router := range network.Routers {
		p.names = append(p.names, router.Name)
		p.index[router.Name] = int32(i)
	}
	for id, link := range p.links {
		if weightScale > 0 {
			// Sums of whole numbers are exact, so paths tie here just where they do in the routers.
			p.links[id].Weight = max(math.Round(link.Weight*weightScale), 1)
		}
		p.linkOf[p.direction(int32(id))] = int32(id)
		p.into[link.To] = append(p.into[link.To], int32(id))
		p.out[link.From] = append(p.out[link.From], int32(id))
	}
	for _, out := range p.out {
		slices.SortFunc(out, func(x, y int32) int { return p.links[x].To - p.links[y].To })
	}
	return p
}

func (p *physical) direction(link int32) direction {
	return direction{int32(p.links[link].From), int32(p.links[link].To)}
}

func (p *physical) linkName(id int) string {
	return p.names[p.links[id].From] + " → " + p.names[p.links[id].To]
}

func (p *physical) find(name string) int32 {
	router, ok := p.index[name]
	if !ok && p.unknown == nil {
		p.unknown = fmt.Errorf("unknown router %q", name)
	}
	return router
}

// findHop returns the link from a router to the named next hop, or none for no name.
func (p *physical) findHop(router int32, name string) int32 {
	if name == "" {
		return none
	}
	link, ok := p.linkOf[direction{router, p.find(name)}]
	if !ok && p.unknown == nil {
		p.unknown = fmt.Errorf("no link from %q to %q", p.names[router], name)
	}
	return link
}

// carries reports whether traffic put on a link comes out at its other end.
func (p *physical) carries(link int32) bool {
	d := p.direction(link)
	return !p.crashed[d.from] && !p.crashed[d.to] && (len(p.cut) == 0 || !p.cut[d])
}

// works reports whether routers could use a link, which takes hellos in both directions.
func (p *physical) works(link int32) bool {
	return p.carries(link) && (len(p.cut) == 0 || !p.cut[p.direction(link).reverse()])
}

// accepts reports whether a link's far end takes its traffic. A router takes none from a neighbour that it has given up.
func (p *physical) accepts(link int32) bool {
	return len(p.dropped) == 0 || !p.dropped[p.direction(link).reverse()]
}

// adjacent reports whether both ends of a link have its adjacency up.
func (p *physical) adjacent(link int32) bool {
	d := p.direction(link)
	return !p.dropped[d] && !p.dropped[d.reverse()]
}

// reaching returns which routers have a path to a destination over the usable links.
func (p *physical) reaching(destination int32, usable func(link int32) bool) []bool {
	reaches := make([]bool, len(p.names))
	reaches[destination] = true
	for queue := []int32{destination}; len(queue) > 0; queue = queue[1:] {
		for _, link := range p.into[queue[0]] {
			if from := p.links[link].From; !reaches[from] && usable(link) {
				reaches[from] = true
				queue = append(queue, int32(from))
			}
		}
	}
	return reaches
}
