package generator

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// The capacities of the HGA paper's networks, in Mbit/s.
const backboneCapacity, localCapacity = 1000, 200

// graph is a network under construction.
type graph struct {
	*network.Network
	random *rand.Rand
	// pairs has each duplex link once.
	pairs []pair
	// cluster gives the cluster of each router, in a network that has them.
	cluster []int
}

// pair packs two indexes so that millions sort quickly, in the order of links.
type pair uint64

func pairOf(a, b int) pair {
	return pair(min(a, b))<<32 | pair(max(a, b))
}

func (g *graph) join(a, b int) { g.pairs = append(g.pairs, pairOf(a, b)) }

func (g *graph) addRouters(count int) {
	g.Routers = make([]network.Router, count)
	for i := range g.Routers {
		g.Routers[i].Name = strconv.Itoa(i)
	}
}

func (g *graph) place(router int, x, y float64) {
	r := &g.Routers[router]
	r.X, r.Y, r.Placed = x, y, true
}

// affinity is the relative chance, from 0 to 1, that two routers are linked.
type affinity func(a, b int) float64

func evenly(_, _ int) float64 { return 1 }

// span joins count items into a tree by a random walk (Aldous and Broder), in O(count log count)
// steps. Attaching each item to an earlier one would be quicker, but would make hubs of the first.
func (g *graph) span(count int, affinity affinity, join func(a, b int)) {
	reached := make([]bool, count)
	reached[0] = true
	for at, left := 0, count-1; left > 0; {
		next := g.random.IntN(count)
		if g.random.Float64() >= affinity(at, next) {
			continue
		}
		if !reached[next] {
			reached[next] = true
			left--
			join(at, next)
		}
		at = next
	}
}

// scatter adds count links among the routers from first up to end, other than those in existing.
// There must be room for them.
func (g *graph) scatter(first, end, count int, existing []pair, affinity affinity) {
	taken := make(map[pair]bool, len(existing))
	for _, pair := range existing {
		taken[pair] = true
	}
	// Drawing until a free pair turns up is linear only while most pairs are free.
	if size := int64(end - first); 8*int64(count) > size*(size-1) {
		g.scatterDensely(first, end, count, taken, affinity)
		return
	}
	for count > 0 {
		a, b := first+g.random.IntN(end-first), first+g.random.IntN(end-first)
		if pair := pairOf(a, b); a != b && g.random.Float64() < affinity(a, b) && !taken[pair] {
			taken[pair] = true
			g.join(a, b)
			count--
		}
	}
}

// scatterDensely gives each free pair the time at which repeated draws would first have found it.
func (g *graph) scatterDensely(first, end, count int, taken map[pair]bool, affinity affinity) {
	type candidate struct {
		time float64
		pair pair
	}
	var free []candidate
	for a := first; a < end; a++ {
		for b := a + 1; b < end; b++ {
			if chance, pair := affinity(a, b), pairOf(a, b); chance > 0 && !taken[pair] {
				free = append(free, candidate{g.random.ExpFloat64() / chance, pair})
			}
		}
	}
	slices.SortFunc(free, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.pair, b.pair)) })
	for _, c := range free[:count] {
		g.pairs = append(g.pairs, c.pair)
	}
}

// finish needs no Normalize: pairs are distinct and connected by construction.
func (g *graph) finish() *network.Network {
	directed := slices.Grow(g.pairs, len(g.pairs))
	for _, pair := range g.pairs {
		directed = append(directed, pair<<32|pair>>32)
	}
	slices.Sort(directed)
	g.Links = make([]network.Link, len(directed))
	for i, pair := range directed {
		l := network.Link{From: int(pair >> 32), To: int(uint32(pair)), Capacity: backboneCapacity, Weight: 1}
		if g.cluster != nil && g.cluster[l.From] == g.cluster[l.To] {
			l.Capacity = localCapacity
		}
		g.Links[i] = l
	}
	if g.cluster == nil {
		g.Notef("every generated link has weight 1 and %s", cell.Amount(backboneCapacity, g.Unit))
	} else {
		g.Notef("every generated link has weight 1, and %s within a cluster or %s between clusters",
			cell.Amount(localCapacity, g.Unit), cell.Amount(backboneCapacity, g.Unit))
	}
	return g.Network
}
