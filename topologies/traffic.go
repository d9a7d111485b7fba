package topologies

import (
	"io"

	"github.com/spillway-te/spillway/topologies/internal/format/repetita"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// Traffic is a traffic matrix, or a time series of them, without the zeros.
type Traffic struct {
	Name string `json:"name"`
	// Demands is the only matrix, or the first. In loaded traffic it is sorted by (Source, Target).
	Demands []Demand `json:"demands"`
	// Steps holds every matrix of traffic that changes, the first included, in order of time.
	Steps []Step `json:"steps,omitempty"`
	// Notes state what was assumed, changed or ignored in loading.
	Notes []string `json:"notes,omitempty"`
}

// Step is one matrix of a time series.
type Step struct {
	// Time is in seconds. Where the file gives dates, it counts from the first.
	Time    float64  `json:"time"`
	Demands []Demand `json:"demands"`
}

// Demand is all the traffic that enters the network at one router and leaves it at another.
// Its fields are:
//
//	Source, Target int32   // indexes into Network.Routers
//	Rate           float64 // above 0, in the network's unit
type Demand = network.Demand

// Validate reports the first reason why traffic built by hand cannot be offered to n.
// Demands may be in any order, and there may be none.
func (t *Traffic) Validate(n *Network) error { return t.internal().Validate(n.internal()) }

// Total sums the rates of Demands.
func (t *Traffic) Total() float64 { return t.internal().Total() }

// Scaled returns a sorted copy with every rate multiplied by factor, less the demands that become 0.
// A factor that is negative, not finite or too large gives traffic that Validate refuses.
func (t *Traffic) Scaled(factor float64) *Traffic { return publicTraffic(t.internal().Scaled(factor)) }

// ListedOneWay reports whether loaded traffic has several demands and none has its reverse, as in
// a file that lists each pair of routers once.
func (t *Traffic) ListedOneWay() bool { return t.internal().ListedOneWay() }

// Mirrored returns a copy of loaded traffic in which each demand that has no reverse is given one of the same rate.
func (t *Traffic) Mirrored() *Traffic { return publicTraffic(t.internal().Mirrored()) }

// WriteRepetita writes the traffic's first matrix as a REPETITA .demands file, for n as [Network.Write] writes it.
func (t *Traffic) WriteRepetita(w io.Writer, n *Network) error {
	return repetita.WriteTraffic(w, n.internal(), t.internal())
}
