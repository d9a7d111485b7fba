package topologies

import (
	"os"
	"testing"
)

func TestMeasuredTimeSeries(t *testing.T) {
	const data = "../../shared/data/"
	if _, err := os.Stat(data); err != nil {
		t.Skip("the reference data is not part of the project, and is absent")
	}
	for _, c := range []struct {
		network, traffic      string
		routers, links, steps int
	}{{"abilene/links.csv", "abilene/traffic.csv", 12, 30, 36}, {"sndlib/alpine.txt", "sndlib/alpine-day", 6, 14, 3}} {
		n := must(LoadNetwork(data+c.network, 0))
		steps := must(LoadTraffic(data+c.traffic, n, 0)).Steps
		wantEqual(t, []int{len(n.Routers), len(n.Links), len(steps)}, []int{c.routers, c.links, c.steps})
		wantEqual(t, steps[2].Time, 600)
	}
}
