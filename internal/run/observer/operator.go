package observer

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/topologies"
)

// operatorInterval is how often the operator is asked.
const operatorInterval = 50 * time.Millisecond

// Operator is a user who adds faults to a run. Until the operator releases it, the run stays up when the network rests.
type Operator interface {
	Take(now time.Duration) (faults chaos.Script, released bool)
	// Counted is told the counts so far, as often as Take is asked.
	Counted(transport.Tally)
	// Rested is told what is left of the network and the traffic, each time that the run comes to rest.
	Rested(*topologies.Network, *topologies.Traffic)
}

// operatorState is the observer's state in a run that has an operator.
type operatorState struct {
	// idling is true while the network rests and only the operator keeps the run up.
	attended, idling bool
	operatorAt       time.Duration
}

func (o *Observer) operatorDeadline() time.Duration {
	if !o.attended {
		return machine.Never
	}
	return o.operatorAt
}

func (o *Observer) tickOperator(now time.Duration) {
	if now < o.operatorDeadline() {
		return
	}
	o.Operator.Counted(o.controls.Tally())
	faults, released := o.Operator.Take(now)
	for _, fault := range faults {
		fault.At = now.Round(time.Millisecond)
		o.injector.Add(fault)
		o.findings.Added = append(o.findings.Added, fault)
	}
	if o.operatorAt = now + operatorInterval; released {
		o.attended, o.idling, o.lastProgress = false, false, now
	}
}
