package story

import (
	"fmt"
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

func nameFault(e *eventlog.Event) string {
	if e.Script != "" {
		return e.Script
	}
	return e.Do + " " + e.Process
}
