package main

import (
	"fmt"
	"strconv"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/audit"
)

// summarizeResult gives the figures by which a run is judged.
func summarizeResult(p *page, r emulation.Result, detail int) {
	if r.Unroutable.Demands > 0 {
		p.field("Unroutable", "%s, %s in all", counted(r.Unroutable.Demands, "demand"), amount(r.Unroutable.Traffic, r.Unit))
	}
	if r.Undelivered.Demands > 0 {
		p.field("Undelivered", "%s, %s, in loops or black holes", counted(r.Undelivered.Demands, "demand"), amount(r.Undelivered.Traffic, r.Unit))
	}
	switch {
	case r.LSPs != nil:
		summarizeBlocking(p, r)
	case r.Steps != nil:
		summarizeSteps(p, r)
	default:
		summarizePeak(p, r, detail)
	}
}

func summarizeBlocking(p *page, r emulation.Result) {
	l := r.LSPs
	p.field("Peak", "%s at most, %s at the end (1 is a full link)", utilization(l.Peak), utilization(r.Utilization.Final))
	p.field("Requests", "%d, for %s; admission %v", l.Requested, amount(l.RequestedBandwidth, r.Unit), r.Settings["admission"])
	p.field("Blocked", "%d (%.1f%%), for %s", l.Blocked, 100*float64(l.Blocked)/float64(max(l.Requested, 1)), amount(l.BlockedBandwidth, r.Unit))
	if l.Broken+l.Down > 0 {
		p.field("Broken", "%d by failures, %d restored, %d down at the end", l.Broken, l.Restored, l.Down)
	}
}

func meanStep(steps []emulation.Step) (mean emulation.Step) {
	for _, step := range steps {
		mean.ShortestPath += step.ShortestPath / float64(len(steps))
		mean.Utilization += step.Utilization / float64(len(steps))
		mean.Stretch += step.Stretch / float64(len(steps))
	}
	return mean
}

func summarizeSteps(p *page, r emulation.Result) {
	var worst emulation.Step
	for _, step := range r.Steps {
		worst.ShortestPath, worst.Utilization = max(worst.ShortestPath, step.ShortestPath), max(worst.Utilization, step.Utilization)
	}
	mean := meanStep(r.Steps)
	p.field("Worst peak", "%s; %s on shortest paths (1 is a full link)", utilization(worst.Utilization), utilization(worst.ShortestPath))
	p.field("Mean peak", "%s over %s; %s on shortest paths", utilization(mean.Utilization), counted(len(r.Steps), "step"), utilization(mean.ShortestPath))
	if s := r.Series; s != nil {
		p.field("Over time", "%s on average for %.3f s; overloaded for %.3f s", utilization(s.MeanPeak), s.Seconds, s.OverloadedSeconds)
	}
}

func summarizePeak(p *page, r emulation.Result, detail int) {
	u := r.Utilization
	if utilization(u.Initial) != utilization(u.ShortestPath) && detail > 0 {
		p.field("Before faults", "the peak was %s on shortest paths", utilization(u.Initial))
	}
	aside := " (1 is a full link)"
	if utilization(u.Best) != utilization(u.Final) {
		aside = ", " + utilization(u.Best) + " at best"
	}
	p.field("Peak", "%s on shortest paths, %s at the end%s", utilization(u.ShortestPath), utilization(u.Final), aside)
	if u.LowerBound > 0 && u.Final >= u.LowerBound*(1-1e-9) {
		p.field("Lower bound", "%s for any routing; the end is %.1f%% above it", utilization(u.LowerBound), max(100*(u.Final/u.LowerBound-1), 0))
	} else {
		p.field("Lower bound", "%s for any routing that delivers everything", utilization(u.LowerBound))
	}
	oneHop := fmt.Sprint(r.Settings["paths"]) == "1" && r.Settings["algorithm"] == "descent"
	if oneHop && u.LowerBound > 0 && u.Final > 1.02*u.LowerBound && r.Outcome == emulation.Converged && detail > 0 {
		p.field("", "one next hop an entry may be what holds it there; try --paths 4")
	}
}

// summarizePromises spends words only on the promises that were not kept.
func summarizePromises(p *page, r emulation.Result, detail int) {
	numbers := map[string][]string{}
	var broken []emulation.Promise
	var whyUnchecked string
	for _, promise := range r.Promises {
		numbers[promise.Verdict] = append(numbers[promise.Verdict], strconv.Itoa(promise.Number))
		switch promise.Verdict {
		case audit.Broken:
			broken = append(broken, promise)
		case audit.NotChecked:
			whyUnchecked = promise.Why
		}
	}
	kept, unchecked := numbers[audit.Kept], numbers[audit.NotChecked]
	switch {
	case broken == nil && unchecked == nil:
		// Under plain convergence, the first promise excuses a reroute that closes a loop just after a failure.
		meaning := ", and no reroute made a loop"
		if r.Loops.ByReroute > 0 {
			meaning = ""
		}
		p.field("Promises", "all %d that apply were kept%s", len(kept), meaning)
	case kept != nil && detail > 0:
		p.field("Promises", "kept: %s", listed(kept))
	}
	if unchecked != nil {
		p.excerpt("Not checked", "%s: %s", promisesNumbered(unchecked), whyUnchecked)
	}
	told := broken[:min(max(detail, 1), len(broken))]
	for _, promise := range told {
		p.field("BROKEN", "%d. %s (%s)", promise.Number, promise.Text, counted(promise.Violations, "time"))
		tellViolations(p, r, promise, 1)
	}
	if len(told) < len(broken) {
		p.field("BROKEN", "%s too; --json says how", promisesNumbered(numbers[audit.Broken][len(told):]))
	}
}

func promisesNumbered(numbers []string) string {
	if len(numbers) == 1 {
		return "promise " + numbers[0]
	}
	return "promises " + listed(numbers)
}

// listPromises gives every verdict, for an audit.
func listPromises(p *page, r emulation.Result) {
	p.line("")
	for _, promise := range r.Promises {
		verdict, aside := promise.Verdict, ""
		if promise.Violations > 0 {
			verdict, aside = "BROKEN", " ("+counted(promise.Violations, "time")+")"
		} else if promise.Why != "" {
			aside = " (" + promise.Why + ")"
		}
		p.field(verdict, "%d. %s%s", promise.Number, promise.Text, aside)
		tellViolations(p, r, promise, 3)
	}
}

func tellViolations(p *page, r emulation.Result, promise emulation.Promise, most int) {
	for _, violation := range r.Violations {
		if violation.Promise == promise.Number && most > 0 {
			most--
			p.excerpt("", "at %.3f s: %s", violation.Time, violation.What)
		}
	}
}
