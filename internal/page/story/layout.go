package story

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spillway-te/spillway/topologies"
)

// LayOut returns a place for each router, with y pointing down and the longer side from 0 to 1.
func LayOut(network *topologies.Network) [][2]float64 {
	neighbours := make([][]int, len(network.Routers))
	for _, link := range network.Links {
		neighbours[link.From] = append(neighbours[link.From], link.To)
		neighbours[link.To] = append(neighbours[link.To], link.From)
	}
	places, placed := project(network.Routers)
	if placed == nil {
		places = arrange(neighbours)
	} else {
		settle(places, placed, neighbours)
	}
	fit(places)
	separate(places)
	fit(places)
	return places
}

// project returns no places unless at least half of the routers have one, and those differ.
func project(routers []topologies.Router) (places [][2]float64, placed []bool) {
	count, latitude, onGlobe, distinct := 0, 0.0, true, map[[2]float64]bool{}
	for _, r := range routers {
		places, placed = append(places, [2]float64{r.X, -r.Y}), append(placed, r.Placed)
		if r.Placed {
			count, latitude, distinct[[2]float64{r.X, r.Y}] = count+1, latitude+r.Y, true
			onGlobe = onGlobe && math.Abs(r.X) <= 180 && math.Abs(r.Y) <= 90
		}
	}
	if 2*count < len(routers) || len(distinct) < 2 {
		return nil, nil
	}
	if onGlobe {
		for i := range places {
			places[i][0] *= max(math.Cos(latitude/float64(count)*math.Pi/180), 0.5)
		}
	}
	return places, placed
}

// settle puts each router that has no place amid its neighbours.
func settle(places [][2]float64, placed []bool, neighbours [][]int) {
	anchor := places[slices.Index(placed, true)]
	for i := range places {
		if !placed[i] {
			places[i] = anchor
		}
	}
	for range 50 {
		for i, around := range neighbours {
			if placed[i] || len(around) == 0 {
				continue
			}
			var mean [2]float64
			for _, j := range around {
				mean = [2]float64{mean[0] + places[j][0]/float64(len(around)), mean[1] + places[j][1]/float64(len(around))}
			}
			places[i] = mean
		}
	}
}

// arrange lays a small network out several times, and keeps the layout in which no router seems to lie on a link of others.
func arrange(neighbours [][]int) [][2]float64 {
	const small, tries = 40, 20
	best := relax(neighbours, 0)
	for seed := uint64(1); seed < tries && len(neighbours) <= small; seed++ {
		if other := relax(neighbours, seed); clearance(other, neighbours) > clearance(best, neighbours) {
			best = other
		}
	}
	return best
}

// clearance is the least distance from a router to a link that is not its own.
func clearance(places [][2]float64, neighbours [][]int) float64 {
	least := math.Inf(1)
	for from, a := range places {
		for _, to := range neighbours[from] {
			dx, dy := places[to][0]-a[0], places[to][1]-a[1]
			for router, p := range places {
				if router != from && router != to {
					along := min(max(((p[0]-a[0])*dx+(p[1]-a[1])*dy)/(dx*dx+dy*dy), 0), 1)
					least = min(least, math.Hypot(a[0]+along*dx-p[0], a[1]+along*dy-p[1]))
				}
			}
		}
	}
	return least
}

// spring wants two routers as far apart as they are in hops.
type spring struct {
	a, b int
	hops float64
}

// relax lowers the layout's stress by stochastic gradient descent (Zheng, Pawar and Goodman, 2018).
// gonum's layouts take cubic time or tangle at a thousand routers. Past maxPivots routers, only
// links and the distances to that many routers count.
func relax(neighbours [][]int, seed uint64) [][2]float64 {
	const maxPivots, passes = 150, 30
	random := rand.New(rand.NewPCG(seed, 1))
	var springs []spring
	longest := 1.0
	for i, pivot := range random.Perm(len(neighbours)) {
		for _, neighbour := range neighbours[pivot] {
			springs = append(springs, spring{pivot, neighbour, 1})
		}
		if i >= maxPivots {
			continue
		}
		for router, hops := range hopsFrom(pivot, neighbours) {
			if hops > 1 {
				springs, longest = append(springs, spring{pivot, router, hops}), max(longest, hops)
			}
		}
	}
	places := make([][2]float64, len(neighbours))
	for i := range places {
		places[i] = [2]float64{2 * random.Float64(), random.Float64()}
	}
	for pass := range passes {
		step := longest * longest * math.Pow(0.05/(longest*longest), float64(pass)/(passes-1))
		random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
		for _, s := range springs {
			pull(&places[s.a], &places[s.b], s.hops, min(step/(s.hops*s.hops), 1))
		}
	}
	return places
}

// pull moves two places that share of the way to being a distance apart.
func pull(a, b *[2]float64, distance, share float64) {
	dx, dy := a[0]-b[0], a[1]-b[1]
	apart := max(math.Hypot(dx, dy), 1e-9)
	move := share * (apart - distance) / (2 * apart)
	*a, *b = [2]float64{a[0] - move*dx, a[1] - move*dy}, [2]float64{b[0] + move*dx, b[1] + move*dy}
}

// hopsFrom puts the routers out of reach just beyond the farthest within it.
func hopsFrom(source int, neighbours [][]int) []float64 {
	hops, queue := slices.Repeat([]float64{-1}, len(neighbours)), []int{source}
	hops[source] = 0
	for i := 0; i < len(queue); i++ {
		for _, next := range neighbours[queue[i]] {
			if hops[next] < 0 {
				hops[next], queue = hops[queue[i]]+1, append(queue, next)
			}
		}
	}
	for i := range hops {
		if hops[i] < 0 {
			hops[i] = hops[queue[len(queue)-1]] + 2
		}
	}
	return hops
}

func fit(places [][2]float64) {
	low, high := places[0], places[0]
	for _, p := range places {
		low, high = [2]float64{min(low[0], p[0]), min(low[1], p[1])}, [2]float64{max(high[0], p[0]), max(high[1], p[1])}
	}
	// Halves, so that the span of the largest coordinates is finite.
	side := max(high[0]/2-low[0]/2, high[1]/2-low[1]/2, 1e-300)
	for i, p := range places {
		places[i] = [2]float64{(p[0]/2 - low[0]/2) / side, (p[1]/2 - low[1]/2) / side}
	}
}

// separate spreads routers that share a place along a small spiral, so that each can be clicked.
func separate(places [][2]float64) {
	const goldenAngle = 2.39996
	gap, sharing := 0.12/math.Sqrt(float64(len(places))), map[[2]int]float64{}
	for i, p := range places {
		cell := [2]int{int(math.Round(p[0] * 4 / gap)), int(math.Round(p[1] * 4 / gap))}
		n := sharing[cell]
		sharing[cell]++
		places[i] = [2]float64{p[0] + gap*math.Sqrt(n)*math.Cos(n*goldenAngle), p[1] + gap*math.Sqrt(n)*math.Sin(n*goldenAngle)}
	}
}
