package topologies

import (
	"fmt"
	"math/rand/v2"
)

// The range of the RSNE paper's uniform demands.
const leastUniformRate, greatestUniformRate = 10, 100

// maxModelRouters keeps a full matrix, 16 bytes for every ordered pair, to about 1 GB.
const maxModelRouters = 8000

// modelStream keeps a model's draws apart from those of any other user of the same seed.
const modelStream = 0x74726166666963

// A trafficModel draws the demands of a number of routers, at least two.
type trafficModel func(routers int, random *rand.Rand) []Demand

var trafficModels = map[string]trafficModel{
	"gravity": gravity,
	"uniform": uniform,
}

func generateTraffic(name string, routers int, seed uint64) (*Traffic, error) {
	if routers > maxModelRouters {
		return nil, fmt.Errorf("%s: a demand for every pair of %d routers is too many (models go up to %d routers; give a traffic file)",
			name, routers, maxModelRouters)
	}
	t := &Traffic{Name: name, Demands: []Demand{}}
	if routers > 1 {
		t.Demands = trafficModels[name](routers, rand.New(rand.NewPCG(seed, modelStream)))
	}
	return t, nil
}

func uniform(routers int, random *rand.Rand) []Demand {
	return everyPair(routers, func(_, _ int) float64 {
		// The conversion forbids a fused multiply-add, which only some processors would use.
		return leastUniformRate + float64((greatestUniformRate-leastUniformRate)*random.Float64())
	})
}

// gravity makes a demand the product of what its source sends and what its target receives, both
// exponentially distributed. Its mean rate is that of uniform, so the two offer the same volume.
func gravity(routers int, random *rand.Rand) []Demand {
	const meanRate = (leastUniformRate + greatestUniformRate) / 2.0
	// A draw can be exactly 0, and a rate must not be.
	const leastMass = 1e-9
	sends, receives := make([]float64, routers), make([]float64, routers)
	for i := range routers {
		sends[i], receives[i] = max(random.ExpFloat64(), leastMass), max(random.ExpFloat64(), leastMass)
	}
	t := Traffic{Demands: everyPair(routers, func(source, target int) float64 {
		return sends[source] * receives[target]
	})}
	factor := meanRate * float64(len(t.Demands)) / t.Total()
	for i := range t.Demands {
		t.Demands[i].Rate *= factor
	}
	return t.Demands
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
