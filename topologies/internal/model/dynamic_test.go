package model

import (
	"math"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

func TestTheDynamicModelInterpolates(t *testing.T) {
	steps := check.Must(Traffic("dynamic:steps=9,period=4", builtin.Network("nsfnet"), 1)).Steps
	for i, d := range steps[5].Demands {
		check.Equal(t, d.Rate, math.Round(0.75*steps[4].Demands[i].Rate+0.25*steps[8].Demands[i].Rate))
	}
	draft := check.Must(Traffic("dynamic:1,paper=draft", builtin.Network("nsfnet"), 1)).Demands
	if len(steps) != 9 || slices.ContainsFunc(steps[4].Demands, func(d network.Demand) bool { return d.Rate < 10 || d.Rate > 100 }) ||
		slices.ContainsFunc(draft, func(d network.Demand) bool { return d.Rate > 5 }) {
		t.Errorf("got %v and %v", steps[4], draft)
	}
}
