package lsdb

import (
	"cmp"
	"math"
	"slices"

	"github.com/spillway-te/spillway/protocol"
)

// Constraint describes the path wanted for an LSP.
type Constraint struct {
	From, To protocol.RouterID
	// MaxHops is zero for no limit.
	MaxHops int
	// Usable says whether the path may take a link.
	Usable func(LinkID) bool
	// Price, if set, is summed along the path. The cheapest path wins, then the one with the fewest hops.
	Price []int
	// Width, if set, breaks ties toward the path whose narrowest link is widest.
	Width []float64
}

type label struct {
	price int
	width float64
	link  LinkID
}

// ConstrainedPath returns the best path that meets a constraint, or nil. It extends the
// best paths one hop at a time, in O(hops × links).
func (t *Topology) ConstrainedPath(c Constraint) []LinkID {
	// layers[h][r] is the best way to r in h hops, if that beats every shorter one.
	layers := []map[protocol.RouterID]label{{c.From: {width: math.Inf(1)}}}
	cheapest := slices.Repeat([]int{math.MaxInt}, t.routers)
	cheapest[c.From] = 0
	frontier, hops := []protocol.RouterID{c.From}, 0
	for len(frontier) > 0 && len(layers) <= cmp.Or(c.MaxHops, len(t.Members)) && (hops == 0 || c.Price != nil) {
		last, layer := layers[len(layers)-1], map[protocol.RouterID]label{}
		var reached []protocol.RouterID
		for _, router := range frontier {
			for link, end := t.Out(router); link < end; link++ {
				to, next := t.Links[link].To, c.extend(last[router], link)
				if next.price >= min(cheapest[to], cheapest[c.To]) || !c.Usable(link) {
					continue
				}
				known, seen := layer[to]
				if !seen {
					reached = append(reached, to)
				}
				if !seen || next.price < known.price || next.price == known.price && next.width > known.width {
					layer[to] = next
				}
			}
		}
		for _, router := range reached {
			if cheapest[router] = layer[router].price; router == c.To {
				hops = len(layers)
			}
		}
		layers, frontier = append(layers, layer), reached
	}
	var path []LinkID
	for router := c.To; hops > 0; hops-- {
		path = append(path, layers[hops][router].link)
		router = t.Links[path[len(path)-1]].From
	}
	slices.Reverse(path)
	return path
}

func (c *Constraint) extend(l label, link LinkID) label {
	if l.link = link; c.Price != nil {
		l.price += c.Price[link]
	}
	if c.Width != nil {
		l.width = min(l.width, c.Width[link])
	}
	return l
}

// Along returns the links between successive routers, with NoLink where there is none.
func (t *Topology) Along(routers []protocol.RouterID) []LinkID {
	links := make([]LinkID, len(routers)-1)
	for i := range links {
		links[i] = t.Between(routers[i], routers[i+1])
	}
	return links
}
