package nodelink

import (
	"cmp"
	"encoding/json"

	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// demand is an entry of TopoHub's graph.demands: {"source id": {"target id": rate}}.
type demand struct {
	source, target string
	rate           float64
	line           int
}

// step is an entry of graph.demand_steps, our own addition for traffic that changes.
type step struct {
	time    float64
	demands []demand
}

func (r *reader) number(what string, value json.Token) (float64, error) {
	written, err := r.text(value)
	if err != nil || cell.IsMissing(written) && what == "demand" {
		return 0, err
	}
	return attribute.Attribute{Name: what, Value: written, Line: r.line}.Parse(r.file, cell.ParseNonNegative)
}

func (r *reader) matrix(first json.Token, demands []demand) ([]demand, error) {
	err := r.each(`"demands"`, first, '{', func(source string, row json.Token) error {
		return r.each("a source's demands", row, '{', func(target string, value json.Token) error {
			rate, err := r.number("demand", value)
			demands = append(demands, demand{source, target, rate, r.line})
			return err
		})
	})
	return demands, err
}

func (r *reader) step(_ string, first json.Token) error {
	var step step
	err := r.each("a step", first, '{', func(key string, value json.Token) (err error) {
		switch key {
		case "time":
			step.time, err = r.number("time", value)
		case "demands":
			step.demands, err = r.matrix(value, step.demands)
		default:
			err = r.skip(value)
		}
		return err
	})
	if last := len(r.steps) - 1; err == nil && last >= 0 && step.time <= r.steps[last].time {
		return r.errorf("the step's time is not after that of the one before (list steps in order of time)")
	}
	r.steps = append(r.steps, step)
	return err
}

// demandUnit is that of the capacities, unless the user has named one and the graph has not.
func (r *reader) demandUnit(ofCapacities string) string {
	if _, isStated := r.graph.Attributes.First(heading.Unit); isStated {
		return ofCapacities
	}
	return cmp.Or(r.file.Options.DemandUnit(), ofCapacities)
}

// addTraffic adds the file's demands to t, given the router for each node and the two units.
func (r *reader) addTraffic(t *network.Traffic, routerOf func(node int) (int, error), from, to string) error {
	find := func(key string, line int) (int32, error) {
		// A JSON key is a string even if the id is not.
		id := attribute.ID{Text: key}
		if _, ok := r.graph.Index[id]; !ok {
			id = idOf(key, true)
		}
		node, err := r.graph.Find(id, line)
		if err != nil {
			return 0, err
		}
		router, err := routerOf(node)
		if err != nil {
			return 0, r.file.ErrorAt(line, "%w", err)
		}
		return int32(router), nil
	}
	add := func(t *network.Traffic, demands []demand) error {
		for _, d := range demands {
			source, err := find(d.source, d.line)
			if err != nil {
				return err
			}
			target, err := find(d.target, d.line)
			if err != nil {
				return err
			}
			t.Demands = append(t.Demands, network.Demand{Source: source, Target: target, Rate: cell.ConvertRate(d.rate, from, to)})
		}
		return nil
	}
	for _, step := range r.steps {
		matrix := network.Traffic{Demands: []network.Demand{}}
		if err := add(&matrix, step.demands); err != nil {
			return err
		}
		matrix.Normalize()
		t.Steps = append(t.Steps, network.Step{Time: step.time, Demands: matrix.Demands})
	}
	if len(r.demands) == 0 && len(r.steps) > 0 {
		return add(t, r.steps[0].demands)
	}
	return add(t, r.demands)
}

// ReadTraffic matches the file's nodes to n's routers by name.
func ReadTraffic(file *input.File, n *network.Network, t *network.Traffic) (string, error) {
	r, err := parse(file)
	if err != nil {
		return "", err
	}
	if len(r.demands)+len(r.steps) == 0 {
		return "", file.ErrorAt(1, "this network has no graph.demands (give a traffic file or a traffic model)")
	}
	var own network.Network
	r.resolveEnds(&own)
	if err := r.graph.Build(&own); err != nil {
		return "", err
	}
	own.RenameDuplicates()
	own.Unit = r.demandUnit(own.Unit)
	routers := make(map[string]int, len(n.Routers))
	for i, router := range n.Routers {
		routers[router.Name] = i
	}
	if own.Unit != n.Unit && (!cell.IsRateUnit(own.Unit) || !cell.IsRateUnit(n.Unit)) {
		t.Notef("took the demands, in %s, to be in the network's unit", cmp.Or(own.Unit, "no stated unit"))
	}
	return "", r.addTraffic(t, func(node int) (int, error) {
		if router, ok := routers[own.Routers[node].Name]; ok {
			return router, nil
		}
		return n.Find(own.Routers[node].Name)
	}, own.Unit, n.Unit)
}
