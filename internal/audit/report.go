package audit

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/spillway-te/spillway/topologies"
)

// maxViolations bounds the list for each promise. Its verdict has the full count.
const maxViolations = 20

// The verdicts on a promise.
const (
	Kept          = "kept"
	Broken        = "broken"
	NotChecked    = "not checked"
	NotApplicable = "not applicable"
)

var promises = [...]string{
	"no reroute makes a loop or a black hole",
	"every reroute has one grant, used once",
	"descent never lifts the peak above its start",
	"load counters match tables and traffic",
	"no link is overbooked by LSPs",
	"databases agree, all is reached, the run ends",
}

// Report is the auditor's account of a run.
type Report struct {
	Initial, Best, Final          float64
	Moves, Grants, MostOpenGrants int
	Stretch                       Stretch
	Unroutable                    Unroutable
	Loads                         []float64
	Views                         Views
	Steps                         []Step
	// LSPs is nil for a run with no requests.
	LSPs       *LSPs
	Outages    []Outage
	Recoveries []Recovery
	Violations []Violation
	Promises   []Promise
	// Gap says why the log is not the whole story, if it is not.
	Gap string

	broken [len(promises)]int
}

// Unroutable is the traffic that has no path when the run ends.
type Unroutable struct {
	Demands int     `json:"demands"`
	Traffic float64 `json:"traffic"`
}

// Violation is one breach of a promise.
type Violation struct {
	Promise int     `json:"promise"`
	Time    float64 `json:"time"`
	What    string  `json:"what"`
}

// Promise is the verdict on one promise.
type Promise struct {
	Number int    `json:"number"`
	Text   string `json:"text"`
	// Verdict is "kept", "broken", "not checked" or "not applicable".
	Verdict    string `json:"verdict"`
	Violations int    `json:"violations"`
	// Why explains a verdict that is neither kept nor broken.
	Why string `json:"why,omitempty"`
}

// Rest is what the routers said of themselves once the run had come to rest.
type Rest struct {
	// Loads are the routers' own counters, in the order of the network's links.
	Loads []float64
	// Views are the digests of the routers' databases.
	Views []string
}

func (a *Auditor) violate(promise int, format string, args ...any) {
	if a.report.broken[promise-1]++; a.report.broken[promise-1] <= maxViolations {
		a.report.Violations = append(a.report.Violations, Violation{promise, a.now, fmt.Sprintf(format, args...)})
	}
}

// Finish gives the report. Rest is nil if the run was cut short.
func (a *Auditor) Finish(rest *Rest) Report {
	a.refreshAll()
	if a.input.LSPs {
		a.finishLSPs(rest != nil)
		a.report.Best = a.Peak()
	}
	if len(a.input.Traffic.Steps) > 0 {
		a.endStep()
	}
	a.report.Final = a.Peak()
	for id, load := range a.loads {
		a.report.Loads = append(a.report.Loads, load+a.booked[id])
	}
	a.report.Best = min(a.report.Best, a.report.Final)
	stranded := a.measurePaths()
	switch {
	case a.end == nil:
		a.report.Gap = "the log has no end"
	case a.end.Stalled:
		a.violate(6, "the run stopped making progress after the last fault had ended")
	case rest != nil && a.report.Gap == "":
		a.checkRest(rest, stranded)
	}
	for key, index := range a.outages {
		a.endOutage(key, index)
	}
	for i, text := range promises {
		p := Promise{Number: i + 1, Text: text, Verdict: Broken, Violations: a.report.broken[i]}
		if p.Violations == 0 {
			p.Verdict, p.Why = a.verdict(p.Number, rest != nil)
		}
		a.report.Promises = append(a.report.Promises, p)
	}
	return a.report
}

func (a *Auditor) verdict(promise int, rested bool) (verdict, why string) {
	switch {
	case promise == 5 && !a.input.LSPs:
		return NotApplicable, "no LSPs"
	case promise == 2 && a.input.Tokenless:
		return NotApplicable, "no token"
	case promise == 3 && !a.input.Descent:
		return NotApplicable, "the algorithm is not descent"
	case promise == 3 && a.input.LSPs:
		return NotApplicable, "LSPs come and go"
	case a.report.Gap != "":
		return NotChecked, a.report.Gap
	case (promise == 4 || promise == 6) && !rested:
		return NotChecked, "the run did not come to rest"
	}
	return Kept, ""
}

// CompareTables checks that the log leads to the given final tables, [router][destination].
func (a *Auditor) CompareTables(tables [][]int32) {
	for router, table := range tables {
		if a.end != nil && !slices.Equal(table, a.Table(int32(router))) {
			a.missChange("the log does not lead to the final table of %s", a.names[router])
		}
	}
}

func (a *Auditor) checkRest(rest *Rest, stranded *direction) {
	for id, link := range a.links {
		if load := a.loads[id] + a.booked[id]; math.Abs(rest.Loads[id]-load) > a.tolerance(load) {
			a.violate(4, "%s counts a load of %.9g, but tables, traffic and LSPs give %.9g", a.linkName(id), rest.Loads[id], load)
		}
		if a.works(int32(id)) && rest.Views[link.From] != rest.Views[link.To] {
			a.violate(6, "the databases at the ends of %s differ", a.linkName(id))
		}
	}
	if stranded != nil {
		a.violate(6, "%s does not reach %s, though there is a path", a.names[stranded.from], a.names[stranded.to])
	} else if a.recovering != nil && a.looping == 0 {
		a.violate(6, "the change at %.3f s (%s) was never reconciled", a.recovering.Time, a.recovering.Cause)
	}
}

// Final returns the working links and the traffic as they are now, with a demand for each LSP that is up.
func (a *Auditor) Final() (*topologies.Network, *topologies.Traffic) {
	network := &topologies.Network{Routers: a.input.Network.Routers}
	for id, link := range a.links {
		if a.works(int32(id)) {
			network.Links = append(network.Links, link)
		}
	}
	if a.traffic == 1 && !a.input.LSPs {
		return network, a.input.Traffic
	}
	traffic := &topologies.Traffic{Demands: slices.Clone(a.matrix())}
	for i, d := range traffic.Demands {
		traffic.Demands[i].Rate = a.demand[d.Target][d.Source]
	}
	for _, id := range slices.Sorted(maps.Keys(a.lsps)) {
		if c := a.lsps[id]; c.path != nil {
			traffic.Demands = append(traffic.Demands, topologies.Demand{Source: c.source, Target: c.target, Rate: c.bandwidth})
		}
	}
	return network, traffic
}
