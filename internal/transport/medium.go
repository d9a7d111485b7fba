package transport

import (
	"errors"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/minheap"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Wiring is the physical network, as far as messages feel it. It is the transport's alone: no router sees it.
// Its zero value has no delays, and a management network.
type Wiring struct {
	// Neighbours is by router, in rising order. It may be nil if no link has a delay and there is a management network.
	Neighbours [][]Neighbour
	// CoordinatorAt is the router to which the coordinators and their store are attached. Whatever does
	// not go between neighbours then takes the quickest path that works.
	CoordinatorAt *protocol.RouterID
	// Management is the delay of the one link that such a message crosses otherwise.
	Management time.Duration
}

// Neighbour is the far end of a link.
type Neighbour struct {
	Router protocol.RouterID
	Delay  time.Duration
}

// Path is the way that a message takes.
type Path struct {
	Delay time.Duration
	// Links is how many it crosses, or -1 if there is no way.
	Links int
}

// PathsFrom returns the quickest path to each router, and of those the one with the fewest links.
func (w *Wiring) PathsFrom(source protocol.RouterID, works func(from, to protocol.RouterID) bool) []Path {
	// A nanosecond for each link breaks the ties, as delays are whole microseconds.
	length := func(p Path) int64 { return int64(p.Delay) + int64(p.Links) }
	paths := slices.Repeat([]Path{{Links: -1}}, len(w.Neighbours))
	paths[source] = Path{}
	var frontier minheap.Heap[int64]
	for frontier.Push(0, source); len(frontier) > 0; {
		top := frontier.Pop()
		if top.Distance != length(paths[top.Router]) {
			continue
		}
		for _, n := range w.Neighbours[top.Router] {
			onward := Path{paths[top.Router].Delay + n.Delay, paths[top.Router].Links + 1}
			if known := paths[n.Router]; (known.Links < 0 || length(onward) < length(known)) && (works == nil || works(top.Router, n.Router)) {
				paths[n.Router] = onward
				frontier.Push(length(onward), n.Router)
			}
		}
	}
	return paths
}

// Check refuses a wiring from another process that does not fit a network.
func (w *Wiring) Check(routers int) error {
	exists := func(router protocol.RouterID) bool { return router >= 0 && int(router) < len(w.Neighbours) }
	if w.Neighbours != nil && len(w.Neighbours) != routers || w.CoordinatorAt != nil && !exists(*w.CoordinatorAt) || w.Management < 0 ||
		slices.ContainsFunc(slices.Concat(w.Neighbours...), func(n Neighbour) bool { return !exists(n.Router) || n.Delay < 0 }) {
		return errors.New("the wiring is out of range")
	}
	return nil
}

// medium finds each message's path over a wiring, part of which may have failed.
type medium struct {
	Wiring
	// severed holds the directions that carry nothing, and a router that is down as a pair of itself.
	severed map[[2]protocol.RouterID]bool
	// paths holds those worked out since that last changed, by source.
	paths map[protocol.RouterID][]Path
}

func (md *medium) sever(rules []Rule) {
	md.severed, md.paths = map[[2]protocol.RouterID]bool{}, nil
	for _, rule := range rules {
		if rule.Harm == Sever && len(rule.From) == 1 && len(rule.To) == 1 {
			md.severed[[2]protocol.RouterID{rule.From[0], rule.To[0]}] = true
		}
	}
}

// works asks for both directions, as routing does.
func (md *medium) works(from, to protocol.RouterID) bool {
	return !slices.ContainsFunc([][2]protocol.RouterID{{from, to}, {to, from}, {from, from}, {to, to}}, func(d [2]protocol.RouterID) bool { return md.severed[d] })
}

func (md *medium) pathOf(m wire.Message) Path {
	from, to := m.From, m.To
	switch {
	case from == protocol.Observer || to == protocol.Observer || from < 0 && to < 0:
		return Path{}
	case from >= 0 && to >= 0 && m.CrossesALink():
		return Path{md.linkDelay(from, to), 1}
	case md.CoordinatorAt == nil:
		return Path{md.Management, 1}
	case from < 0:
		from = *md.CoordinatorAt
	case to < 0:
		// The way back is the same, so one search serves every router.
		from, to = *md.CoordinatorAt, from
	}
	if md.paths[from] == nil {
		if md.paths == nil {
			md.paths = map[protocol.RouterID][]Path{}
		}
		md.paths[from] = md.PathsFrom(from, md.works)
	}
	return md.paths[from][to]
}

func (md *medium) linkDelay(from, to protocol.RouterID) time.Duration {
	if md.Neighbours == nil {
		return 0
	}
	i, found := slices.BinarySearchFunc(md.Neighbours[from], to, func(n Neighbour, to protocol.RouterID) int { return int(n.Router - to) })
	if !found {
		return 0
	}
	return md.Neighbours[from][i].Delay
}
