package lsdb

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// LinkID indexes the links of one Topology.
type LinkID = int32

// NoLink stands for no way onward.
const NoLink LinkID = -1

// Link is a directed link whose adjacency both ends advertise.
type Link struct {
	From, To protocol.RouterID
	Capacity float64
	weight   int64
	port     int32
}

// Utilization is the share of the link that a load takes.
func (l *Link) Utilization(load wire.Rate) float64 { return float64(load) / l.Capacity }

// Weight is the link's routing weight.
func (l *Link) Weight() int64 { return l.weight }

// Topology is one connected component. It must not be changed.
type Topology struct {
	// Digest covers the members' incarnations and adjacency generations, so a
	// quick restart or a flap changes it even if the links end up the same.
	Digest uint64
	// Members are in rising order.
	Members []protocol.RouterID
	// Closed is true if every member has advertised and none claims an adjacency
	// that the other end does not. The digest of a closed topology never recurs.
	Closed bool
	// Links are in rising order of From, then To.
	Links []Link

	// linksSum is the sum of the hashes of the members' link advertisements.
	linksSum uint64
	// adverts goes with Members. first[r] to first[r+1] are the links out of r.
	adverts []*wire.Advertisement
	first   []LinkID
	// routers is the size of the whole network, and paths how many next hops an entry may have.
	routers, paths int
	// derived is by router. Every router starts with a topology of its own, which has no use for it.
	derived  func() []derived
	spanOnce sync.Once
	spanning SpanningTree
}

// derived is what has been worked out for one router.
type derived struct {
	into []LinkID
	// These are toward the router: on shortest paths, and with the overrides of the latest view.
	tree      atomic.Pointer[Tree]
	graph     atomic.Pointer[Graph]
	lastTree  atomic.Pointer[overridden[Tree]]
	lastGraph atomic.Pointer[overridden[Graph]]
	// overrides are the router's own.
	overrides atomic.Pointer[overrideList]
}

// Delay is the one that a link's router has advertised.
func (t *Topology) Delay(id LinkID) time.Duration {
	link := &t.Links[id]
	if delays := t.advert(link.From).GetLinks().Delays; len(delays) > 0 {
		return time.Duration(delays[link.port]) * time.Microsecond
	}
	return 0
}

// advert is nil for a router that is no member.
func (t *Topology) advert(router protocol.RouterID) *wire.Advertisement {
	if len(t.Members) == t.routers {
		return t.adverts[router]
	}
	if place, found := slices.BinarySearch(t.Members, router); found {
		return t.adverts[place]
	}
	return nil
}

// Topology returns the component that holds a router.
func (d *Database) Topology(root protocol.RouterID) *Topology {
	// Routers that have the same link advertisements need not each walk them.
	if t := d.cache.lastWhole.Load(); t != nil && t.linksSum == d.sums[LinksPart] && t.advert(root) != nil {
		return t
	}
	members, closed := d.component(root)
	var digest uint64
	for _, member := range members {
		digest = wire.Mix(digest, uint64(member))
		if lsa := d.held(member, LinksPart); lsa != nil {
			digest += lsa.hash
		}
	}
	t := d.cache.topologies.get(digest, func() *Topology { return d.buildTopology(digest, members, closed) })
	if t.linksSum == d.sums[LinksPart] {
		d.cache.lastWhole.Store(t)
	}
	return t
}

func (d *Database) component(root protocol.RouterID) (members []protocol.RouterID, closed bool) {
	seen := make([]bool, d.cache.routers)
	seen[root], members, closed = true, []protocol.RouterID{root}, d.Get(root, LinksPart) != nil
	for i := 0; i < len(members); i++ {
		links := d.Get(members[i], LinksPart).GetLinks()
		for port, neighbour := range links.GetNeighbours() {
			switch {
			case !d.isTwoWay(members[i], neighbour, links.Sessions[port]):
				closed = closed && links.Sessions[port] == 0
			case !seen[neighbour]:
				seen[neighbour] = true
				members = append(members, neighbour)
			}
		}
	}
	slices.Sort(members)
	return members, closed
}

func (d *Database) isTwoWay(from, to protocol.RouterID, session uint64) bool {
	back := d.Get(to, LinksPart).GetLinks()
	port, found := slices.BinarySearch(back.GetNeighbours(), from)
	return session != 0 && found && back.Sessions[port] == session
}

func (d *Database) buildTopology(digest uint64, members []protocol.RouterID, closed bool) *Topology {
	routers := d.cache.routers
	t := &Topology{Digest: digest, Members: members, Closed: closed, first: d.cache.noLinks, routers: routers, paths: d.cache.paths}
	for _, from := range members {
		t.adverts = append(t.adverts, d.Get(from, LinksPart))
		links := d.Get(from, LinksPart).GetLinks()
		for port, to := range links.GetNeighbours() {
			if links.Capacities[port] > 0 && d.isTwoWay(from, to, links.Sessions[port]) {
				t.Links = append(t.Links, Link{from, to, links.Capacities[port], links.Weights[port], int32(port)})
			}
		}
	}
	if t.linksSum = d.sum(t, LinksPart); len(t.Links) > 0 {
		t.first = make([]LinkID, routers+1)
		for _, link := range t.Links {
			t.first[link.From+1]++
		}
		for router := range routers {
			t.first[router+1] += t.first[router]
		}
	}
	t.derived = sync.OnceValue(func() []derived {
		all := make([]derived, routers)
		for id, link := range t.Links {
			all[link.To].into = append(all[link.To].into, LinkID(id))
		}
		return all
	})
	return t
}

// Out returns the range of links that leave a router.
func (t *Topology) Out(from protocol.RouterID) (first, end LinkID) {
	return t.first[from], t.first[from+1]
}

// Between returns the link from one router to another, or NoLink.
func (t *Topology) Between(from, to protocol.RouterID) LinkID {
	first, end := t.Out(from)
	i, found := slices.BinarySearchFunc(t.Links[first:end], to, func(l Link, to protocol.RouterID) int { return int(l.To - to) })
	if !found {
		return NoLink
	}
	return first + LinkID(i)
}

// Incarnation is that of a member when it advertised its links.
func (t *Topology) Incarnation(member protocol.RouterID) uint32 {
	return t.advert(member).GetIncarnation()
}

// Generation is that of a member when it advertised its links.
func (t *Topology) Generation(member protocol.RouterID) uint64 {
	return t.advert(member).GetLinks().GetGeneration()
}

// Contains reports whether t has every member and every link of another topology.
func (t *Topology) Contains(other *Topology) bool {
	return !slices.ContainsFunc(other.Members, func(member protocol.RouterID) bool { _, found := slices.BinarySearch(t.Members, member); return !found }) &&
		!slices.ContainsFunc(other.Links, func(link Link) bool { return t.Between(link.From, link.To) == NoLink })
}
