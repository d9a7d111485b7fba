package topologies

import (
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// LSPs is a list of requests for label-switched paths.
type LSPs struct {
	Name string
	// Requests of a loaded list are in order of time.
	Requests []Request
	Notes    []string
}

// Request asks for a path with bandwidth reserved on it. Its fields are:
//
//	Time, Duration float64 // in seconds; a duration of 0 lasts to the end
//	Source, Target int32   // indexes into Network.Routers
//	Bandwidth      float64 // in the network's unit
//	MaxHops        int     // 0 for no limit
//	Path           []int32 // if set, the route to try first: every router from the source to the target
type Request = network.Request

// Validate reports the first reason why requests built by hand cannot be made of n.
func (l *LSPs) Validate(n *Network) error { return l.internal().Validate(n.internal()) }
