package topologies_test

import (
	"errors"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

func TestLoadPublishedFiles(t *testing.T) {
	fixture.NeedRepetita(t, "Abilene")
	for name, size := range map[string][2]int{
		"Abilene": {11, 28}, "Nsfnet": {13, 30}, "AttMpls": {25, 112}, "Geant2012": {40, 122},
		"synth50": {50, 276}, "Garr201001": {54, 136}, "rf3967": {79, 294}, "rf1755": {87, 322},
		"Deltacom": {113, 322}, "Cogentco": {197, 486}, "rf1239": {315, 1944},
	} {
		t.Run(name, func(t *testing.T) {
			spec := fixture.Shared(t, "data/repetita/"+name+".graph")
			n := check.Must(topologies.LoadNetwork(spec, 0))
			check.Equal(t, [2]int{len(n.Routers), len(n.Links)}, size)
			check.Equal(t, n.Components(), 1)
			traffic := check.Must(n.OwnTraffic())
			check.Equal(t, errors.Join(n.Validate(), traffic.Validate(n)), nil)
		})
	}
}

func TestMeasuredTimeSeries(t *testing.T) {
	for _, c := range []struct {
		network, traffic      string
		routers, links, steps int
	}{{"abilene/links.csv", "abilene/traffic.csv", 12, 30, 36}, {"sndlib/alpine.txt", "sndlib/alpine-day", 6, 14, 3}} {
		n := check.Must(topologies.LoadNetwork(fixture.Shared(t, "data/"+c.network), 0))
		steps := check.Must(topologies.LoadTraffic(fixture.Shared(t, "data/"+c.traffic), n, 0)).Steps
		check.Equal(t, []int{len(n.Routers), len(n.Links), len(steps)}, []int{c.routers, c.links, c.steps})
		check.Equal(t, steps[2].Time, 600)
	}
}
