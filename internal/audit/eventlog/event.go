// Package eventlog is the format of events.jsonl: everything that the auditor
// may know about a run, in causal order, with routers by name.
package eventlog

import "encoding/json"

// The types of event.
const (
	// Start follows the first shortest-path tables.
	Start = "start"
	// Route is a table change.
	Route      = "route"
	Adjacency  = "adjacency"
	Takeover   = "takeover"
	Reconciled = "reconciled"
	Grant      = "grant"
	Round      = "round"
	Probe      = "probe"
	Doubt      = "doubt"
	Retire     = "retire"
	// LSP is a change in a label-switched path, and Step the next matrix of changing traffic.
	LSP  = "lsp"
	Step = "step"
	// Series is the clock of a series that steps by the clock, beginning or ending.
	Series = "series"
	// Fault is an injected fault beginning, and Heal one ending.
	Fault = "fault"
	Heal  = "heal"
	// Gap stands for events that never reached the log.
	Gap = "gap"
	End = "end"
)

// The causes of a table change.
const (
	Reroute  = "reroute"
	Topology = "topology"
)

// The states of a Series event.
const (
	SeriesBegins = "begins"
	SeriesEnds   = "ends"
)

// Detour is the purpose of a move that makes things worse for now. docs/results.md lists the others.
const Detour = "detour"

// Event is one line of the log. docs/results.md says which type has which fields.
type Event struct {
	Type string `json:"type"`
	// Time is in seconds on the run's clock.
	Time float64 `json:"time"`

	ID          uint64 `json:"id,omitempty"`
	Do          string `json:"do,omitempty"`
	Router      string `json:"router,omitempty"`
	Destination string `json:"destination,omitempty"`
	Neighbour   string `json:"neighbour,omitempty"`
	From        *Hop   `json:"from,omitempty"`
	To          *Hop   `json:"to,omitempty"`
	// FromWeights and ToWeights are the whole of a side that is split. From and To are then its heaviest hop.
	FromWeights Weights `json:"from_weights,omitempty"`
	ToWeights   Weights `json:"to_weights,omitempty"`
	Cause       string  `json:"cause,omitempty"`
	Grant       uint64  `json:"grant,omitempty"`
	Purpose     string  `json:"purpose,omitempty"`

	Via     string  `json:"via,omitempty"`
	Rate    float64 `json:"rate,omitempty"`
	Epoch   uint32  `json:"epoch,omitempty"`
	Round   uint64  `json:"round,omitempty"`
	Outcome string  `json:"outcome,omitempty"`

	Lag       float64 `json:"lag,omitempty"`
	LoadError float64 `json:"load_error,omitempty"`
	Answers   int     `json:"answers,omitempty"`
	Outdated  int     `json:"outdated,omitempty"`

	LSP     uint64   `json:"lsp,omitempty"`
	Path    []string `json:"path,omitempty"`
	MaxHops int      `json:"max_hops,omitempty"`
	Step    int      `json:"step,omitempty"`

	State       string   `json:"state,omitempty"`
	Generation  uint64   `json:"generation,omitempty"`
	Coordinator *int     `json:"coordinator,omitempty"`
	Routers     []string `json:"routers,omitempty"`
	Generations []uint64 `json:"generations,omitempty"`
	// Traffic is the version of the traffic, which every step, surge and end of a surge raises.
	// Only the log knows it. A reconciliation has none if the traffic has changed since it began.
	Traffic uint32 `json:"traffic,omitempty"`
	// Unchanged lists the routers whose own traffic is the same in a new version.
	Unchanged []string `json:"unchanged,omitempty"`

	// Script is the fault as a line of a fault file.
	Script     string `json:"script,omitempty"`
	Process    string `json:"process,omitempty"`
	OpenGrants int    `json:"open_grants,omitempty"`
	Physical
	// Stalled is true if the run stopped making progress after its faults had stopped. If that was
	// for an entry that kept moving, Router and Destination name it.
	Stalled bool `json:"stalled,omitempty"`
}

// Relinks reports whether a link or a router has failed or come back.
func (e *Event) Relinks() bool { return len(e.Cut)+len(e.Restored)+len(e.Crashed)+len(e.Restarted) > 0 }

// Physical is what a fault or its end really changed, given the others under way.
type Physical struct {
	// Cut and Restored are directions, [from, to], between neighbours.
	Cut       [][2]string `json:"cut,omitempty"`
	Restored  [][2]string `json:"restored,omitempty"`
	Crashed   []string    `json:"crashed,omitempty"`
	Restarted []Restart   `json:"restarted,omitempty"`
	// Surges lists all that are in force, on an event with a Traffic version.
	Surges []Surge `json:"surges,omitempty"`
}

// Restart is a router booting with empty memory.
type Restart struct {
	Router     string `json:"router"`
	Generation uint64 `json:"generation"`
}

// Surge multiplies the traffic from a router to a destination. An empty name means all.
type Surge struct {
	Router      string  `json:"router,omitempty"`
	Destination string  `json:"destination,omitempty"`
	Factor      float64 `json:"factor"`
}

// Weights is an entry with several next hops, by name. A hop's share is its weight over their sum.
type Weights map[string]int

// Split is such an entry of some router's table.
type Split struct {
	Router      string  `json:"router"`
	Destination string  `json:"destination"`
	Weights     Weights `json:"weights"`
}

// Hop is a next hop's name. No next hop is the empty name, written as null.
type Hop string

// MarshalJSON implements json.Marshaler.
func (h Hop) MarshalJSON() ([]byte, error) {
	if h == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(h))
}

// Name returns the hop's name, which is empty for none.
func (h *Hop) Name() string {
	if h == nil {
		return ""
	}
	return string(*h)
}
