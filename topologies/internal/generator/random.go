package generator

import (
	"math"

	"github.com/spillway-te/spillway/topologies/internal/network"
)

// The random and Waxman classes of the HGA paper link each pair with some probability, which may
// leave a network in parts. Here the same odds draw a spanning tree and then the other links, so
// the network is connected, has exactly the links asked for, and costs no time for every pair.
func (g *graph) connect(duplex int, affinity affinity) {
	routers := len(g.Routers)
	g.span(routers, affinity, g.join)
	g.scatter(0, routers, duplex-(routers-1), g.pairs, affinity)
	g.Notef("drew %d directed links, starting with a spanning tree so that the network is connected", 2*duplex)
}

func generateRandom(g *graph, a arguments) error {
	routers, duplex, err := a.density(2)
	if err != nil {
		return err
	}
	g.addRouters(routers)
	g.connect(duplex, evenly)
	return nil
}

// generateWaxman takes the square's diagonal for the greatest distance between two routers.
func generateWaxman(g *graph, a arguments) error {
	routers, duplex, err := a.density(2)
	if err != nil {
		return err
	}
	g.addRouters(routers)
	for i := range routers {
		g.place(i, g.random.Float64(), g.random.Float64())
	}
	g.connect(duplex, func(a, b int) float64 {
		return network.Closeness(network.Distance(&g.Routers[a], &g.Routers[b]) / math.Sqrt2)
	})
	g.Notef("routers lie in the unit square, and the odds of a link of length d are exp(-d/2L), L being the diagonal")
	return nil
}

// generateHierarchical makes connected clusters and joins them by long-distance links, after
// GT-ITM's 2-level model. The graph of clusters gets about the same mean degree as the network.
func generateHierarchical(g *graph, a arguments) error {
	routers, duplex, err := a.density(4)
	if err != nil {
		return err
	}
	clusters := int(math.Round(math.Sqrt(float64(routers))))
	if written, given := a.options["clusters"]; given {
		if clusters, err = parseCount("clusters", written, 2, routers/2); err != nil {
			return err
		}
	}
	// The larger clusters come last, to take the links that the smaller ones have no room for.
	start := func(cluster int) int {
		return cluster*(routers/clusters) + max(0, cluster-(clusters-routers%clusters))
	}
	g.addRouters(routers)
	g.cluster = make([]int, routers)
	side := int(math.Ceil(math.Sqrt(float64(clusters))))
	// A cluster fills the middle half of its cell in a grid over the unit square.
	within := func(cell int) float64 { return (float64(2*cell) + 0.5 + g.random.Float64()) / float64(2*side) }

	spare := duplex - (routers - 1)
	local := spare - int(int64(spare)*int64(clusters)/int64(routers))
	for c := range clusters {
		first, end := start(c), start(c+1)
		for i := first; i < end; i++ {
			g.cluster[i] = c
			g.place(i, within(c%side), within(c/side))
		}
		before, size := len(g.pairs), int64(end-first)
		g.span(end-first, evenly, func(a, b int) { g.join(first+a, first+b) })
		share := int(min(int64(local/(clusters-c)), (size-1)*(size-2)/2))
		g.scatter(first, end, share, g.pairs[before:], evenly)
		local -= share
	}

	before := len(g.pairs)
	member := func(c int) int { return start(c) + g.random.IntN(start(c+1)-start(c)) }
	g.span(clusters, evenly, func(a, b int) { g.join(member(a), member(b)) })
	g.scatter(0, routers, duplex-len(g.pairs), g.pairs[before:], func(a, b int) float64 {
		if g.cluster[a] == g.cluster[b] {
			return 0
		}
		return 1
	})
	g.Notef("drew %d directed links within %d connected clusters, and %d between them", 2*before, clusters, 2*(duplex-before))
	return nil
}

// generatePreferential is Barabási and Albert's model. Routers bring equal shares of the links,
// not a fixed number each, so that any total can be met.
func generatePreferential(g *graph, a arguments) error {
	routers, duplex, err := a.density(2)
	if err != nil {
		return err
	}
	g.addRouters(routers)
	g.join(0, 1)
	// A router is in ends once for each of its links, so an even draw from it goes by degree.
	ends := append(make([]int, 0, 2*duplex), 0, 1)
	chosenBy := make([]int, routers)
	for router := 2; router < routers; router++ {
		left, earlier := routers-router, len(ends)
		for share := min(router, (duplex-len(g.pairs)+left-1)/left); share > 0; {
			if other := ends[g.random.IntN(earlier)]; chosenBy[other] != router {
				chosenBy[other] = router
				g.join(other, router)
				ends = append(ends, other, router)
				share--
			}
		}
	}
	g.Notef("drew %d directed links, each from a new router to an earlier one chosen by its degree", 2*duplex)
	return nil
}
