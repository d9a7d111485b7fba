package story

import (
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/page/figure"
)

// Figures gathers what a run's figures for a paper show. It observes each event after its Recorder has.
type Figures struct {
	story *Recorder
	// byTime has every change of the peak, and bySteps the end of each step of a series.
	byTime, bySteps figure.Chart
	// paced is true if the steps come by the run's clock.
	paced     bool
	changedAt float64
	// now is each link's utilization, and shortest the same on shortest paths, for the present links and traffic.
	now, shortest []float64
	// before and after are those two at the moment that the maps show, which the caption names.
	before, after []float64
	caption       string
}

// NewFigures follows a story from its beginning.
func NewFigures(story *Recorder) *Figures { return &Figures{story: story} }

// Observe takes an event that the story has just seen.
func (f *Figures) Observe(e *eventlog.Event, auditor *audit.Auditor) {
	r := f.story
	f.paced = f.paced || e.Type == eventlog.Series
	if kindOf(e) == "" {
		return
	}
	if r.clock != nil && f.now != nil && (e.Type == eventlog.Step || e.Type == eventlog.End) {
		f.endStep()
	}
	if f.now == nil || e.Relinks() || e.Traffic != 0 {
		f.shortest, f.changedAt = auditor.ShortestPathUtilizations(), e.Time
		for link := range f.shortest {
			if !auditor.Carries(link) {
				f.shortest[link] = down
			}
		}
	}
	// Only a series needs the links at every event: the one that ends a step has already changed them.
	if f.now == nil || r.clock != nil || r.run.LSPs || e.Type == eventlog.End {
		f.now = f.now[:0]
		for link := range r.network.Links {
			f.now = append(f.now, utilizationOf(link, auditor))
		}
	}
	if r.run.LSPs && r.fullest == len(r.frames)-1 {
		f.after, f.caption = slices.Clone(f.now), fmt.Sprintf("Reservations at %.3f s", e.Time)
	}
	f.byTime.Peak, f.byTime.Shortest = extend(f.byTime.Peak, e.Time, auditor.Peak()), extend(f.byTime.Shortest, e.Time, r.shortestPeak)
	if e.Type == eventlog.Fault {
		if f.byTime.Faults = append(f.byTime.Faults, e.Time); r.clock != nil {
			f.bySteps.Faults = append(f.bySteps.Faults, f.stepTime())
		}
	} else if e.Type == eventlog.LSP && e.State == "blocked" {
		f.byTime.Blocked = append(f.byTime.Blocked, e.Time)
	}
}

// extend drops a peak that lasted no time, between two changes at the same instant.
func extend(line []figure.Point, time, peak float64) []figure.Point {
	if n := len(line) - 1; n > 0 && line[n].Time == time {
		line = line[:n]
	}
	return append(line, figure.Point{Time: time, Peak: peak})
}

// stepTime is that of the step under way, or of the last once the run has ended.
func (f *Figures) stepTime() float64 {
	times := f.story.clock.Times
	return times[min(len(f.bySteps.Peak), len(times)-1)]
}

// endStep keeps the maps of the step in which shortest paths do worst. The first and the last step have different traffic, and do not compare.
func (f *Figures) endStep() {
	c, time := f.story.clock, f.stepTime()
	f.bySteps.Peak = append(f.bySteps.Peak, figure.Point{Time: time, Peak: peakOf(f.now)})
	f.bySteps.Shortest = append(f.bySteps.Shortest, figure.Point{Time: time, Peak: peakOf(f.shortest)})
	if !f.story.run.LSPs && (f.before == nil || peakOf(f.shortest) > peakOf(f.before)) {
		if f.before, f.after, f.caption = f.shortest, slices.Clone(f.now), fmt.Sprintf(", at %.4g %s", time, c.Unit); c.Unit == "" {
			f.caption = fmt.Sprintf(", at step %.0f", time)
		}
	}
}

func utilizationOf(link int, auditor *audit.Auditor) float64 {
	if !auditor.Carries(link) {
		return down
	}
	// Sums and differences of rates may leave an idle link a hair below zero.
	return max(auditor.Utilization(link), 0)
}

func peakOf(utilizations []float64) (peak float64) {
	for _, utilization := range utilizations {
		peak = max(peak, utilization)
	}
	return peak
}

// Draw returns the figures by name, or none if the log was empty. The bound is zero if unknown.
func (f *Figures) Draw(bound float64, virtualTime bool) map[string]figure.Figure {
	r := f.story
	if f.byTime.Peak == nil {
		return nil
	}
	names, links := r.outline()
	mapOf := func(heading string, shown, beside []float64) figure.Map {
		return figure.Map{
			Heading: fmt.Sprintf("%s: peak utilization %#.4g", heading, peakOf(shown)),
			Names:   names, Places: r.places(), Links: links, Utilization: shown, Beside: beside,
		}
	}
	chart := f.byTime
	if chart.Clock, chart.Held = "Time (s)", true; virtualTime {
		chart.Clock = "Virtual time (s)"
	}
	before, after, caption := f.before, f.after, f.caption
	switch {
	case r.run.LSPs:
		// Shortest paths are no yardstick for LSPs, which they may not fit.
		chart.Shortest = nil
		return map[string]figure.Figure{rundir.MapReserved: mapOf(caption, after, nil), rundir.PeakChart: chart}
	case before == nil:
		before, after = f.shortest, f.now
		if end := chart.Peak[len(chart.Peak)-1].Time; bound > 0 {
			// The bound is for the last traffic and topology only.
			chart.Bound = []figure.Point{{Time: f.changedAt, Peak: bound}, {Time: end, Peak: bound}}
		}
	case !f.paced:
		chart = f.bySteps
		chart.Clock = r.clock.label()
	}
	rerouted := "After rerouting"
	if r.frames[len(r.frames)-1].Moves == 0 {
		rerouted = "With no rerouting"
	}
	return map[string]figure.Figure{
		rundir.MapBefore: mapOf("Shortest paths"+caption, before, after), rundir.MapAfter: mapOf(rerouted+caption, after, before), rundir.PeakChart: chart,
	}
}
