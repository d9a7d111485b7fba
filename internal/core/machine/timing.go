package machine

import (
	"math"
	"time"
)

// Never is the deadline of a timer that is not set.
const Never = time.Duration(math.MaxInt64)

// Timing holds the protocol's timers. They decide when to go on, never what is safe.
type Timing struct {
	// Pace is how long advertisements wait to share a batch. Longer means fewer
	// messages and older views.
	Pace time.Duration
	// TreePace is the wait at each level of a spanning tree.
	TreePace time.Duration
	// HoldDown is how long a router lets changes gather before it advertises
	// them or recomputes its table.
	HoldDown time.Duration
	// AckDelay is how long an acknowledgement waits for a message to ride on.
	AckDelay time.Duration
	// Retry is the wait for an answer before asking again. Too short, and a busy
	// machine answers its load with more load.
	Retry time.Duration
	// Lease is how long an unfinished grant holds up other destinations.
	Lease time.Duration
	// Hello is the interval between hellos, and between heartbeats.
	Hello time.Duration
	// Dead is the silence after which a neighbour or coordinator is given up.
	Dead time.Duration
}

// TimingFor returns timers for a network of the given size. Flooding every
// router's load costs routers × links, and one machine may do all of that work,
// so the timeouts grow with it.
func TimingFor(routers, links int) Timing {
	retry := time.Duration(1+routers*links/50_000) * 100 * time.Millisecond
	pace := time.Duration(1+links/500) * time.Millisecond
	return Timing{Pace: pace, TreePace: time.Millisecond / 2, HoldDown: time.Duration(2+links/300) * time.Millisecond, AckDelay: 18*time.Millisecond + 2*pace}.withRetry(retry)
}

// Slowed returns the timers with another hold-down, unless that is zero, and with timeouts that
// allow for it and for a period of updates.
func (t Timing) Slowed(holdDown, period time.Duration) Timing {
	if holdDown > 0 {
		t.HoldDown = holdDown
	}
	return t.withRetry(max(t.Retry, 4*t.HoldDown, period/4))
}

func (t Timing) withRetry(retry time.Duration) Timing {
	t.Retry, t.Lease, t.Hello, t.Dead = retry, 3*retry, 5*retry, 20*retry
	return t
}
