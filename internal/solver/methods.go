package solver

import (
	"context"
	"fmt"
	"math"

	"github.com/spillway-te/spillway/internal/solver/bound"
	"github.com/spillway-te/spillway/internal/solver/hlbrp"
	"github.com/spillway-te/spillway/internal/solver/ospf"
	"github.com/spillway-te/spillway/topologies"
)

// Weight is one direction of a link.
type Weight struct {
	Source string  `json:"source"`
	Target string  `json:"target"`
	Weight float64 `json:"weight"`
}

// Path is a demand and its explicit route.
type Path struct {
	Source    string   `json:"source"`
	Target    string   `json:"target"`
	Bandwidth float64  `json:"bandwidth"`
	MaxHops   int      `json:"max_hops,omitempty"`
	Path      []string `json:"path,omitempty"`
}

// Infeasible is a demand that was not routed.
type Infeasible struct {
	Path
	Why string `json:"why"`
}

// NewProblem takes requests in place of traffic if there are any. Their times play no part.
func NewProblem(network *topologies.Network, traffic *topologies.Traffic, lsps *topologies.LSPs) *Problem {
	if lsps == nil {
		return &Problem{Network: network, Traffic: &topologies.Traffic{Name: traffic.Name, Demands: traffic.Demands}}
	}
	p := &Problem{Network: network, Traffic: &topologies.Traffic{Name: lsps.Name}, Requests: lsps.Requests}
	index := map[[2]int32]int{}
	for _, r := range lsps.Requests {
		i, known := index[[2]int32{r.Source, r.Target}]
		if !known {
			i, index[[2]int32{r.Source, r.Target}] = len(index), len(index)
			p.Traffic.Demands = append(p.Traffic.Demands, topologies.Demand{Source: r.Source, Target: r.Target})
		}
		p.Traffic.Demands[i].Rate += r.Bandwidth
	}
	p.Traffic = p.Traffic.Scaled(1)
	return p
}

func (p *Problem) setWeights(ctx context.Context, o Options, s *Solution) {
	var weights []float64
	switch o.Method {
	case "ecmp":
	case "invcap":
		weights = ospf.InvCap(p.Network)
	default:
		weights, s.Steps = ospf.Search(ctx, p.Network, p.Traffic, ospf.Options{
			Method: o.Method, Seed: o.Seed, Generations: o.Steps,
			Progress: func(generation int, cost, peak float64) {
				o.Progress(fmt.Sprintf("Φ* %.4f, peak %.4f, at generation %d", cost, peak, generation))
			},
		})
	}
	s.Loads, s.Weights = ospf.Loads(p.Network, p.Traffic, weights), []Weight{}
	for id, link := range p.Network.Links {
		if weights != nil && weights[id] != link.Weight {
			link.Weight = weights[id]
			s.Changes++
		}
		s.Weights = append(s.Weights, Weight{p.Network.Routers[link.From].Name, p.Network.Routers[link.To].Name, link.Weight})
	}
}

func (p *Problem) routeExplicitly(ctx context.Context, o Options, s *Solution) {
	var demands []hlbrp.Demand
	for _, r := range p.Requests {
		demands = append(demands, hlbrp.Demand{Source: r.Source, Target: r.Target, Bandwidth: r.Bandwidth, MaxHops: r.MaxHops})
	}
	if p.Requests == nil {
		for _, d := range p.Traffic.Demands {
			demands = append(demands, hlbrp.Demand{Source: d.Source, Target: d.Target, Bandwidth: d.Rate})
		}
	}
	r := hlbrp.Solve(ctx, p.Network, demands, hlbrp.Options{W1: o.W1, W2: o.W2, Iterations: o.Steps, Progress: func(iteration int, objective, bound float64) {
		o.Progress(fmt.Sprintf("objective %.6g, bound %.6g, at iteration %d", objective, bound, iteration))
	}})
	s.Loads, s.Steps, s.Cost = r.Loads, r.Iterations, Figure{Final: &r.Objective, LowerBound: r.Bound}
	if !math.IsInf(r.Gap, 0) {
		s.Cost.Gap = &r.Gap
	}
	describe := func(i int) Path {
		path := Path{Source: p.Network.Routers[demands[i].Source].Name, Target: p.Network.Routers[demands[i].Target].Name, Bandwidth: demands[i].Bandwidth, MaxHops: demands[i].MaxHops}
		for _, router := range r.Paths[i] {
			path.Path = append(path.Path, p.Network.Routers[router].Name)
		}
		return path
	}
	var carried []topologies.Request
	s.Paths, s.Infeasible = []Path{}, []Infeasible{}
	for i, d := range demands {
		if r.Paths[i] != nil {
			s.Paths = append(s.Paths, describe(i))
			carried = append(carried, topologies.Request{Source: d.Source, Target: d.Target, Bandwidth: d.Bandwidth})
		}
	}
	for _, infeasible := range r.Infeasible {
		s.Infeasible = append(s.Infeasible, Infeasible{describe(infeasible.Demand), infeasible.Why})
	}
	routed := NewProblem(p.Network, nil, &topologies.LSPs{Requests: carried})
	if s.Changes, s.Stretch = len(s.Paths), routed.Stretch(s.Loads); !o.SkipBounds {
		s.Utilization.LowerBound = bound.Peak(ctx, p.Network, routed.Traffic)
	}
	if peakTerm := o.W1 * r.Peak; o.W2 > 0 && peakTerm < 0.5*r.Objective {
		s.Notes = append(s.Notes, fmt.Sprintf("the peak is only %.2g%% of the objective, and the paths' cost the rest; --w2 0 seeks the least peak", 100*peakTerm/r.Objective))
	}
	if len(s.Infeasible) > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("%d of %d demands are infeasible, and are in no figure", len(s.Infeasible), len(demands)))
	}
}
