package provision

import (
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func TestPeakLeavesOutTrafficWithNoPath(t *testing.T) {
	traffic := &topologies.Traffic{Demands: []topologies.Demand{
		{Source: 0, Target: 2, Rate: 30}, {Source: 1, Target: 2, Rate: 40}, {Source: 2, Target: 0, Rate: 500}, {Source: 0, Target: 3, Rate: 500},
	}}
	if got := ShortestPathPeak(fixture.Sketch("A-B B>C D"), traffic); got != 0.7 {
		t.Errorf("peak is %v, want 0.7", got)
	}
}

func TestWeightsTieAsOnPaper(t *testing.T) {
	for _, w := range [][3]float64{{0.1, 0.2, 0.3}, {1. / 3, 1. / 3, 2. / 3}, {2. / 3, 2. / 3, 4. / 3}, {1. / 622, 1. / 155, 777. / 96410}} {
		// Rounding would favour one path, whichever of them has the lower neighbour.
		for _, sketch := range []string{"A B C A>B B>C A>C", "A C B A>B B>C A>C"} {
			network := fixture.Sketch(sketch)
			network.Links[0].Weight, network.Links[1].Weight, network.Links[2].Weight = w[0], w[1], w[2]
			if got := ShortestTables(network)[0][network.Links[2].To]; got != 1 {
				t.Errorf("%v in %s: A reaches C by router %d, and not by the lower neighbour", w, sketch, got)
			}
		}
	}
}

func TestWeightsThatCannotBeToldApartAreRefused(t *testing.T) {
	for heaviest, refused := range map[float64]bool{1e13: false, 1e14: true} {
		network := fixture.Sketch("A>B B>C")
		network.Links[1].Weight = heaviest
		if err := CheckWeights(network, func(notes ...string) { t.Error(notes) }); (err != nil) != refused {
			t.Errorf("1 beside %g: %v", heaviest, err)
		}
	}
}
