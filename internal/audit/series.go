package audit

import "github.com/spillway-te/spillway/internal/audit/eventlog"

// Series is the account of a series whose steps come by the clock, from its first such step until
// its last has had its time.
type Series struct {
	Seconds float64 `json:"seconds"`
	// MeanPeak weighs each peak by how long it lasted.
	MeanPeak float64 `json:"mean_peak"`
	// OverloadedSeconds is how long some link carried more than its capacity.
	OverloadedSeconds float64 `json:"overloaded_seconds"`
}

func (a *Auditor) observeSeries(e *eventlog.Event) {
	if a.clocked = e.State == eventlog.SeriesBegins; a.clocked {
		a.report.Series = &Series{MeanPeak: a.Peak()}
	}
}

// passTime accounts for the state that has lasted since the last event.
func (a *Auditor) passTime(now float64) {
	span := round(now - a.now)
	if span <= 0 {
		return
	}
	if a.accountForRecovery(span); a.clocked {
		s := a.report.Series
		peak := a.Peak()
		s.Seconds = round(s.Seconds + span)
		if s.MeanPeak += (peak - s.MeanPeak) * span / s.Seconds; peak > 1+1e-9 {
			s.OverloadedSeconds = round(s.OverloadedSeconds + span)
		}
	}
}
