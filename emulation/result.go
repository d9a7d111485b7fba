package emulation

import (
	"github.com/spillway-te/spillway/internal/audit"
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
	// Splits counts those that end with several next hops.
	Splits int `json:"splits"`
	// Loads are the final ones, in the order of the network's links. routes.json has the routers' own.
	Loads []float64 `json:"-"`
	// Seconds is on the run's clock, which is virtual under "sim". WallSeconds is
	// real, and includes setting up and the lower bound.
	Seconds     float64 `json:"seconds"`
	WallSeconds float64 `json:"wall_seconds"`
	// SecondsTo1Percent is from the start, or the last change of topology or traffic, until the peak
	// first came within 1% of the final one. It is nil with LSPs, or if traffic is undelivered.
	SecondsTo1Percent *float64 `json:"seconds_to_1_percent"`

	Utilization Utilization `json:"utilization"`
	Stretch     Stretch     `json:"stretch"`
	// Unroutable traffic has no path. Undelivered traffic has one, and ends in a loop or a black hole.
	Unroutable  Shortfall `json:"unroutable"`
	Undelivered Shortfall `json:"undelivered"`
	// Steps is there for changing traffic, and LSPs for a run with requests.
	Steps []Step `json:"steps,omitempty"`
	// Series is there if the steps come by the clock.
	Series *Series `json:"series,omitempty"`
	LSPs   *LSPs   `json:"lsps,omitempty"`
	// Proposals is there for a Proposer or a SearchCommand.
	Proposals  *Proposals  `json:"proposals,omitempty"`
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
	// Shortfall is traffic that does not arrive when the run ends.
	Shortfall = audit.Shortfall
	// Outage is a spell during which one destination had a loop or a black hole.
	Outage = audit.Outage
	// Recovery is the network's answer to a change of topology or a surge.
	Recovery = audit.Recovery
	// Step is the account of one matrix of changing traffic.
	Step = audit.Step
	// Series is the peak over time, for steps that come by the clock.
	Series = audit.Series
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
	// ShortestPath is the same for the network and the traffic as they are at the end, failures and all.
	ShortestPath float64 `json:"shortest_path"`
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
	// Probes counts the tries to gather the path token, granted or not.
	Probes int `json:"probes"`
	// Replicas is how many brokers held their record; zero under "sim", and with no coordinator.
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
	// Crossings is Control with each message counted once for every link that it crossed. Without a
	// place for the coordinator, each of its messages to or from a router crosses one.
	Crossings Volume `json:"crossings"`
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

// Outages counts loops or black holes, by the fields of [Outage]. One that is not transient may be in several counts.
type Outages struct {
	Violations int `json:"violations"`
	Transient  int `json:"transient"`
	ByReroute  int `json:"by_reroute"`
	Open       int `json:"open"`
}
