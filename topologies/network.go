package topologies

import (
	"io"

	formats "github.com/spillway-te/spillway/topologies/internal/format"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// Network is a set of routers and the directed links between them.
type Network struct {
	Name    string   `json:"name"`
	Routers []Router `json:"routers"`
	// Links of a loaded network are sorted by (From, To).
	Links []Link `json:"links"`
	// Unit is the unit of capacities and of traffic rates, such as "kbit/s". It is empty if the file does not say.
	Unit string `json:"unit"`
	// Notes state what was assumed, changed or ignored in loading.
	Notes []string `json:"notes,omitempty"`
	// Traffic is what the network's own file gave, if anything.
	Traffic *Traffic `json:"-"`
	// companion has no path unless a traffic file lies beside the network's own.
	companion companion
	// pairs are the ingress and egress routers of a built-in network's paper, as the model of requests writes them.
	pairs string
}

// Router is a node of a network. Links and demands refer to it by its index in [Network.Routers].
// Its fields are:
//
//	Name   string
//	X, Y   float64 // for drawing; on a map, longitude and latitude
//	Placed bool    // whether X and Y mean anything
type Router = network.Router

// Link carries traffic in one direction. It stands for all the parallel links from one router to
// another, with their summed capacity and their least weight. Its fields are:
//
//	From, To int     // indexes into Network.Routers
//	Capacity float64 // in the network's unit
//	Weight   float64 // the length of the link for shortest-path routing
//	Delay    float64 // the propagation delay in seconds, or 0 if unknown
//	Cost     float64 // the price of carrying one unit of traffic, or 0 if unknown
type Link = network.Link

// Validate reports the first reason why a network built by hand cannot be emulated.
// Links may be in any order.
func (n *Network) Validate() error { return n.internal().Validate() }

// Find returns the index of the router with exactly this name. If there is none, the error
// suggests the likeliest one.
func (n *Network) Find(name string) (int, error) { return n.internal().Find(name) }

// Components counts the parts of a valid network that no link joins in either direction.
func (n *Network) Components() int { return n.internal().Components() }

// TotalCapacity sums the capacities of the directed links, so a duplex link counts twice.
func (n *Network) TotalCapacity() float64 { return n.internal().TotalCapacity() }

// Write writes a network as "graphml", "json" (node-link), "dot", "csv" or "repetita". The
// notes say what the format could not hold. Only "json" holds the network's Traffic.
func (n *Network) Write(w io.Writer, format string) (notes []string, err error) {
	return formats.Write(w, n.internal(), format)
}
