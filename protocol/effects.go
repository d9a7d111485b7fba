package protocol

import "time"

// Effects collects what a state machine did in one step. Its driver stores the
// events before it sends the messages, which keeps the log in causal order.
type Effects struct {
	Messages []Message
	Events   []Event
	// Originated counts new advertisements.
	Originated int
}

// Send queues a message.
func (e *Effects) Send(from, to Address, body Body) {
	e.Messages = append(e.Messages, Message{From: from, To: to, Body: body})
}

// Log queues an event.
func (e *Effects) Log(event Event) { e.Events = append(e.Events, event) }

// Reset empties the effects and keeps their memory.
func (e *Effects) Reset() {
	clear(e.Messages)
	clear(e.Events)
	e.Messages, e.Events, e.Originated = e.Messages[:0], e.Events[:0], 0
}

// EventType names something that the event log records.
type EventType string

// The events, with the fields of Event that each fills.
const (
	// EventAdjacency is an adjacency going up or down: Router, To, Up, Generation.
	EventAdjacency EventType = "adjacency"
	// EventRoute is a table change: Router, Destination, From, To, and Grant
	// unless the topology caused it.
	EventRoute EventType = "route"
	// EventTakeover is a coordinator becoming the active one: Epoch.
	EventTakeover EventType = "takeover"
	// EventReconciled ends a reconciliation: Members, Generations, Traffic, Epoch.
	EventReconciled EventType = "reconciled"
	// EventGrant is a grant, recorded and about to be sent: Grant, Router,
	// Destination, To, Rate, Epoch, Round, and any LSP.
	EventGrant EventType = "grant"
	// EventDoubt is a lease ending with no word from its holder: Grant.
	EventDoubt EventType = "doubt"
	// EventRetire is a grant leaving the ledger: Grant, Outcome.
	EventRetire EventType = "retire"
	// EventRound is a round of bidding closing: Round, Epoch, Lag, Answers, Outdated, LoadError.
	EventRound EventType = "round"
	// EventLSP is a change in an LSP: Router, Destination, LSP, State, and if it is
	// up, its path in Members and any Grant that moved it.
	EventLSP EventType = "lsp"
)

// LSPState is what has happened to an LSP.
type LSPState string

// The states of an LSP.
const (
	LSPRequested LSPState = "requested"
	LSPUp        LSPState = "up"
	LSPBlocked   LSPState = "blocked"
	LSPBroken    LSPState = "broken"
	LSPEnded     LSPState = "ended"
)

// Event is one entry of the event log, as a state machine reports it.
type Event struct {
	Type                          EventType
	Router, Destination, From, To RouterID      `json:",omitzero"`
	Grant, Round, Generation, LSP uint64        `json:",omitzero"`
	Epoch, Traffic                uint32        `json:",omitzero"`
	Rate                          Rate          `json:",omitzero"`
	Outcome                       Outcome       `json:",omitzero"`
	Lag                           time.Duration `json:",omitzero"`
	Answers, Outdated             int           `json:",omitzero"`
	LoadError                     float64       `json:",omitzero"`
	State                         LSPState      `json:",omitzero"`
	Up                            bool          `json:",omitzero"`
	Members                       []RouterID    `json:",omitzero"`
	Generations                   []uint64      `json:",omitzero"`
}

// IsReroute reports whether the event is a grant being applied.
func (e *Event) IsReroute() bool {
	return e.Grant != 0 && (e.Type == EventRoute || e.Type == EventLSP && e.State == LSPUp)
}

// Fits reports whether an event from another process names only routers that exist.
func (e *Event) Fits(routers int) bool {
	ids := idRange(routers)
	return ids.has(e.Router, e.Destination, max(e.From, 0), max(e.To, 0)) && min(e.From, e.To) >= NoRouter && ids.has(e.Members...)
}

// FirstGeneration is the generation at which an incarnation of a router starts.
// It leaves room for millions of adjacency changes before the next one's.
func FirstGeneration(incarnation uint32) uint64 { return uint64(incarnation) << 24 }

// FenceEpoch returns the epoch of the coordinator that made a fencing number.
func FenceEpoch(fence uint64) uint32 { return uint32(fence >> 24) }

// FirstFence is lower than every fencing number of its epoch, and higher than
// those of all earlier ones.
func FirstFence(epoch uint32) uint64 { return uint64(epoch) << 24 }

// ReportSession names the stream of reports from one incarnation of a router to
// one epoch's coordinator.
func ReportSession(epoch, incarnation uint32) uint64 { return uint64(epoch)<<24 + uint64(incarnation) }
