package provision

import (
	"testing"

	"github.com/spillway-te/spillway/internal/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func TestDecimalWeightsTieAsOnPaper(t *testing.T) {
	network := fixture.Sketch("A>B B>C A>C")
	network.Links[0].Weight, network.Links[1].Weight, network.Links[2].Weight = 0.1, 0.2, 0.3
	if got := ShortestTables(network)[0][2]; got != 1 {
		t.Errorf("A reaches C by router %d, but 0.1 + 0.2 ties with 0.3 and B is the lower neighbour", got)
	}
}

func TestPeakLeavesOutTrafficWithNoPath(t *testing.T) {
	traffic := &topologies.Traffic{Demands: []topologies.Demand{
		{Source: 0, Target: 2, Rate: 30}, {Source: 1, Target: 2, Rate: 40}, {Source: 2, Target: 0, Rate: 500}, {Source: 0, Target: 3, Rate: 500},
	}}
	if got := ShortestPathPeak(fixture.Sketch("A-B B>C D"), traffic); got != 0.7 {
		t.Errorf("peak is %v, want 0.7", got)
	}
}
