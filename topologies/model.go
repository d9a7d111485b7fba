package topologies

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// The range of the RSNE paper's uniform demands.
const leastUniformRate, greatestUniformRate = 10, 100

// maxModelRouters keeps a full matrix, 16 bytes for every ordered pair, to 6.4 GB.
const maxModelRouters = 20_000

// modelStream keeps a model's draws apart from those of any other user of the same seed.
const modelStream = 0x74726166666963

// A trafficModel draws the demands between two or more routers, and notes what it assumes.
type trafficModel func(t *Traffic, routers []Router, random *rand.Rand)

var trafficModels = map[string]trafficModel{
	"gravity": gravity,
	"hotspot": hotspot,
	"uniform": uniform,
}

func generateTraffic(name string, n *Network, seed uint64) (*Traffic, error) {
	routers := len(n.Routers)
	if routers > maxModelRouters {
		return nil, fmt.Errorf("%s: a demand for every pair of %d routers is too many (models go up to %d routers; give a traffic file)",
			name, routers, maxModelRouters)
	}
	if modelName(name) == dynamicModel {
		return generateDynamic(name, routers, seed)
	}
	t := &Traffic{Name: name, Demands: []Demand{}}
	if routers > 1 {
		trafficModels[name](t, n.Routers, rand.New(rand.NewPCG(seed, modelStream)))
	}
	return t, nil
}

func uniform(t *Traffic, routers []Router, random *rand.Rand) {
	t.Demands = everyPair(len(routers), func(_, _ int) float64 {
		// The conversion forbids a fused multiply-add, which only some processors would use.
		return leastUniformRate + float64((greatestUniformRate-leastUniformRate)*random.Float64())
	})
}

// gravity makes a demand the product of what its source sends and what its target receives, both
// exponentially distributed. Its mean rate is that of uniform, so the two offer the same volume.
func gravity(t *Traffic, routers []Router, random *rand.Rand) {
	// A draw can be exactly 0, and a rate must not be.
	const leastMass = 1e-9
	sends, receives := make([]float64, len(routers)), make([]float64, len(routers))
	for i := range routers {
		sends[i], receives[i] = max(random.ExpFloat64(), leastMass), max(random.ExpFloat64(), leastMass)
	}
	t.Demands = everyPair(len(routers), func(source, target int) float64 {
		return sends[source] * receives[target]
	})
	modelScaleToMean(t)
}

// hotspot is Fortz and Thorup's model. A demand is the product of uniform draws for its source, its
// target and the pair, and falls with distance as in [modelCloseness]. Its mean rate is that of uniform.
func hotspot(t *Traffic, routers []Router, random *rand.Rand) {
	// A draw can be exactly 0, and a rate must not be.
	draw := func() float64 { return 1 - random.Float64() }
	sends, receives := make([]float64, len(routers)), make([]float64, len(routers))
	for i := range routers {
		sends[i], receives[i] = draw(), draw()
	}
	widest := 0.0
	if slices.ContainsFunc(routers, func(r Router) bool { return !r.Placed }) {
		t.notef("not every router has a position, so hot-spot demands do not fall with distance")
	} else if widest = modelWidest(routers); !positive(widest) {
		t.notef("the routers' positions give no distances, so hot-spot demands do not fall with distance")
	}
	t.Demands = everyPair(len(routers), func(source, target int) float64 {
		rate := sends[source] * receives[target] * draw()
		if positive(widest) {
			rate *= modelCloseness(modelDistance(&routers[source], &routers[target]) / widest)
		}
		return rate
	})
	modelScaleToMean(t)
}

func modelWidest(routers []Router) float64 {
	widest := 0.0
	for a := range routers {
		for b := range a {
			widest = max(widest, modelDistance(&routers[a], &routers[b]))
		}
	}
	return widest
}

// modelDistance is Euclidean even on a map, as in the papers.
func modelDistance(a, b *Router) float64 {
	x, y := a.X-b.X, a.Y-b.Y
	return math.Sqrt(float64(x*x) + float64(y*y))
}

// modelCloseness is exp(-distance/2), for a distance given as a fraction of the greatest. It is a
// Padé approximant, good to 1e-10, because the last bits of math.Exp differ between processors.
func modelCloseness(distance float64) float64 {
	square := float64(distance * distance / 4)
	even := 1680 + float64(square*(180+square))
	odd := float64(distance * (420 + float64(10*square)))
	return (even - odd) / (even + odd)
}

func modelScaleToMean(t *Traffic) {
	const meanRate = (leastUniformRate + greatestUniformRate) / 2.0
	factor := meanRate * float64(len(t.Demands)) / t.Total()
	for i := range t.Demands {
		t.Demands[i].Rate *= factor
	}
}

func everyPair(routers int, rate func(source, target int) float64) []Demand {
	demands := make([]Demand, 0, routers*(routers-1))
	for source := range routers {
		for target := range routers {
			if source != target {
				demands = append(demands, Demand{int32(source), int32(target), rate(source, target)})
			}
		}
	}
	return demands
}
