package story

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// kindOf returns no kind for an event that needs no frame.
func kindOf(e *eventlog.Event) string {
	switch e.Type {
	case eventlog.Route, eventlog.Adjacency:
		if e.Cause == eventlog.Reroute {
			return moveKind
		}
		return recomputeKind
	case eventlog.LSP:
		if e.Cause == eventlog.Reroute {
			return moveKind
		}
		if e.State != "requested" {
			return e.Type
		}
	case eventlog.Start, eventlog.Step, eventlog.Fault, eventlog.Heal, eventlog.End:
		return e.Type
	}
	return ""
}

var lspStates = map[string]string{"up": "is set up", "blocked": "is blocked", "broken": "is broken by a failure", "ended": "ends"}

// describe words an event that has a frame.
func (r *Recorder) describe(e *eventlog.Event) string {
	switch isMove := e.Cause == eventlog.Reroute; {
	case e.Type == eventlog.Start && r.run.LSPs:
		return "The routers are ready for requests"
	case e.Type == eventlog.Start:
		return "Traffic starts on shortest paths"
	case e.Type == eventlog.LSP && isMove:
		return fmt.Sprintf("LSP %d moves to %s", e.LSP, strings.Join(e.Path, " → "))
	case e.Type == eventlog.LSP:
		return fmt.Sprintf("LSP %d from %s to %s %s", e.LSP, e.Router, e.Destination, cmp.Or(lspStates[e.State], e.State))
	case isMove && (e.FromWeights != nil || e.ToWeights != nil):
		return describeShift(e)
	case isMove && r.grantTells(e):
		return ""
	case isMove:
		return fmt.Sprintf("%s sends traffic for %s to %s, in place of %s", e.Router, e.Destination, e.To.Name(), e.From.Name())
	case e.Type == eventlog.Step:
		return fmt.Sprintf("The traffic changes to step %d", e.Step)
	case e.Type == eventlog.Fault || e.Type == eventlog.Heal:
		return describeFault(e, r.network)
	case e.Type == eventlog.End:
		return "The run ends: " + e.Outcome
	}
	return "Routers adjust to the topology"
}

// grantTells reports whether the page can word a move from its grant. The words would be a third of a large page's JSON.
func (r *Recorder) grantTells(e *eventlog.Event) bool {
	index, ok := r.byID[e.Grant]
	if !ok {
		return false
	}
	g := r.list[index]
	return g.From != none && g.To != none &&
		[4]int32{g.Router, g.Destination, g.From, g.To} == [4]int32{r.index[e.Router], r.index[e.Destination], r.index[e.From.Name()], r.index[e.To.Name()]}
}

func describeShift(e *eventlog.Event) string {
	losers, gainers := shiftOf(e)
	total := 0.0
	for _, part := range gainers {
		total += part.share
	}
	return fmt.Sprintf("%s shifts %s of its traffic for %s from %s to %s", e.Router, percent(total), e.Destination, nameParts(losers), nameParts(gainers))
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
