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

// mostListed is how many recoveries, LSPs or broken promises a summary tells if the screen has room.
const mostListed = 5

var outcomes = map[emulation.Outcome]string{
	emulation.Converged:   "Converged",
	emulation.MoveLimit:   "Stopped at the move limit",
	emulation.Timeout:     "Timed out",
	emulation.Interrupted: "Interrupted",
}

// summarize tells what a run took, and then what came of it. That comes last, so that the notes
// before it may scroll away and it does not.
func summarize(p *page, r emulation.Result, storedIn string) {
	s := r.Settings
	p.fit(mostListed, func(p *page, detail int) {
		p.line("%s: %s, %s", title(s["network"]), counted(r.Routers, "router"), counted(r.Links, "directed link"))
		p.field("Settings", "algorithm %v, token %v, transport %v", s["algorithm"], s["token"], s["transport"])
		summarizeMessages(p, r, detail)
		summarizeFaults(p, r, detail)
		summarizeMoves(p, r, detail)
		if storedIn != "" {
			p.field("Stored in", "%s; open report.html there", storedIn)
		}
		if s["transport"] == "sim" {
			p.line("\n%s after %.3f s of virtual time (%.2f s real).", outcomes[r.Outcome], r.Seconds, r.WallSeconds)
		} else {
			p.line("\n%s after %.3f s.", outcomes[r.Outcome], r.Seconds)
		}
		if s["delay"] == provision.NoDelay {
			p.line("Times leave out the links' delays; --delay links puts them in.")
		}
		summarizeResult(p, r, detail)
		summarizePromises(p, r, detail)
	})
}

func summarizeMessages(p *page, r emulation.Result, detail int) {
	m := r.Messages
	if p.field("Messages", "%d for control, in %d bytes", m.Control.Count, m.Control.Bytes); detail == 0 {
		return
	}
	counts := map[string]int{}
	for name, volume := range m.ByType {
		if name != "rate" && volume.Count > 0 {
			counts[name] = int(volume.Count)
		}
	}
	if len(counts) > 0 {
		p.field("", "%s", tallies(counts, 3))
	}
	counting := "counting one for each of the coordinator's"
	if r.Settings["token"] == "path" {
		counting = "with no coordinator"
	}
	if at := r.Settings["coordinator-at"]; at != nil {
		counting = "with the coordinator at " + title(at)
	}
	p.field("Links crossed", "%d, %s", m.Crossings.Count, counting)
	if m.Garbled+m.Overflowed > 0 {
		p.field("Dropped", "%d garbled, %d from full queues", m.Garbled, m.Overflowed)
	}
}

// tallies names the most frequent kinds, and adds up the rest.
func tallies(counts map[string]int, named int) string {
	names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b)) })
	var parts []string
	rest := total(counts)
	for _, name := range names[:min(named, len(names))] {
		parts, rest = append(parts, english.Sprintf("%d %s", counts[name], name)), rest-counts[name]
	}
	if rest > 0 {
		parts = append(parts, counted(rest, "other"))
	}
	return strings.Join(parts, ", ")
}

func total(counts map[string]int) (sum int) {
	for _, count := range counts {
		sum += count
	}
	return sum
}

func summarizeFaults(p *page, r emulation.Result, detail int) {
	if len(r.Faults.Injected) == 0 && len(r.Recoveries) == 0 {
		return
	}
	if p.field("Faults", "%s", cmp.Or(tallies(r.Faults.Injected, 2+detail), "none injected")); detail == 0 {
		return
	}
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
		return fmt.Sprintf("%s of up to %.3f s", counted(count, noun), longest[kind])
	}
	p.field("Transient", "%s, %s", transient(r.Loops.Transient, "loop", "loop"), transient(r.BlackHoles.Transient, "black hole", "black-hole"))
	if r.Loops.ByReroute > 0 {
		p.field("Reroutes", "closed %s", counted(r.Loops.ByReroute, "loop"))
	}
	if r.Loops.Open+r.BlackHoles.Open > 0 {
		p.field("Never ended", "%s, %s", counted(r.Loops.Open, "loop"), counted(r.BlackHoles.Open, "black hole"))
	}
	for _, recovery := range r.Recoveries[:min(detail, len(r.Recoveries))] {
		took := "never reconverged"
		if recovery.Reconverged != nil {
			took = fmt.Sprintf("reconverged in %.3f s", *recovery.Reconverged)
		}
		if recovery.Rebalanced > 0 {
			took += fmt.Sprintf(", rebalanced in %.3f s", recovery.Rebalanced)
		}
		p.field("Recovery", "%s at %.3f s: %s; worst peak %s; lost %s × 1 s", recovery.Cause, recovery.Time, took, utilization(recovery.WorstPeak), amount(recovery.Lost, r.Unit))
	}
	if more := len(r.Recoveries) - detail; more > 0 {
		p.field("", "and %d more; --json lists them all", more)
	}
}

// summarizeMoves tells what the routers did, and what that cost in the length of paths.
func summarizeMoves(p *page, r emulation.Result, detail int) {
	switch {
	case r.LSPs != nil:
		summarizeLSPs(p, r, detail)
		return
	case r.Steps != nil:
		p.field("Moves", "%d, or %.2f a step", r.Moves, float64(r.Moves)/float64(len(r.Steps)))
	case r.Grants.Probes > 0:
		p.field("Moves", "%d, from %s", r.Moves, counted(r.Grants.Probes, "probe"))
	default:
		p.field("Moves", "%d, with up to %s open at once", r.Moves, counted(r.Grants.MostOpen, "grant"))
	}
	if proposals := r.Proposals; proposals != nil {
		p.field("Your search", "saw %s and proposed %s; %d refused", counted(proposals.Views, "view"), counted(proposals.Moves, "move"), proposals.Refused)
	}
	if detail == 0 {
		return
	}
	if r.Splits > 0 {
		p.field("Split entries", "%d of %d, over at most %v next hops", r.Splits, r.Routers*(r.Routers-1), r.Settings["paths"])
	}
	if r.Steps != nil {
		p.field("Path stretch", "%.3f on average, %.3f at the end", meanStep(r.Steps).Stretch, r.Stretch.Mean)
	} else {
		p.field("Path stretch", "%.3f by traffic, %.3f at worst", r.Stretch.Mean, r.Stretch.Max)
	}
}

func summarizeLSPs(p *page, r emulation.Result, detail int) {
	l := r.LSPs
	rerouted := counted(l.Rerouted, "time")
	if tableMoves := r.Moves - l.Rerouted; tableMoves > 0 {
		rerouted += ", beside " + counted(tableMoves, "move") + " in tables"
	}
	if p.field("Rerouted", "%s", rerouted); detail == 0 {
		return
	}
	if l.MeanDelay > 0 {
		p.field("Paths", "%.2f hops and %.2f ms on average", l.MeanHops, 1000*l.MeanDelay)
	} else {
		p.field("Paths", "%.2f hops on average", l.MeanHops)
	}
	p.field("Up at the end", "%d", len(l.Active))
	for _, lsp := range l.Active[:min(detail, len(l.Active))] {
		p.excerpt("", "LSP %d: %s", lsp.ID, strings.Join(lsp.Path, " → "))
	}
}
