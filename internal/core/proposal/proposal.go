// Package proposal is what passes between a router and a search of the user's own. A [View] goes out,
// and moves come back. Package agent publishes these types, and docs/search.md their JSON.
package proposal

// View is all that one router knows when it may move. Routers go by their index in the network.
type View struct {
	Router int
	// Paths is how many next hops an entry may have.
	Paths int
	// Peak is the highest load / capacity among the links, and Threshold the one above which the run counts a link as congested.
	Peak, Threshold float64
	// Links are those that the router has heard of, with the loads as last flooded.
	Links []Link
	// Table has an entry for each destination that the router can reach.
	Table []Entry
}

// Link is one direction of a link. Capacity and load are in the network's unit.
type Link struct {
	From, To               int
	Capacity, Weight, Load float64
	// Delay is in seconds, and zero unless the run has delays.
	Delay float64
}

// Entry is how the router forwards toward one destination.
type Entry struct {
	Destination int
	// Flow is all that it forwards there: its own traffic, and that of the routers upstream.
	Flow float64
	Hops []Hop
	// Routes has one for each neighbour that would deliver the traffic without sending it back.
	Routes []Route
}

// Hop is a next hop. Its share of the flow is its weight, from 1 to 255, over the sum of the entry's weights.
type Hop struct{ Via, Weight int }

// Route is where traffic goes that is sent to one neighbour, the link to that neighbour first.
type Route struct {
	Via   int
	Links []LinkShare
}

// LinkShare is an index in [View.Links], and the share of the traffic that takes that link.
type LinkShare struct {
	Link  int
	Share float64
}

// Move asks for an entry to have other next hops. Where moves compete, the higher score goes first.
type Move struct {
	Destination int
	Hops        []Hop
	Score       float64
}

// Refusal is why a router has turned a move down.
type Refusal string

// The refusals.
const (
	UnknownDestination Refusal = "unknown_destination"
	NotANeighbour      Refusal = "not_a_neighbour"
	TooManyHops        Refusal = "too_many_hops"
	BadWeights         Refusal = "bad_weights"
	BadScore           Refusal = "bad_score"
	NoChange           Refusal = "no_change"
	Loop               Refusal = "loop"
)

// Proposer is the user's search, as routers see it. They may call it side by side. Its views
// count traffic and weights in the routers' own whole units.
type Proposer interface {
	Propose(view View) []Move
	Refused(router int, move Move, why Refusal)
}
