package machine

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/proposal"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/protocol"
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
	// TokenDestination allows any moves for different destinations, and those for one whose paths do not meet.
	TokenDestination Token = "destination"
	// TokenGlobal allows one move.
	TokenGlobal Token = "global"
	// TokenRing passes the turn from router to router.
	TokenRing Token = "ring"
	// TokenSlots gives each router its turn by the clock.
	TokenSlots Token = "slots"
	// TokenPath is gathered from the routers along a move's paths, with no coordinator.
	TokenPath Token = "path"
	// TokenNone lets every router make its best move unchecked.
	TokenNone Token = "none"
)

// TakesTurns reports whether one router at a time moves, with no comparison of bids.
func (t Token) TakesTurns() bool { return t == TokenRing || t == TokenSlots }

// Coordinators is how many a run has unless it is told otherwise: an active one and a standby, if it needs any.
func (t Token) Coordinators() int {
	if t == TokenPath {
		return 0
	}
	return 2
}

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

// Convergence is how tables follow a change of topology.
type Convergence string

// The ways to converge.
const (
	// Ordered changes an entry only after its new next hops have changed theirs, so that no loop ever forms.
	Ordered Convergence = "ordered"
	// Plain changes every entry as soon as the router hears the news, as OSPF does.
	Plain Convergence = "plain"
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
	Convergence  Convergence
	// Paths is how many next hops an entry may have. Zero means one.
	Paths int
	// Threshold is the utilization above which a link is congested. Zero means
	// a share of the peak.
	Threshold float64
	// Adaptive puts the threshold halfway between the mean utilization and a full link.
	Adaptive bool
	// MaxMoves limits the whole run, and MovesPerChange each connected component
	// after each change of topology or traffic. Negative means no limit. Under the path token, MovesPerChange is each router's.
	MaxMoves, MovesPerChange int
	// WarmUp, if not zero, replaces MovesPerChange until the traffic first changes.
	WarmUp int
	// RestartStretch, if not zero, is the mean stretch above which a change of
	// traffic sends every entry back to its shortest path first.
	RestartStretch float64
	// Admission is empty if there are no LSPs. Pairs are the ingress and egress routers that MIRA protects.
	Admission Admission
	Pairs     [][2]protocol.RouterID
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
	// CoordinatorAt is the router that the coordinators are attached to, or nil for a management network.
	CoordinatorAt *protocol.RouterID
	Timing        Timing
	// Proposer, if set, is the Custom algorithm. It never leaves its process.
	Proposer proposal.Proposer `json:"-"`
}

// FloodsAtOnce reports whether every change of load is flooded without waiting.
func (s *Settings) FloodsAtOnce() bool { return s.UpdateChange == 0 && s.UpdatePeriod == 0 }

// RoundsLoads is true where flooded loads are most of the bytes. The papers' rules look for ties with the peak, and need them exact.
func (s *Settings) RoundsLoads() bool {
	return s.Routers >= scoring.LargeNetwork && s.Algorithm == Descent && s.FloodsAtOnce()
}

// FloodsExactly reports whether the flooded loads are those that routers measure.
func (s *Settings) FloodsExactly() bool { return s.FloodsAtOnce() && !s.RoundsLoads() }

// GathersRounds reports whether advertisements wait for a call on their way down the tree. That takes calls which go to every router, and name all that is flooded.
func (s *Settings) GathersRounds() bool {
	return s.Flood == FloodTree && !s.Token.TakesTurns() && !s.HasLSPs() && s.UpdatePeriod == 0
}

// HasLSPs reports whether the run has requests for label-switched paths.
func (s *Settings) HasLSPs() bool { return s.Admission != "" }
