package model

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

const driftModel = "drift"

// IsDrift reports whether spec names the model that makes a series of one matrix.
func IsDrift(spec string) bool { return nameOf(spec) == driftModel }

// Drift returns a series that starts with the given demands. At each step, every one grows or
// shrinks at random by the same share.
func Drift(spec string, first []network.Demand, seed uint64) (*network.Traffic, error) {
	o := parseOptions(spec, "steps", "change")
	steps := o.count("steps", 100, maxSeriesDemands/max(len(first), 200))
	digits, isPercent := strings.CutSuffix(cmp.Or(o.values["change"], "0.1%"), "%")
	change, err := strconv.ParseFloat(digits, 64)
	if isPercent {
		change /= 100
	}
	if inRange := change > 0 && change <= 0.5; err != nil || !inRange {
		o.fail("change %s is not a share above 0 and at most 50%%, such as 0.1%%", phrase.Quote(o.values["change"]))
	}
	if o.err != nil {
		return nil, o.err
	}
	if err := roomFor(spec, memory.Demands(steps*len(first)), "take fewer steps, or a smaller network"); err != nil {
		return nil, err
	}
	random, t := rand.New(rand.NewPCG(seed, stream+2)), &network.Traffic{Name: spec, Demands: first, Steps: []network.Step{{Demands: first}}}
	for step := 1; step < steps; step++ {
		demands := slices.Clone(t.Steps[step-1].Demands)
		for i := range demands {
			// A rate must stay above zero, however long it shrinks.
			demands[i].Rate = max(demands[i].Rate*[2]float64{1 - change, 1 + change}[random.IntN(2)], math.SmallestNonzeroFloat64)
		}
		t.Steps = append(t.Steps, network.Step{Time: float64(step), Demands: demands})
	}
	return t, nil
}
