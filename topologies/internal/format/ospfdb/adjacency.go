package ospfdb

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// hop is one direction of a link that both ends report.
type hop struct {
	area, from, to, local address
	cost                  int
	// capacity is in Mbit/s and delay in seconds. Each is zero if it is not known.
	capacity, delay float64
	// back is the other direction.
	back *hop
}

// newest returns each router's LSA in each area, in the order of the file, less those being withdrawn.
func (d *database) newest(n *network.Network) (lsas []*lsa) {
	places := map[[2]address]int{}
	for _, l := range d.lsas {
		if place, known := places[[2]address{l.area, l.router}]; !known {
			places[[2]address{l.area, l.router}], lsas = len(lsas), append(lsas, l)
		} else if l.sequence > lsas[place].sequence || l.sequence == lsas[place].sequence && l.isFlushed {
			lsas[place] = l
		}
	}
	all := len(lsas)
	if repeated := len(d.lsas) - all; repeated > 0 {
		n.Notef("ignored %s that the file has again, or in a newer form", phrase.Counted(repeated, "LSA"))
	}
	if lsas = slices.DeleteFunc(lsas, func(l *lsa) bool { return l.isFlushed }); len(lsas) < all {
		n.Notef("ignored %s of the greatest age, which OSPF is withdrawing", phrase.Counted(all-len(lsas), "LSA"))
	}
	return lsas
}

// adjacencies gathers links by what they join, in the order of the file.
type adjacencies struct {
	// ends is by area, router and neighbour. A transit network has no router, and its designated router's address for the neighbour.
	ends  map[[3]address][]*hop
	order [][3]address

	hops                      []*hop
	oneEnded                  []string
	networks, virtuals, stubs int
}

func (a *adjacencies) add(l *lsa, link routerLink) {
	key := [3]address{l.area, l.router, link.id}
	switch link.kind {
	case stub:
		a.stubs++
		return
	case virtual:
		a.virtuals++
		return
	case transit:
		key[1] = 0
	case pointToPoint:
	}
	if a.ends[key] == nil {
		a.order = append(a.order, key)
	}
	a.ends[key] = append(a.ends[key], &hop{area: l.area, from: l.router, to: link.id, local: link.data, cost: link.cost})
}

// hopsOf applies OSPF's own rule: a link counts only if its far end reports it too.
func (d *database) hopsOf(lsas []*lsa, n *network.Network) ([]*hop, error) {
	a := adjacencies{ends: map[[3]address][]*hop{}}
	for _, l := range lsas {
		for _, link := range l.links {
			a.add(l, link)
		}
	}
	for _, key := range a.order {
		ends, backs := a.ends[key], a.ends[[3]address{key[0], key[2], key[1]}]
		switch {
		case key[1] == 0 && len(a.hops)+len(ends)*(len(ends)-1) > network.MaxLinks:
			return nil, d.file.ErrorAt(1, "the transit networks make more links than the limit of %d (use a part of the database)", network.MaxLinks)
		case key[1] == 0:
			a.mesh(ends)
		case key[1] < key[2] || backs == nil:
			a.pair(ends, backs)
		}
	}
	a.note(n)
	return a.hops, nil
}

// pair matches parallel links by their addresses, since the two ends of one lie side by side.
func (a *adjacencies) pair(ends, backs []*hop) {
	byAddress := func(x, y *hop) int { return cmp.Compare(x.local, y.local) }
	slices.SortFunc(ends, byAddress)
	slices.SortFunc(backs, byAddress)
	gap := func(x, y *hop) address { return max(x.local, y.local) - min(x.local, y.local) }
	for len(ends)+len(backs) > 0 {
		if len(ends) < len(backs) {
			ends, backs = backs, ends
		}
		if len(backs) == 0 || len(ends) > len(backs) && gap(ends[1], backs[0]) < gap(ends[0], backs[0]) {
			a.oneEnded = append(a.oneEnded, fmt.Sprintf("%v to %v", ends[0].from, ends[0].to))
		} else {
			a.join(ends[0], backs[0])
			backs = backs[1:]
		}
		ends = ends[1:]
	}
}

func (a *adjacencies) join(h, back *hop) {
	h.back, back.back = back, h
	a.hops = append(a.hops, h, back)
}

// mesh links all routers of a transit network. Leaving it costs nothing, so each link costs what its router pays to get on.
func (a *adjacencies) mesh(ends []*hop) {
	if len(ends) == 1 {
		a.oneEnded = append(a.oneEnded, fmt.Sprintf("%v to the network of %v", ends[0].from, ends[0].to))
	} else if len(ends) > 2 {
		a.networks++
	}
	for i, x := range ends {
		for _, y := range ends[:i] {
			if x.from != y.from {
				a.join(&hop{area: x.area, from: x.from, to: y.from, local: x.local, cost: x.cost}, &hop{area: y.area, from: y.from, to: x.from, local: y.local, cost: y.cost})
			}
		}
	}
}

func (a *adjacencies) note(n *network.Network) {
	if len(a.oneEnded) > 0 {
		n.Notef("ignored %s that only one end reports, as OSPF does: %s", phrase.Counted(len(a.oneEnded), "link"), phrase.List(a.oneEnded))
	}
	if a.networks > 0 {
		n.Notef("replaced %s of three or more routers by a link between every two of them; each has the whole capacity of its interface, which in truth they share", phrase.Counted(a.networks, "transit network"))
	}
	if a.virtuals > 0 {
		n.Notef("ignored %s; the links that they run over count if their area is in the file", phrase.Counted(a.virtuals, "virtual link"))
	}
	if a.stubs > 0 {
		n.Notef("ignored %s, since traffic here runs between routers", phrase.Counted(a.stubs, "stub network"))
	}
}

// lsasOfEdges is for a traffic-engineering database by itself, which FRR does not always fill in.
func (d *database) lsasOfEdges(n *network.Network) (lsas []*lsa, err error) {
	owners, byRouter := map[address]address{}, map[address]*lsa{}
	peers := map[address]address{}
	for _, e := range d.edges {
		owners[e.local], peers[e.remote] = e.router, e.router
	}
	delete(owners, 0)
	delete(peers, 0)
	for _, e := range d.edges {
		neighbour := cmp.Or(e.neighbour, owners[e.remote], peers[e.local])
		if neighbour == 0 || e.router == 0 || e.cost < 1 {
			return nil, d.file.ErrorAt(e.line, "the edge at %v has no cost or no far end, so this TE database cannot stand alone (give \"show ip ospf database router\" as the network, and this file after --links)", e.local)
		}
		if byRouter[e.router] == nil {
			byRouter[e.router] = &lsa{router: e.router}
			lsas = append(lsas, byRouter[e.router])
		}
		byRouter[e.router].links = append(byRouter[e.router].links, routerLink{pointToPoint, neighbour, e.local, e.cost, e.line})
	}
	slices.SortFunc(lsas, func(a, b *lsa) int { return cmp.Compare(a.router, b.router) })
	n.Notef("this is a TE database, which lacks the links that have no TE set up; \"show ip ospf database router\" has them all")
	return lsas, nil
}
