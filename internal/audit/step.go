package audit

import (
	"fmt"
	"math"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/topologies"
)

// Step is the account of one matrix of changing traffic.
type Step struct {
	// Time is the matrix's own, from its file or model.
	Time float64 `json:"time"`
	// ShortestPath is the peak that shortest paths would have, with any LSPs where they are.
	ShortestPath float64 `json:"shortest_path"`
	// Utilization is the peak when the step ended, and Best the lowest during it.
	Utilization float64 `json:"utilization"`
	Best        float64 `json:"best"`
	Moves       int     `json:"moves"`
	// Stretch is the mean, weighted by traffic.
	Stretch float64 `json:"stretch"`
	// Undelivered is the traffic that was lost in loops or black holes when the step ended.
	Undelivered float64 `json:"undelivered,omitempty"`
}

func (a *Auditor) matrix() []topologies.Demand {
	if steps := a.input.Traffic.Steps; len(steps) > 0 {
		return steps[a.step].Demands
	}
	return a.input.Traffic.Demands
}

func (a *Auditor) observeStep(e *eventlog.Event) {
	if e.Step != a.step+1 || e.Step >= len(a.input.Traffic.Steps) {
		a.unknown = fmt.Errorf("step %d does not follow step %d of %d", e.Step, a.step, len(a.input.Traffic.Steps))
		return
	}
	a.endStep()
	a.step, a.rebalancing = e.Step, false
	a.changeTraffic(e)
	a.refreshAll()
	a.report.Best, a.approach = math.Inf(1), approach{offeredAt: a.now}
}

func (a *Auditor) endStep() {
	a.measurePaths(nil)
	a.report.Steps = append(a.report.Steps, Step{
		Time: a.input.Traffic.Steps[a.step].Time, ShortestPath: a.ShortestPathPeak(), Utilization: a.Peak(), Best: a.best(),
		Moves: a.report.Moves - a.movesBefore, Stretch: a.report.Stretch.Mean, Undelivered: a.report.Undelivered.Traffic,
	})
	a.movesBefore = a.report.Moves
}

// changeTraffic leaves a group steady if none of its routers has other traffic than before.
func (a *Auditor) changeTraffic(e *eventlog.Event) {
	unchanged, touched := map[string]bool{}, map[*group]bool{}
	for _, name := range e.Unchanged {
		unchanged[name] = true
	}
	for router, g := range a.groupOf {
		touched[g] = touched[g] || !unchanged[a.names[router]]
	}
	for g, isTouched := range touched {
		if !isTouched && g.traffic == a.traffic {
			g.traffic = e.Traffic
		}
	}
	a.traffic = e.Traffic
	a.setTraffic()
}
