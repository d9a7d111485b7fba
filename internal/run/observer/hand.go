package observer

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/topologies"
)

// handInterval is how often a hand is asked.
const handInterval = 50 * time.Millisecond

// Hand is a user who adds faults to a run. Until it lets go, the run stays up when the network rests.
type Hand interface {
	Take(now time.Duration) (faults chaos.Script, released bool)
	// Counted is told the counts so far, as often as Take is asked.
	Counted(transport.Tally)
	// Rested is told what is left of the network and the traffic, each time that the run comes to rest.
	Rested(*topologies.Network, *topologies.Traffic)
}

// hold is the observer's state under a hand.
type hold struct {
	// idling is true while the network rests and only the hand keeps the run up.
	held, idling bool
	handAt       time.Duration
}

func (o *Observer) handDeadline() time.Duration {
	if !o.held {
		return machine.Never
	}
	return o.handAt
}

func (o *Observer) tickHand(now time.Duration) {
	if now < o.handDeadline() {
		return
	}
	o.Hand.Counted(o.controls.Tally())
	faults, released := o.Hand.Take(now)
	for _, fault := range faults {
		fault.At = now.Round(time.Millisecond)
		o.injector.Add(fault)
		o.findings.Added = append(o.findings.Added, fault)
	}
	if o.handAt = now + handInterval; released {
		o.held, o.idling, o.lastProgress = false, false, now
	}
}
