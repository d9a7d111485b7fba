package audit

import "github.com/spillway-te/spillway/internal/audit/eventlog"

// Views says how stale the routers' views were when they searched, on average over the rounds.
type Views struct {
	Rounds int `json:"rounds"`
	// LagSeconds is the time from a call until flooding had brought its view to all who were asked.
	LagSeconds float64 `json:"lag_seconds"`
	// LoadError is the widest gap between a link's flooded and true utilization.
	LoadError float64 `json:"load_error"`
	// Outdated is the share of answers that rested on another view than the call's.
	Outdated float64 `json:"outdated"`
}

func (v *Views) observe(e *eventlog.Event) {
	v.Rounds++
	average := func(mean *float64, value float64) { *mean += (value - *mean) / float64(v.Rounds) }
	average(&v.LagSeconds, e.Lag)
	average(&v.LoadError, e.LoadError)
	average(&v.Outdated, float64(e.Outdated)/float64(max(e.Answers, 1)))
}
