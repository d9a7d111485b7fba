package lsdb

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Port is a router's configured connection to one neighbour.
type Port struct {
	Neighbour protocol.RouterID
	// Capacity is in quanta, and zero if the link only runs toward this router.
	Capacity float64
	Weight   int64
	// Delay is that of a message to the neighbour.
	Delay time.Duration `json:",omitzero"`
}

// LinksOf describes a router's ports, given the session on each.
func LinksOf(ports []Port, session func(port int) uint64) *wire.Links {
	links := &wire.Links{}
	for i, port := range ports {
		links.Neighbours = append(links.Neighbours, port.Neighbour)
		links.Sessions = append(links.Sessions, session(i))
		links.Capacities = append(links.Capacities, port.Capacity)
		links.Weights = append(links.Weights, port.Weight)
		links.Delays = append(links.Delays, uint32(port.Delay.Microseconds()))
	}
	if !slices.ContainsFunc(ports, func(p Port) bool { return p.Delay > 0 }) {
		links.Delays = nil
	}
	return links
}
