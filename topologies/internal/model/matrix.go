package model

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// The range of the RSNE paper's uniform demands.
const leastUniformRate, greatestUniformRate = 10, 100

// maxModelRouters keeps a full matrix, 16 bytes for every ordered pair, to 6.4 GB.
const maxModelRouters = 20_000

// stream keeps a model's draws apart from those of any other user of the same seed.
const stream = 0x74726166666963

// A trafficModel draws the demands between two or more routers, and notes what it assumes.
type trafficModel func(t *network.Traffic, routers []network.Router, random *rand.Rand)

var trafficModels = map[string]trafficModel{
	"gravity": gravity,
	"hotspot": hotspot,
	"uniform": uniform,
}

// IsTraffic reports whether spec names a model of traffic.
func IsTraffic(spec string) bool {
	return trafficModels[nameOf(spec)] != nil || nameOf(spec) == dynamicModel || IsDrift(spec)
}

// TrafficNames lists the models of traffic.
func TrafficNames() []string {
	return append(slices.Sorted(maps.Keys(trafficModels)), dynamicModel, driftModel)
}

func roomFor(spec string, need memory.Bytes, wayOut string) error {
	return memory.Need{What: "drawing " + spec, Bytes: need, WayOut: wayOut}.Check()
}

// Traffic returns traffic for n, drawn with seed from a model that [IsTraffic] accepts, other than [Drift].
func Traffic(name string, n *network.Network, seed uint64) (*network.Traffic, error) {
	routers, model := len(n.Routers), trafficModels[nameOf(name)]
	if model != nil {
		o := parseOptions(name, "routers")
		if routers = o.count("routers", routers, routers); routers < 2 && len(o.values) > 0 {
			o.fail("traffic needs at least 2 routers")
		}
		if o.err != nil {
			return nil, o.err
		}
	}
	if routers > maxModelRouters {
		return nil, fmt.Errorf("%s: a demand for every pair of %d routers is too many (models go up to %d routers; give a traffic file, or a model such as gravity:routers=200)",
			name, routers, maxModelRouters)
	}
	if model == nil {
		return generateDynamic(name, routers, seed)
	}
	if err := roomFor(name, memory.Demands(routers*routers), "use a smaller network, a traffic file, or a model such as gravity:routers=200"); err != nil {
		return nil, err
	}
	chosen, among := rand.New(rand.NewPCG(seed, stream+3)).Perm(len(n.Routers))[:routers], make([]network.Router, routers)
	slices.Sort(chosen)
	for i, router := range chosen {
		among[i] = n.Routers[router]
	}
	t := &network.Traffic{Name: name, Demands: []network.Demand{}}
	if routers > 1 {
		model(t, among, rand.New(rand.NewPCG(seed, stream)))
	}
	for i, d := range t.Demands {
		t.Demands[i].Source, t.Demands[i].Target = int32(chosen[d.Source]), int32(chosen[d.Target])
	}
	return t, nil
}

func uniform(t *network.Traffic, routers []network.Router, random *rand.Rand) {
	t.Demands = everyPair(len(routers), func(_, _ int) float64 {
		// The conversion forbids a fused multiply-add, which only some processors would use.
		return leastUniformRate + float64((greatestUniformRate-leastUniformRate)*random.Float64())
	})
}

// gravity makes a demand the product of what its source sends and what its target receives, both
// exponentially distributed. Its mean rate is that of uniform, so the two offer the same volume.
func gravity(t *network.Traffic, routers []network.Router, random *rand.Rand) {
	// A draw can be exactly 0, and a rate must not be.
	const leastMass = 1e-9
	sends, receives := make([]float64, len(routers)), make([]float64, len(routers))
	for i := range routers {
		sends[i], receives[i] = max(random.ExpFloat64(), leastMass), max(random.ExpFloat64(), leastMass)
	}
	t.Demands = everyPair(len(routers), func(source, target int) float64 {
		return sends[source] * receives[target]
	})
	scaleToMean(t)
}

// hotspot is Fortz and Thorup's model. A demand is the product of uniform draws for its source, its
// target and the pair, and falls with distance as in [network.Closeness]. Its mean rate is that of uniform.
func hotspot(t *network.Traffic, routers []network.Router, random *rand.Rand) {
	// A draw can be exactly 0, and a rate must not be.
	draw := func() float64 { return 1 - random.Float64() }
	sends, receives := make([]float64, len(routers)), make([]float64, len(routers))
	for i := range routers {
		sends[i], receives[i] = draw(), draw()
	}
	widest := 0.0
	if slices.ContainsFunc(routers, func(r network.Router) bool { return !r.Placed }) {
		t.Notef("not every router has a position, so hot-spot demands do not fall with distance")
	} else if widest = widestDistance(routers); !cell.Positive(widest) {
		t.Notef("the routers' positions give no distances, so hot-spot demands do not fall with distance")
	}
	t.Demands = everyPair(len(routers), func(source, target int) float64 {
		rate := sends[source] * receives[target] * draw()
		if cell.Positive(widest) {
			rate *= network.Closeness(network.Distance(&routers[source], &routers[target]) / widest)
		}
		return rate
	})
	scaleToMean(t)
}

func widestDistance(routers []network.Router) float64 {
	widest := 0.0
	for a := range routers {
		for b := range a {
			widest = max(widest, network.Distance(&routers[a], &routers[b]))
		}
	}
	return widest
}

func scaleToMean(t *network.Traffic) {
	const meanRate = (leastUniformRate + greatestUniformRate) / 2.0
	factor := meanRate * float64(len(t.Demands)) / t.Total()
	for i := range t.Demands {
		t.Demands[i].Rate *= factor
	}
}

func everyPair(routers int, rate func(source, target int) float64) []network.Demand {
	demands := make([]network.Demand, 0, routers*(routers-1))
	for source := range routers {
		for target := range routers {
			if source != target {
				demands = append(demands, network.Demand{Source: int32(source), Target: int32(target), Rate: rate(source, target)})
			}
		}
	}
	return demands
}
