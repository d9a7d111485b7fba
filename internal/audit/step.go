package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/eventlog"
	"github.com/spillway-te/spillway/topologies"
)

// Step is the account of one matrix of changing traffic.
type Step struct {
	// Time is the matrix's own, from its file or model.
	Time float64 `json:"time"`
	// ShortestPath is the peak that shortest paths would have.
	ShortestPath float64 `json:"shortest_path"`
	// Utilization is the peak when the step ended, and Best the lowest during it.
	Utilization float64 `json:"utilization"`
	Best        float64 `json:"best"`
	Moves       int     `json:"moves"`
	// Stretch is the mean, weighted by traffic.
	Stretch float64 `json:"stretch"`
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
	a.step, a.traffic = e.Step, e.Traffic
	a.setTraffic()
	a.refreshAll()
	a.report.Best = math.Inf(1)
}

func (a *Auditor) endStep() {
	a.measurePaths()
	a.report.Steps = append(a.report.Steps, Step{
		Time: a.input.Traffic.Steps[a.step].Time, ShortestPath: a.shortestPathPeak(), Utilization: a.Peak(), Best: min(a.report.Best, a.Peak()),
		Moves: a.report.Moves - a.movesBefore, Stretch: a.report.Stretch.Mean,
	})
	a.movesBefore = a.report.Moves
}

// shortestPathPeak routes the present traffic over the working links, with ties to the first neighbour.
func (a *Auditor) shortestPathPeak() (peak float64) {
	loads, order := make([]float64, len(a.links)), make([]int, len(a.names))
	for destination, distance := range a.distances() {
		next, carried := slices.Repeat([]int{none}, len(order)), slices.Clone(a.demand[destination])
		for id, l := range a.links {
			if a.works(int32(id)) && distance[l.To]+l.Weight <= distance[l.From]*(1+1e-12) && distance[l.To] < distance[l.From] &&
				(next[l.From] == none || l.To < a.links[next[l.From]].To) {
				next[l.From] = id
			}
		}
		for router := range order {
			order[router] = router
		}
		slices.SortFunc(order, func(x, y int) int { return cmp.Compare(distance[y], distance[x]) })
		for _, router := range order {
			if link := next[router]; link != none {
				loads[link] += carried[router]
				carried[a.links[link].To] += carried[router]
				peak = max(peak, loads[link]/a.links[link].Capacity)
			}
		}
	}
	return peak
}
