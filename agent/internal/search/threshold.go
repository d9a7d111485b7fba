package search

import (
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
)

// Threshold is the utilization above which a link is congested.
func Threshold(settings *machine.Settings, view *lsdb.View) float64 {
	switch {
	case settings.Adaptive:
		total := 0.0
		for _, utilization := range view.Utilization {
			total += utilization
		}
		return (1 + min(total/float64(max(len(view.Utilization), 1)), 1)) / 2
	case settings.Threshold == 0:
		return scoring.AutoThreshold * view.Peak
	}
	return settings.Threshold
}

// Reaches lets a link that is exactly at the threshold count as congested, whatever the rounding.
func Reaches(utilization, threshold float64) bool { return utilization >= threshold-1e-9 }
