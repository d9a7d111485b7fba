package emulation

import (
	"fmt"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/observer"
	"github.com/spillway-te/spillway/internal/provision"
	"github.com/spillway-te/spillway/internal/rundir"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// Outcome says why a run ended.
type Outcome string

// The outcomes. After the first two the network was at rest.
const (
	Converged   Outcome = "converged"
	MoveLimit   Outcome = "move-limit"
	Timeout     Outcome = "timeout"
	Interrupted Outcome = "interrupted"
)

// Result is a run's figures and verdicts, and the content of result.json.
type Result struct {
	Format  int     `json:"format"`
	Outcome Outcome `json:"outcome"`
	Routers int     `json:"routers"`
	// Links counts each direction.
	Links int `json:"links"`
	// Unit is that of traffic and capacity.
	Unit  string `json:"unit"`
	Moves int    `json:"moves"`
	// Overrides counts the table entries that end off their shortest path.
	Overrides int `json:"overrides"`
	// Loads are the final ones, in the order of the network's links. routes.json has the routers' own.
	Loads []float64 `json:"-"`
	// Seconds is on the run's clock, which is virtual under "sim". WallSeconds is
	// real, and includes setting up and the lower bound.
	Seconds     float64     `json:"seconds"`
	WallSeconds float64     `json:"wall_seconds"`
	Utilization Utilization `json:"utilization"`
	Stretch     Stretch     `json:"stretch"`
	Unroutable  Unroutable  `json:"unroutable"`
	// Steps is there for changing traffic, and LSPs for a run with requests.
	Steps      []Step      `json:"steps,omitempty"`
	LSPs       *LSPs       `json:"lsps,omitempty"`
	Grants     Grants      `json:"grants"`
	Messages   Messages    `json:"messages"`
	Flooding   Flooding    `json:"flooding"`
	Views      Views       `json:"views"`
	Faults     Faults      `json:"faults"`
	Loops      Outages     `json:"loops"`
	BlackHoles Outages     `json:"black_holes"`
	Outages    []Outage    `json:"outages"`
	Recoveries []Recovery  `json:"recoveries"`
	Promises   []Promise   `json:"promises"`
	Violations []Violation `json:"violations"`
	// Gap says why the event log is not the whole story, if it is not.
	Gap string `json:"gap,omitempty"`
	// Settings are by flag name, with the defaults filled in.
	Settings map[string]any `json:"settings"`
	Notes    []string       `json:"notes"`
}

// The auditor's findings.
type (
	// Stretch compares the length of paths, by link weight, with the shortest possible.
	Stretch = audit.Stretch
	// Unroutable is the traffic that has no path when the run ends.
	Unroutable = audit.Unroutable
	// Outage is a spell during which one destination had a loop or a black hole.
	Outage = audit.Outage
	// Recovery is the network's answer to a change of topology or traffic.
	Recovery = audit.Recovery
	// Step is the account of one matrix of changing traffic.
	Step = audit.Step
	// LSPs is what became of the requests for label-switched paths.
	LSPs = audit.LSPs
	// ActiveLSP is an LSP that is up at the end.
	ActiveLSP = audit.ActiveLSP
	// Views says how stale the routers' views were when they searched.
	Views = audit.Views
	// Promise is the verdict on one promise.
	Promise = audit.Promise
	// Violation is one breach of a promise.
	Violation = audit.Violation
)

// Utilization gives peaks: the highest load / capacity of any link.
type Utilization struct {
	// Initial is the peak on shortest paths.
	Initial float64 `json:"initial"`
	// Best is the lowest peak since the topology or the traffic last changed.
	Best  float64 `json:"best"`
	Final float64 `json:"final"`
	// LowerBound is certified: no routing of the final network and traffic peaks lower.
	LowerBound float64 `json:"lower_bound"`
}

// Grants counts the token's grants.
type Grants struct {
	Issued   int `json:"issued"`
	MostOpen int `json:"most_open"`
	// Replicas is how many brokers held their record; zero under "sim".
	Replicas int `json:"replicas"`
}

// Volume is a number of messages and their encoded size, without NATS's framing.
type Volume struct {
	Count int64 `json:"count"`
	Bytes int64 `json:"bytes"`
}

// Messages counts deliveries.
type Messages struct {
	// Control sums ByType, but for "rate": those stand in for data packets.
	Control Volume            `json:"control"`
	ByType  map[string]Volume `json:"by_type"`
	// ByRouter is the control messages that each router received, in the network's order. The rest went to coordinators.
	ByRouter []Volume `json:"by_router"`
	// Store is the coordinators' requests to the key-value store, and its replies.
	Store Volume `json:"store"`
	// Observer is the traffic offers and the polls for convergence.
	Observer Volume `json:"observer"`
	// Garbled and Overflowed were dropped: as undecodable, and because a queue was full.
	Garbled    int64 `json:"garbled"`
	Overflowed int64 `json:"overflowed"`
	// Incomplete is true if a process was killed, and its last counts with it.
	Incomplete bool `json:"incomplete"`
}

// Flooding counts advertisements: those made, and their crossings of a link.
type Flooding struct {
	Originated  int64 `json:"originated"`
	Transmitted int64 `json:"transmitted"`
}

// Faults counts by action.
type Faults struct {
	Injected map[string]int `json:"injected"`
	// DuringGrants counts those that began while a grant was open.
	DuringGrants map[string]int `json:"during_grants"`
	// MessagesHarmed counts the messages lost, held back or repeated.
	MessagesHarmed map[string]int64 `json:"messages_harmed"`
	// Script is the fault file that injects the same faults, if there were any.
	Script string `json:"script,omitempty"`
}

// Outages counts loops or black holes.
type Outages struct {
	Violations int `json:"violations"`
	Transient  int `json:"transient"`
}

func (p *plan) result(outcome Outcome, tally transport.Tally, findings *observer.Findings) Result {
	if p.config.Chaos == "" {
		for _, fault := range findings.Unfired {
			p.note("this fault's moment never came: " + fault.Format(p.Network))
		}
	}
	if p.note(findings.Notes...); tally.Incomplete {
		p.note("message counts are a little low: a process that was killed or cut off took up to 0.2 s of its counts with it")
	}
	r := Result{
		Format: rundir.Format, Outcome: outcome, Routers: len(p.Network.Routers), Links: len(p.Network.Links), Unit: p.Network.Unit,
		Seconds:  float64(tally.Elapsed.Microseconds()) / 1e6,
		Messages: messagesOf(tally, len(p.Network.Routers)), Flooding: Flooding{tally.Originated, tally.Transmitted},
		Faults:   Faults{Injected: findings.Faults, DuringGrants: findings.FaultsDuringGrants, MessagesHarmed: tally.Harmed},
		Settings: p.settingsByFlag(), Grants: Grants{Replicas: p.replicas},
	}
	if p.Script != nil {
		r.Faults.Script = p.Script.Format(p.Network)
	}
	r.setAudit(findings.Report)
	shortest := findings.FirstTables
	if len(findings.Network.Links) < len(p.Network.Links) {
		shortest = provision.ShortestTables(findings.Network)
	}
	for router, table := range findings.Tables {
		for destination, hop := range table {
			if hop != shortest[router][destination] && hop != protocol.NoRouter {
				r.Overrides++
			}
		}
	}
	if threshold := p.Settings.Threshold; r.Moves == 0 && r.LSPs == nil && r.Steps == nil && threshold > 0 && threshold >= r.Utilization.Initial {
		p.note(fmt.Sprintf("no link is above the threshold of %v (%.6g%% of capacity), so nothing moved", threshold, 100*threshold))
	}
	if r.Unroutable.Demands > 0 {
		p.note(fmt.Sprintf("%d demands have no path; they are in no load and not in the lower bound", r.Unroutable.Demands))
	}
	r.Notes = orEmpty(p.notes)
	return r
}

func (r *Result) setAudit(report audit.Report) {
	r.Moves, r.Grants.Issued, r.Grants.MostOpen = report.Moves, report.Grants, report.MostOpenGrants
	r.Utilization.Initial, r.Utilization.Best, r.Utilization.Final = report.Initial, report.Best, report.Final
	r.Stretch, r.Unroutable, r.Promises, r.Gap = report.Stretch, report.Unroutable, report.Promises, report.Gap
	r.Outages, r.Recoveries, r.Violations = orEmpty(report.Outages), orEmpty(report.Recoveries), orEmpty(report.Violations)
	r.Views, r.Loads = report.Views, report.Loads
	r.Steps, r.LSPs, r.Loops, r.BlackHoles = report.Steps, report.LSPs, Outages{}, Outages{}
	for _, outage := range r.Outages {
		counts := &r.BlackHoles
		if outage.Kind == audit.LoopKind {
			counts = &r.Loops
		}
		if outage.Transient {
			counts.Transient++
		} else {
			counts.Violations++
		}
	}
}

// orEmpty makes an empty list [] in JSON, not null.
func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

func messagesOf(tally transport.Tally, routers int) Messages {
	m := Messages{ByType: map[string]Volume{}, Garbled: tally.Garbled, Overflowed: tally.Overflowed, Incomplete: tally.Incomplete}
	var control, store, observed transport.Volume
	for kind := range protocol.Kinds {
		volume := tally.Delivered[kind]
		switch {
		case kind == protocol.KindStoreRequest || kind == protocol.KindStoreReply:
			store.Add(volume)
		case !kind.IsPeer():
			observed.Add(volume)
		default:
			m.ByType[kind.String()] = Volume(volume)
			if kind != protocol.KindRates {
				control.Add(volume)
			}
		}
	}
	for router := range protocol.RouterID(routers) {
		m.ByRouter = append(m.ByRouter, Volume(tally.Received[router]))
	}
	m.Control, m.Store, m.Observer = Volume(control), Volume(store), Volume(observed)
	return m
}
