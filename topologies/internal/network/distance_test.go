package network_test

import (
	"math"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/network"
)

func TestModelClosenessIsTheExponential(t *testing.T) {
	for step := range 101 {
		distance := float64(step) / 100
		if got, want := network.Closeness(distance), math.Exp(-distance/2); math.Abs(got-want) > 1e-10 {
			t.Errorf("modelCloseness(%v) = %v, want %v", distance, got, want)
		}
	}
}
