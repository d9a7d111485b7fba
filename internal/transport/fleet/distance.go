package fleet

import (
	"fmt"
	"time"
)

// nearby is the longest round trip that the default timers allow for. Timers that a user has set shorter are left alone within it.
const nearby = 50 * time.Millisecond

// enoughReports is how many round trips it takes to believe that a member is far, and not merely busy starting.
const enoughReports = 4

// retryFor is the retry interval that a round trip to the run calls for. A message between
// two members waits one for its events to be stored, and it and its answer take another.
func retryFor(roundTrip time.Duration) time.Duration { return 2 * roundTrip }

// isMeasured reports whether enough is known of a member's distance to set the timers by.
func (f *Fleet) isMeasured(p *peer) bool {
	return p.reports >= enoughReports || isChildName(p.Name) || p.RoundTrip <= nearby
}

// isTooFar reports whether a member could not answer a poll in time, under timers that are set by now.
func (f *Fleet) isTooFar(r report) bool {
	return !isChildName(r.Name) && r.RoundTrip > f.config.Settings.Timing.Lease
}

// fitToMembers suits the timers to the farthest process, and the parts of messages to the strictest server.
// No machine may have booted. It returns a note if the timers have changed.
func (f *Fleet) fitToMembers() (note string) {
	// This process's machines, and its children, reach each other by way of the broker.
	farthest, who := 2*f.config.Conn.RoundTrip(), "between routers, by way of the broker,"
	f.maxPayload = f.config.Conn.MaxPayload()
	for _, p := range f.enrolled {
		if p.RoundTrip > farthest && !isChildName(p.Name) {
			farthest, who = p.RoundTrip, fmt.Sprintf("to %s %s", p.Role, p.Name)
		}
		if p.MaxPayload > 0 {
			f.maxPayload = min(f.maxPayload, p.MaxPayload)
		}
	}
	f.config.Conn.LimitPayload(f.maxPayload)
	f.roundTrip = farthest
	timing := &f.config.Settings.Timing
	stretched := timing.Stretched(retryFor(farthest).Round(time.Millisecond))
	if farthest <= nearby || stretched == *timing {
		return ""
	}
	*timing = stretched
	f.local.Relax(timing.Slack())
	return fmt.Sprintf("a round trip %s takes %s, so the timeouts are longer: the dead interval is %s", who, farthest.Round(time.Millisecond), timing.Dead)
}

// silenceLimit is how long a member may go unheard before another may take its assignment.
func silenceLimit(roundTrip time.Duration) time.Duration { return 10*heartbeat + 4*roundTrip }
