package model

import (
	"math"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

func TestThePoissonModelOffersItsLoad(t *testing.T) {
	requests := check.Must(LSPs("poisson:count=20000,load=40,bandwidth=10-19", builtin.Network("standin15"), 1)).Requests
	var held, bandwidth float64
	for _, r := range requests {
		held, bandwidth = held+r.Duration, bandwidth+r.Bandwidth/20000
	}
	if load := held / requests[len(requests)-1].Time; math.Abs(load-40) > 1 || math.Abs(bandwidth-14.5) > 0.1 {
		t.Errorf("the load is %v and the mean bandwidth %v", load, bandwidth)
	}
	for _, spec := range []string{"poisson:count=1.5", "poisson:lode=3", "poisson:bandwidth=9-2", "poisson:pairs=1>99", "poisson:pairs=1>1", "poisson:pairs=999"} {
		if _, err := LSPs(spec, builtin.Network("standin15"), 1); err == nil {
			t.Errorf("%s was accepted", spec)
		}
	}
}
