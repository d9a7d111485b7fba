package model

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

const (
	dynamicModel = "dynamic"
	// maxSeriesDemands keeps a generated series to about 3 GB.
	maxSeriesDemands = 200_000_000
)

// generateDynamic is the RSNE paper's changing traffic: a random matrix every period steps, and
// rounded linear interpolations between them. In the final paper each random matrix has its own
// maximum from 10 to 100 and entries from 10 to that; in the draft, entries are from 0 to 5.
func generateDynamic(spec string, routers int, seed uint64) (*network.Traffic, error) {
	o := parseOptions(spec, "steps", "period", "paper")
	steps := o.count("steps", 100, maxSeriesDemands/max(routers*routers, 200))
	period, paper := o.count("period", 20, math.MaxInt32), o.values["paper"]
	if paper != "" && paper != "final" && paper != "draft" {
		o.fail("paper %s is neither final nor draft", phrase.Quote(paper))
	}
	if o.err != nil {
		return nil, o.err
	}
	// The two random matrices that a step lies between count too.
	if err := roomFor(spec, memory.Demands((steps+2)*routers*routers), "take fewer steps, or a smaller network"); err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(seed, stream))
	draw := func() []network.Demand {
		least, most := 0, 5
		if paper != "draft" {
			least, most = leastUniformRate, leastUniformRate+random.IntN(greatestUniformRate-leastUniformRate+1)
		}
		return everyPair(routers, func(_, _ int) float64 { return float64(least + random.IntN(most-least+1)) })
	}
	t := &network.Traffic{Name: spec}
	var from, to []network.Demand = nil, draw()
	for step := range steps {
		h := step % period
		if h == 0 {
			from, to = to, draw()
		}
		demands := slices.Clone(from)
		for i := range demands {
			demands[i].Rate = math.Round((float64(period-h)*from[i].Rate + float64(h)*to[i].Rate) / float64(period))
		}
		t.Steps = append(t.Steps, network.Step{Time: float64(step), Demands: slices.DeleteFunc(demands, func(d network.Demand) bool { return d.Rate == 0 })})
	}
	t.Demands = t.Steps[0].Demands
	return t, nil
}
