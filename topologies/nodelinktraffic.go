package topologies

import (
	"cmp"
	"encoding/json"
)

// nodeLinkDemand is an entry of TopoHub's graph.demands: {"source id": {"target id": rate}}.
type nodeLinkDemand struct {
	source, target string
	rate           float64
	line           int
}

// nodeLinkStep is an entry of graph.demand_steps, our own addition for traffic that changes.
type nodeLinkStep struct {
	time    float64
	demands []nodeLinkDemand
}

func (r *nodeLinkReader) number(what string, value json.Token) (float64, error) {
	written, err := r.text(value)
	if err != nil {
		return 0, err
	}
	return attribute{what, written, r.line}.parse(r.file, parseNonNegative)
}

func (r *nodeLinkReader) matrix(first json.Token, demands []nodeLinkDemand) ([]nodeLinkDemand, error) {
	err := r.each(`"demands"`, first, '{', func(source string, row json.Token) error {
		return r.each("a source's demands", row, '{', func(target string, value json.Token) error {
			rate, err := r.number("demand", value)
			demands = append(demands, nodeLinkDemand{source, target, rate, r.line})
			return err
		})
	})
	return demands, err
}

func (r *nodeLinkReader) step(_ string, first json.Token) error {
	var step nodeLinkStep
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

// addTraffic adds the file's demands to t, given the router for each node and the two units.
func (r *nodeLinkReader) addTraffic(t *Traffic, routerOf func(node int) (int, error), from, to string) error {
	find := func(key string, line int) (int32, error) {
		// A JSON key is a string even if the id is not.
		id := attributeID{text: key}
		if _, ok := r.graph.index[id]; !ok {
			id.literal = true
		}
		node, err := r.graph.find(id, line)
		if err != nil {
			return 0, err
		}
		router, err := routerOf(node)
		if err != nil {
			return 0, r.file.errorAt(line, "%w", err)
		}
		return int32(router), nil
	}
	add := func(t *Traffic, demands []nodeLinkDemand) error {
		for _, d := range demands {
			source, err := find(d.source, d.line)
			if err != nil {
				return err
			}
			target, err := find(d.target, d.line)
			if err != nil {
				return err
			}
			t.Demands = append(t.Demands, Demand{source, target, convertRate(d.rate, from, to)})
		}
		return nil
	}
	for _, step := range r.steps {
		matrix := Traffic{Demands: []Demand{}}
		if err := add(&matrix, step.demands); err != nil {
			return err
		}
		matrix.normalize()
		t.Steps = append(t.Steps, Step{Time: step.time, Demands: matrix.Demands})
	}
	if len(r.demands) == 0 && len(r.steps) > 0 {
		return add(t, r.steps[0].demands)
	}
	return add(t, r.demands)
}

// nodeLinkReadTraffic matches the file's nodes to n's routers by name.
func nodeLinkReadTraffic(file *text, n *Network, t *Traffic) (string, error) {
	r, err := nodeLinkParse(file)
	if err != nil {
		return "", err
	}
	if len(r.demands)+len(r.steps) == 0 {
		return "", file.errorAt(1, "this network has no graph.demands (give a traffic file or a traffic model)")
	}
	var own Network
	if err := r.graph.build(&own); err != nil {
		return "", err
	}
	own.renameDuplicates()
	routers := make(map[string]int, len(n.Routers))
	for i, router := range n.Routers {
		routers[router.Name] = i
	}
	_, fromKnown := unitExponents[own.Unit]
	_, toKnown := unitExponents[n.Unit]
	if own.Unit != n.Unit && (!fromKnown || !toKnown) {
		t.notef("took the demands, in %s, to be in the network's unit", cmp.Or(own.Unit, "no stated unit"))
	}
	return "", r.addTraffic(t, func(node int) (int, error) {
		if router, ok := routers[own.Routers[node].Name]; ok {
			return router, nil
		}
		return n.Find(own.Routers[node].Name)
	}, own.Unit, n.Unit)
}
