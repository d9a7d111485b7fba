package story

import (
	"fmt"
	"math"
	"strings"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// purposes explain the moves that do not lower the peak.
var purposes = map[string]string{
	eventlog.Detour: ", as a detour out of a local minimum",
	"repair":        ", to repair a detour",
	"undo":          ", to undo a detour",
	"give-back":     ", back on the shortest path",
	"restart":       ", to start again from shortest paths",
}

// describe returns no kind for an event that needs no frame.
func describe(e *eventlog.Event) (kind, text string) {
	switch {
	case e.Type == eventlog.Start:
		return e.Type, "Traffic starts on shortest paths"
	case e.Type == eventlog.Route && e.Cause == eventlog.Reroute && (e.FromWeights != nil || e.ToWeights != nil):
		return moveKind, describeShift(e)
	case e.Type == eventlog.Route && e.Cause == eventlog.Reroute:
		return moveKind, fmt.Sprintf("%s sends traffic for %s to %s, in place of %s%s", e.Router, e.Destination, e.To.Name(), e.From.Name(), purposes[e.Purpose])
	case e.Type == eventlog.Route || e.Type == eventlog.Adjacency:
		return recomputeKind, "Routers adjust to the topology"
	case e.Type == eventlog.LSP && e.Cause == eventlog.Reroute:
		return moveKind, fmt.Sprintf("LSP %d moves to %s", e.LSP, strings.Join(e.Path, " → "))
	case e.Type == eventlog.LSP && e.State != "requested":
		return e.Type, fmt.Sprintf("LSP %d from %s to %s: %s", e.LSP, e.Router, e.Destination, e.State)
	case e.Type == eventlog.Step:
		return e.Type, fmt.Sprintf("The traffic changes to step %d", e.Step)
	case e.Type == eventlog.Fault:
		return e.Type, "Fault: " + nameFault(e)
	case e.Type == eventlog.Heal:
		return e.Type, "Fault ends: " + nameFault(e)
	case e.Type == eventlog.End:
		return e.Type, "The run ends: " + e.Outcome
	}
	return "", ""
}

func describeShift(e *eventlog.Event) string {
	losers, gainers := shiftOf(e)
	total := 0.0
	for _, part := range gainers {
		total += part.share
	}
	purpose := purposes[e.Purpose]
	if e.Purpose == "give-back" {
		// It may only have dropped a hop.
		purpose = ", giving back what the peak does not need"
	}
	return fmt.Sprintf("%s shifts %s of its traffic for %s from %s to %s%s", e.Router, percent(total), e.Destination, nameParts(losers), nameParts(gainers), purpose)
}

func nameParts(parts []part) string {
	if len(parts) == 1 {
		return parts[0].hop
	}
	var names []string
	for _, part := range parts {
		names = append(names, fmt.Sprintf("%s (%s)", part.hop, percent(part.share)))
	}
	return strings.Join(names, " and ")
}

func percent(share float64) string { return fmt.Sprintf("%g%%", math.Round(1000*share)/10) }

func nameFault(e *eventlog.Event) string {
	if e.Script != "" {
		return e.Script
	}
	return e.Do + " " + e.Process
}
