package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/run/provision"
)

// shownViolations keeps the summary short. The result has more.
const shownViolations = 3

var outcomes = map[emulation.Outcome]string{
	emulation.Converged:   "Converged",
	emulation.MoveLimit:   "Stopped at the move limit",
	emulation.Timeout:     "Timed out",
	emulation.Interrupted: "Interrupted",
}

func summarize(p *page, r emulation.Result) {
	s := r.Settings
	p.line("%v: %s, %s; algorithm %v, token %v, transport %v",
		s["network"], counted(r.Routers, "router"), counted(r.Links, "directed link"), s["algorithm"], s["token"], s["transport"])
	if s["transport"] == "sim" {
		p.line("%s after %.3f s of virtual time (%.2f s real).", outcomes[r.Outcome], r.Seconds, r.WallSeconds)
	} else {
		p.line("%s after %.3f s.", outcomes[r.Outcome], r.Seconds)
	}
	if s["delay"] == provision.NoDelay {
		p.line("Times leave out the links' delays; --delay links puts them in.")
	}
	p.line("")
	summarizeRouting(p, r)
	summarizeFaults(p, r)
	summarizeMessages(p, r)
	summarizePromises(p, r)
}

func summarizeRouting(p *page, r emulation.Result) {
	switch {
	case r.LSPs != nil:
		summarizeLSPs(p, r)
	case r.Steps != nil:
		summarizeSteps(p, r)
	default:
		summarizePeak(p, r)
	}
	if r.Unroutable.Demands > 0 {
		p.field("Unroutable", "%s, %s in all", counted(r.Unroutable.Demands, "demand"), amount(r.Unroutable.Traffic, r.Unit))
	}
	if r.Undelivered.Demands > 0 {
		p.field("Undelivered", "%s, %s in all, lost in loops or black holes", counted(r.Undelivered.Demands, "demand"), amount(r.Undelivered.Traffic, r.Unit))
	}
}

func summarizeSteps(p *page, r emulation.Result) {
	var mean, worst emulation.Step
	for _, step := range r.Steps {
		mean.ShortestPath += step.ShortestPath / float64(len(r.Steps))
		mean.Utilization += step.Utilization / float64(len(r.Steps))
		mean.Stretch += step.Stretch / float64(len(r.Steps))
		worst.ShortestPath, worst.Utilization = max(worst.ShortestPath, step.ShortestPath), max(worst.Utilization, step.Utilization)
	}
	p.field("Mean peak", "%s over %s; %s on shortest paths (1.0 is a full link)", utilization(mean.Utilization), counted(len(r.Steps), "step"), utilization(mean.ShortestPath))
	if s := r.Series; s != nil {
		p.field("Over time", "%s on average for %.3f s; a link was overloaded for %.3f s", utilization(s.MeanPeak), s.Seconds, s.OverloadedSeconds)
	}
	p.field("Worst peak", "%s; %s on shortest paths", utilization(worst.Utilization), utilization(worst.ShortestPath))
	p.field("Moves", "%d, or %.2f a step", r.Moves, float64(r.Moves)/float64(len(r.Steps)))
	p.field("Path stretch", "%.3f on average, %.3f at the end", mean.Stretch, r.Stretch.Mean)
}

func summarizeLSPs(p *page, r emulation.Result) {
	const shown = 5
	l := r.LSPs
	p.field("Requests", "%d, for %s; admission %v", l.Requested, amount(l.RequestedBandwidth, r.Unit), r.Settings["admission"])
	p.field("Blocked", "%d (%.1f%%), for %s", l.Blocked, 100*float64(l.Blocked)/float64(max(l.Requested, 1)), amount(l.BlockedBandwidth, r.Unit))
	p.field("Rerouted", "%d", l.Rerouted)
	if l.Broken+l.Down > 0 {
		p.field("Broken", "%d by failures, %d restored, %d down at the end", l.Broken, l.Restored, l.Down)
	}
	if p.field("Paths", "%.2f hops on average", l.MeanHops); l.MeanDelay > 0 {
		p.field("Path delay", "%.2f ms on average", 1000*l.MeanDelay)
	}
	p.field("Peak", "%s at most, %s at the end (1.0 is a full link)", utilization(l.Peak), utilization(r.Utilization.Final))
	if tableMoves := r.Moves - l.Rerouted; tableMoves > 0 {
		p.field("Table moves", "%d", tableMoves)
	}
	p.field("Up at the end", "%d", len(l.Active))
	for _, lsp := range l.Active[:min(shown, len(l.Active))] {
		p.field("", "LSP %d: %s", lsp.ID, strings.Join(lsp.Path, " → "))
	}
}

