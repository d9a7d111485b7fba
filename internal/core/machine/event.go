package machine

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// EventType names something that the event log records.
type EventType string

// The events, with the fields of Event that each fills.
const (
	// EventAdjacency is an adjacency going up or down: Router, To, Up, Generation.
	EventAdjacency EventType = "adjacency"
	// EventRoute is a table change: Router, Destination, From, To, and Grant
	// and Purpose unless the topology caused it.
	EventRoute EventType = "route"
	// EventTakeover is a coordinator becoming the active one: Epoch.
	EventTakeover EventType = "takeover"
	// EventReconciled ends a reconciliation: Members, Generations, Epoch and, if the traffic held still, its Serials.
	EventReconciled EventType = "reconciled"
	// EventGrant is a grant, recorded and about to be sent: Grant, Router,
	// Destination, To, Rate, Epoch, Round, Purpose, and any LSP.
	EventGrant EventType = "grant"
	// EventProbe is a router setting out to gather the path token: Grant, Router, Destination, To.
	EventProbe EventType = "probe"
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
	Router, Destination, From, To protocol.RouterID `json:",omitzero"`
	Grant, Round, Generation, LSP uint64            `json:",omitzero"`
	Epoch                         uint32            `json:",omitzero"`
	Rate                          wire.Rate         `json:",omitzero"`
	Purpose                       wire.Purpose      `json:",omitzero"`
	Outcome                       wire.Outcome      `json:",omitzero"`
	Lag                           time.Duration     `json:",omitzero"`
	Answers, Outdated             int               `json:",omitzero"`
	LoadError                     float64           `json:",omitzero"`
	State                         LSPState          `json:",omitzero"`
	Up                            bool              `json:",omitzero"`
	// FromSplit and ToSplit are the whole entry, where From and To are only its heaviest hop.
	FromSplit, ToSplit lsdb.Entry          `json:",omitzero"`
	Members            []protocol.RouterID `json:",omitzero"`
	Serials            []uint32            `json:",omitzero"`
	Generations        []uint64            `json:",omitzero"`
}

// IsReroute reports whether the event is a grant being applied.
func (e *Event) IsReroute() bool {
	return e.Grant != 0 && (e.Type == EventRoute || e.Type == EventLSP && e.State == LSPUp)
}

// Fits reports whether an event from another process names only routers that exist.
func (e *Event) Fits(routers int) bool {
	named := append([]protocol.RouterID{e.Router, e.Destination, max(e.From, 0), max(e.To, 0)}, e.Members...)
	for _, hop := range slices.Concat(e.FromSplit, e.ToSplit) {
		named = append(named, hop.Via)
	}
	return min(e.From, e.To) >= protocol.NoRouter && slices.Min(named) >= 0 && int(slices.Max(named)) < routers
}
