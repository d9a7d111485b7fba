package machine

import (
	"cmp"
	"math"
	"time"

	"github.com/spillway-te/spillway/internal/core/scoring"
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
	// AnnouncePace is how long versions wait to share a batch. Traffic may be lost meanwhile.
	AnnouncePace time.Duration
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
	// Hello is the interval between hellos, and Dead the silence after which a neighbour is given up.
	Hello, Dead time.Duration
	// Heartbeat and Takeover are the same for a coordinator.
	Heartbeat, Takeover time.Duration
	// News is about how long a move takes to reach every router's view.
	News time.Duration
	// Spread is the part of the hold-down that lets the changes of one round cross the network.
	Spread time.Duration
}

// Extent is what an operator knows of a network when setting its timers.
type Extent struct {
	Routers, Links int
	// Depth is that of the spanning tree in links, or zero if it is not known.
	Depth int
	// Link is the longest delay of one link, and Diameter that of the quickest path between two routers.
	Link, Diameter time.Duration
	// Coordinator is the longest delay between it and a router.
	Coordinator time.Duration
	// Flood is the delay from the farthest leaf of the spanning tree to its root.
	Flood time.Duration
	// HasNoRounds is true if nothing but timers gathers the routers' news into batches.
	HasNoRounds bool
}

// Pinned holds the timers that a user has set. One that is zero is left to [NewTiming].
type Pinned struct {
	HoldDown, UpdatePeriod, Hello, Dead time.Duration
}

// TimingFor returns the default timers for a network with no delays.
func TimingFor(routers, links int) Timing {
	return NewTiming(Extent{Routers: routers, Links: links}, Pinned{})
}

// NewTiming returns timers under which nothing is sent twice unless it is lost.
//
// Flooding every router's load costs routers × links, and one machine may do all of that work, so
// the timers grow with it. Whoever pins the hellos wants a real network's times, and gets the same timers at any size.
func NewTiming(e Extent, pinned Pinned) Timing {
	if pinned.Hello != 0 || pinned.Dead != 0 {
		e.Routers, e.Links = 0, 0
	}
	// Changes take longer to gather in a larger network, unless it is only a few hops across.
	gathering := e.Links
	if e.Depth > 0 {
		gathering = min(e.Links, max(150*(e.Depth-4), 0))
	}
	t := Timing{Pace: time.Duration(1+gathering/500)*time.Millisecond + e.Link/2, TreePace: 300 * time.Microsecond, AnnouncePace: 3 * time.Millisecond / 4, Spread: e.Diameter}
	holdDown := time.Duration(2+gathering/300) * time.Millisecond
	if e.HasNoRounds && e.Routers >= scoring.LargeNetwork {
		holdDown *= 4
	}
	t.HoldDown = cmp.Or(pinned.HoldDown, holdDown+t.Spread)
	t.Spread = min(t.Spread, t.HoldDown-min(t.HoldDown, 2*time.Millisecond))
	// In a round, a grant goes out, its rates spread, its loads are flooded, and a bid comes back.
	round := 2*e.Coordinator + e.Diameter + 2*e.Flood
	t.News = t.HoldDown + 2*e.Flood + 4*t.Pace
	t.AckDelay = 18*time.Millisecond + 2*t.Pace + 2*round
	local := max(time.Duration(1+e.Routers*e.Links/50_000)*100*time.Millisecond, pinned.UpdatePeriod/4, 4*pinned.HoldDown) + 2*e.Link
	t.Retry = max(local, 4*(t.HoldDown-t.Spread)) + 3*round
	t.Lease, t.Heartbeat, t.Takeover = 3*t.Retry, 5*t.Retry, 20*t.Retry
	t.Hello = cmp.Or(pinned.Hello, pinned.Dead/4, 5*local)
	t.Dead = cmp.Or(pinned.Dead, 4*t.Hello)
	return t
}

// Stretched returns the timers with no timeout shorter than the given retry interval calls for.
func (t Timing) Stretched(retry time.Duration) Timing {
	t.Retry, t.Lease = max(t.Retry, retry), max(t.Lease, 3*retry)
	t.Heartbeat, t.Takeover = max(t.Heartbeat, 5*retry), max(t.Takeover, 20*retry)
	t.Hello, t.Dead = max(t.Hello, 5*retry), max(t.Dead, 20*retry)
	t.News = max(t.News, retry)
	return t
}

// Detection is the longest that any failure, of a link, a router or a coordinator, takes to be noticed.
func (t *Timing) Detection() time.Duration { return max(t.Dead, t.Takeover) }

// Slack is how late a host may be with its work before some timer could fire for no good reason.
func (t *Timing) Slack() time.Duration { return max(min(t.Retry, t.Dead-t.Hello)/2, time.Millisecond) }

// Slot is the length of a time slot. It leaves time for a move and its flooding.
func (t *Timing) Slot() time.Duration { return 8 * max(t.HoldDown, time.Millisecond) }
