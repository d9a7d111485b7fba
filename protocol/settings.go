package protocol

import (
	"math"
	"time"
)

// Rate is traffic in whole quanta. Integer sums do not depend on the order in
// which updates arrive, so every party computes the very same loads.
type Rate = int64

const (
	// MaxRate caps a rate, which a forwarding loop would raise without end.
	MaxRate Rate = 1 << 52
	// MaxWeight caps a link's weight, so that no path's length overflows.
	MaxWeight = 1 << 44
)

// Algorithm is a rule for choosing reroutes.
type Algorithm string

// The algorithms.
const (
	// Descent takes only moves that lower a smooth measure of congestion.
	Descent Algorithm = "descent"
	// RSNE takes the least bad move off a most loaded link, from any router upstream.
	RSNE Algorithm = "rsne"
	// RNE is RSNE at the link's own router only.
	RNE Algorithm = "rne"
	// Custom is a search that the user has plugged into the routers.
	Custom Algorithm = "custom"
	// DYLBA moves one LSP off a link that a set-up has left congested.
	DYLBA Algorithm = "dylba"
	// NoAlgorithm stays on shortest paths.
	NoAlgorithm Algorithm = "none"
)

// Token is a rule for which moves may be under way together.
type Token string

// The tokens.
const (
	// TokenDestination allows one move per destination.
	TokenDestination Token = "destination"
	// TokenGlobal allows one move.
	TokenGlobal Token = "global"
	// TokenRing passes the turn from router to router.
	TokenRing Token = "ring"
	// TokenSlots gives each router its turn by the clock.
	TokenSlots Token = "slots"
	// TokenNone lets every router make its best move unchecked.
	TokenNone Token = "none"
)

// TakesTurns reports whether one router at a time moves, with no comparison of bids.
func (t Token) TakesTurns() bool { return t == TokenRing || t == TokenSlots }

// Flood is a way to get an advertisement to every router. Those of links always go hop by hop.
type Flood string

// The ways to flood.
const (
	// FloodHop passes it to every neighbour that may lack it.
	FloodHop Flood = "hop"
	// FloodTree passes it along a spanning tree.
	FloodTree Flood = "tree"
	// FloodBroadcast has the broker fan it out.
	FloodBroadcast Flood = "broadcast"
)

// Admission is a rule for choosing a new LSP's path.
type Admission string

// The rules of admission.
const (
	// MHA takes a path with the fewest hops.
	MHA Admission = "mha"
	// WSP takes the widest of those.
	WSP Admission = "wsp"
	// MIRA takes the path that least interferes with other pairs of routers.
	MIRA Admission = "mira"
)

// Settings are what all routers and coordinators of a run are configured with.
type Settings struct {
	// Routers is the size of the address space.
	Routers      int
	Coordinators int
	Algorithm    Algorithm
	Token        Token
	// Threshold is the utilization above which a link is congested. Zero means
	// a share of the peak.
	Threshold float64
	// Adaptive puts the threshold halfway between the mean utilization and a full link.
	Adaptive bool
	// MaxMoves limits the whole run, and MovesPerChange each connected component
	// after each change of topology or traffic. Negative means no limit.
	MaxMoves, MovesPerChange int
	// WarmUp, if not zero, replaces MovesPerChange for the first version of the traffic.
	WarmUp int
	// RestartStretch, if not zero, is the mean stretch above which a change of
	// traffic sends every entry back to its shortest path first.
	RestartStretch float64
	// Admission is empty if there are no LSPs. Pairs are the ingress and egress routers that MIRA protects.
	Admission Admission
	Pairs     [][2]RouterID
	Seed      uint64
	Flood     Flood
	// UpdateChange is the share by which some link's load must change to be flooded.
	// UpdatePeriod, if not zero, floods loads on a period instead.
	UpdateChange float64
	UpdatePeriod time.Duration
	// Sample, if not zero, is the share of candidate moves that a search looks at.
	Sample float64
	// Detours lets descent try to leave a local minimum.
	Detours bool
	Timing  Timing
}

// FloodsExactly reports whether every change of load is flooded without waiting.
func (s *Settings) FloodsExactly() bool { return s.UpdateChange == 0 && s.UpdatePeriod == 0 }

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
