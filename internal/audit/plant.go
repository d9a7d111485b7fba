package audit

import (
	"fmt"

	"github.com/spillway-te/spillway/internal/eventlog"
	"github.com/spillway-te/spillway/topologies"
)

const none = -1

// direction is one way between two neighbours, whether or not a link runs that way.
type direction struct{ from, to int32 }

func (d direction) reverse() direction { return direction{d.to, d.from} }

// plant is the physical network, and what each router believes of its own links.
type plant struct {
	names   []string
	index   map[string]int32
	links   []topologies.Link
	linkOf  map[direction]int32
	into    [][]int32
	crashed []bool
	cut     map[direction]bool
	// dropped holds the directions whose sending end has its adjacency down.
	dropped map[direction]bool
	// known holds the shortest distances, by destination, or nil.
	known [][]float64
	// unknown is the first name in the current event that could not be found.
	unknown error
}

func newPlant(network *topologies.Network) plant {
	p := plant{
		index: map[string]int32{}, links: network.Links, linkOf: map[direction]int32{},
		into: make([][]int32, len(network.Routers)), crashed: make([]bool, len(network.Routers)),
		cut: map[direction]bool{}, dropped: map[direction]bool{},
	}
	for i, router := range network.Routers {
		p.names = append(p.names, router.Name)
		p.index[router.Name] = int32(i)
	}
	for id, link := range p.links {
		p.linkOf[p.direction(int32(id))] = int32(id)
		p.into[link.To] = append(p.into[link.To], int32(id))
	}
	return p
}

func (p *plant) direction(link int32) direction {
	return direction{int32(p.links[link].From), int32(p.links[link].To)}
}

func (p *plant) linkName(id int) string {
	return p.names[p.links[id].From] + " → " + p.names[p.links[id].To]
}

func (p *plant) find(name string) int32 {
	router, ok := p.index[name]
	if !ok && p.unknown == nil {
		p.unknown = fmt.Errorf("unknown router %q", name)
	}
	return router
}

// findHop returns the link from a router to the named next hop, or none for no name.
func (p *plant) findHop(router int32, name string) int32 {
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
func (p *plant) carries(link int32) bool {
	d := p.direction(link)
	return !p.crashed[d.from] && !p.crashed[d.to] && (len(p.cut) == 0 || !p.cut[d])
}

// works reports whether routers could use a link, which takes hellos in both directions.
func (p *plant) works(link int32) bool {
	return p.carries(link) && (len(p.cut) == 0 || !p.cut[p.direction(link).reverse()])
}

// adjacent reports whether both ends of a link have its adjacency up.
func (p *plant) adjacent(link int32) bool {
	d := p.direction(link)
	return !p.dropped[d] && !p.dropped[d.reverse()]
}

// reaching returns which routers have a path to a destination over the usable links.
func (p *plant) reaching(destination int32, usable func(link int32) bool) []bool {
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

func (a *Auditor) observeFault(e *eventlog.Event) {
	for _, ends := range e.Cut {
		a.cut[direction{a.find(ends[0]), a.find(ends[1])}] = true
	}
	for _, ends := range e.Restored {
		delete(a.cut, direction{a.find(ends[0]), a.find(ends[1])})
	}
	for _, name := range e.Crashed {
		a.crash(a.find(name))
	}
	for _, restart := range e.Restarted {
		router := a.find(restart.Router)
		a.crashed[router], a.generations[router] = false, restart.Generation
	}
	physical := len(e.Cut)+len(e.Restored)+len(e.Crashed)+len(e.Restarted) > 0
	if physical {
		a.known = nil
	}
	if e.Traffic != 0 {
		a.traffic, a.surges = e.Traffic, e.Surges
		a.setTraffic()
		a.forgetBest()
	}
	if physical || e.Traffic != 0 {
		a.openRecovery(e)
		a.reviewGroups()
		a.refreshAll()
	}
}

func (a *Auditor) crash(router int32) {
	a.crashed[router], a.groupOf[router].outdated = true, true
	for d := range a.linkOf {
		if d.from == router {
			a.dropped[d] = true
			a.noteFailure(d)
		} else if d.to == router {
			a.dropped[d.reverse()] = true
			a.noteFailure(d)
		}
	}
	for _, id := range a.OpenLSPs(router) {
		a.breakLSP(a.lsps[id])
	}
}

func (a *Auditor) observeAdjacency(e *eventlog.Event) {
	d := direction{a.find(e.Router), a.find(e.Neighbour)}
	if a.dropped[d] = true; e.State == "up" {
		delete(a.dropped, d)
	} else {
		a.noteFailure(d)
	}
	a.generations[d.from], a.groupOf[d.from].outdated = e.Generation, true
	a.openRecovery(e)
	if link, ok := a.linkOf[d.reverse()]; ok {
		for destination, next := range a.next {
			if next[d.to] == link {
				a.refresh(int32(destination))
			}
		}
	}
}
