package audit

// nearFinal is how far above the final peak counts as having got there.
const nearFinal = 1.01

// approach is how the peak fell after the last change of topology or traffic.
type approach struct {
	// offeredAt is when the run started, or its last step did.
	offeredAt float64
	// lows holds each peak that was lower than all before it.
	lows []low
}

type low struct{ time, peak float64 }

func (a *Auditor) followApproach(peak float64) {
	if n := len(a.lows); !a.input.LSPs && (n == 0 || peak < a.lows[n-1].peak) {
		a.lows = append(a.lows, low{a.now, peak})
	}
}

// secondsToNearFinal goes by the first time, since a detour may lift the peak again long after.
// It is nil if the final peak is not that of a routing, or the network never recovered.
func (a *Auditor) secondsToNearFinal() *float64 {
	since := a.offeredAt
	if n := len(a.report.Recoveries); n > 0 {
		since = max(since, a.report.Recoveries[n-1].Time)
	}
	for _, l := range a.lows {
		if l.peak <= nearFinal*a.report.Final && a.report.Undelivered.Demands == 0 {
			return new(round(max(l.time-since, 0)))
		}
	}
	return nil
}