func summarizePeak(p *page, r emulation.Result) {
	u := r.Utilization
	peak := utilization(u.ShortestPath) + " on shortest paths, " + utilization(u.Final) + " at the end"
	if utilization(u.Best) != utilization(u.Final) {
		peak += ", " + utilization(u.Best) + " at best"
	}
	if p.field("Peak", "%s (1.0 is a full link)", peak); utilization(u.Initial) != utilization(u.ShortestPath) {
		p.field("", "both as the faults left the network; shortest paths peaked at %s before them", utilization(u.Initial))
	}
	if u.LowerBound > 0 && u.Final >= u.LowerBound*(1-1e-9) {
		p.field("Lower bound", "%s for any routing; the end is %.1f%% above it", utilization(u.LowerBound), max(100*(u.Final/u.LowerBound-1), 0))
	} else {
		p.field("Lower bound", "%s for any routing that delivers everything", utilization(u.LowerBound))
	}
	paths := fmt.Sprint(r.Settings["paths"])
	if paths == "1" && u.LowerBound > 0 && u.Final > 1.02*u.LowerBound && r.Outcome == emulation.Converged && r.Settings["algorithm"] == "descent" {
		p.field("", "one next hop an entry may be what holds it there; try --paths 4")
	}
	if r.Splits > 0 {
		p.field("Split entries", "%d of %d, over at most %s next hops", r.Splits, r.Routers*(r.Routers-1), paths)
	}
	if r.Grants.Probes > 0 {
		p.field("Moves", "%d, from %s", r.Moves, counted(r.Grants.Probes, "probe"))
	} else {
		p.field("Moves", "%d, with up to %s open at once", r.Moves, counted(r.Grants.MostOpen, "grant"))
	}
	p.field("Path stretch", "%.3f by traffic, %.3f at worst", r.Stretch.Mean, r.Stretch.Max)
}

func tallies(counts map[string]int) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, english.Sprintf("%d %s", counts[name], name))
	}
	return strings.Join(parts, ", ")
}

func summarizeFaults(p *page, r emulation.Result) {
	if len(r.Faults.Injected) == 0 && len(r.Recoveries) == 0 {
		return
	}
	p.field("Faults", "%s", cmp.Or(tallies(r.Faults.Injected), "none injected"))
	longest := map[string]float64{}
	for _, outage := range r.Outages {
		if outage.Transient {
			longest[outage.Kind] = max(longest[outage.Kind], outage.Seconds)
		}
	}
	transient := func(count int, noun, kind string) string {
		if count == 0 {
			return "no " + noun + "s"
		}
		return fmt.Sprintf("%s (longest %.3f s)", counted(count, noun), longest[kind])
	}
	p.field("Transient", "%s, %s", transient(r.Loops.Transient, "loop", "loop"), transient(r.BlackHoles.Transient, "black hole", "black-hole"))
	if r.Loops.ByReroute > 0 {
		p.field("Reroutes", "closed %s", counted(r.Loops.ByReroute, "loop"))
	}
	if r.Loops.Open+r.BlackHoles.Open > 0 {
		p.field("Never ended", "%s, %s", counted(r.Loops.Open, "loop"), counted(r.BlackHoles.Open, "black hole"))
	}
	const shown = 6
	for _, recovery := range r.Recoveries[:min(shown, len(r.Recoveries))] {
		took := "did not reconverge before the run ended"
		if recovery.Reconverged != nil {
			took = fmt.Sprintf("reconverged in %.3f s", *recovery.Reconverged)
		}
		if recovery.Rebalanced > 0 {
			took += fmt.Sprintf(", last reroute after %.3f s", recovery.Rebalanced)
		}
		p.field("Recovery", "%s at %.3f s: %s", recovery.Cause, recovery.Time, took)
		p.field("", "worst peak %s; lost %s × 1 s", utilization(recovery.WorstPeak), amount(recovery.Lost, r.Unit))
	}
	if more := len(r.Recoveries) - shown; more > 0 {
		p.field("", "and %d more", more)
	}
}

func summarizeMessages(p *page, r emulation.Result) {
	const row = "  %-14s %12v %15v"
	m := r.Messages
	p.line("\n"+row, "Messages", "count", "bytes")
	names := slices.SortedFunc(maps.Keys(m.ByType), func(a, b string) int {
		return cmp.Or(cmp.Compare(m.ByType[b].Count, m.ByType[a].Count), cmp.Compare(a, b))
	})
	for _, name := range names {
		if volume := m.ByType[name]; name != "rate" && volume.Count > 0 {
			p.line(row, "  "+name, volume.Count, volume.Bytes)
		}
	}
	p.line(row, "  all control", m.Control.Count, m.Control.Bytes)
	counting := "the coordinator's count as one link each"
	if r.Settings["token"] == "path" {
		counting = "with no coordinator"
	}
	if at := r.Settings["coordinator-at"]; at != nil {
		counting = fmt.Sprint("with the coordinator at ", at)
	}
	p.line(row+"   %s", "  crossings", m.Crossings.Count, m.Crossings.Bytes, counting)
	p.line(row+"   stand-ins for packets", "  rate", m.ByType["rate"].Count, m.ByType["rate"].Bytes)
	if m.Garbled+m.Overflowed > 0 {
		p.field("  dropped", "%d garbled, %d from full queues", m.Garbled, m.Overflowed)
	}
}

func summarizePromises(p *page, r emulation.Result) {
	p.line("\n  Promises")
	for _, promise := range r.Promises {
		verdict := promise.Verdict
		if promise.Violations > 0 {
			verdict = "BROKEN, " + counted(promise.Violations, "time")
		} else if promise.Why != "" {
			verdict += " (" + promise.Why + ")"
		}
		p.line("    %d. %-47s %s", promise.Number, promise.Text, verdict)
		shown := 0
		for _, violation := range r.Violations {
			if violation.Promise == promise.Number && shown < shownViolations {
				shown++
				p.line("       at %.3f s: %s", violation.Time, violation.What)
			}
		}
	}
}
