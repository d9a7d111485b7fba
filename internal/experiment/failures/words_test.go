package failures

import "testing"

func TestPercentTellsAFullLinkFromItsNeighbours(t *testing.T) {
	for utilization, want := range map[float64]string{0: "0.0%", 0.00012: "0.012%", 0.5: "50.0%", 0.9998: "99.98%", 1: "100.0%", 1.00003: "100.003%"} {
		equal(t, "the percentage", percent(utilization), want)
	}
}
