package scoring

const (
	// AutoThreshold is the share of the peak above which a link counts as congested when no threshold is set.
	AutoThreshold = 0.7
	// LargeNetwork is the number of routers from which the protocol saves messages and bytes where it can.
	LargeNetwork = 150
)

// MovesPerBid trades bytes per bid against rounds, which cost more in a larger network. Many moves get in one
// another's way, so spare ones keep the coordinator from running dry.
func MovesPerBid(routers int) int { return 8 + int(8*largeness(routers)) }

// Coarseness does what a [Pass] does, for the path token, which has no rounds to count. It multiplies the least gain of a pass that has so many still to follow.
func Coarseness(following, routers int) float64 {
	coarseness := 1 + [...]float64{0, 2, 10, 20}[min(following, 3)]*largeness(routers)
	if routers >= LargeNetwork {
		return 4 * coarseness
	}
	return coarseness
}

func largeness(routers int) float64 {
	size := min(float64(routers)/LargeNetwork, 1)
	return size * size
}

// The limits of descent's detours.
const (
	// LeastRelief is the share of a peak link's load that a detour must take off it. The least bad
	// move of all would be the smallest, which changes nothing.
	LeastRelief = 0.02
	// LeastImprovement is the share by which a detour must lower the peak to pay.
	LeastImprovement = 0.003
	// MaxFailures is how many detours in a row may fail to pay.
	MaxFailures = 2
	// MaxDetours is how many are tried in all.
	MaxDetours = 30
	// RepairRounds is how long a detour has to pay. Most that ever do take two or three.
	RepairRounds = 3
	// RepairGain keeps a repair to the moves that matter, since it may have to be undone.
	RepairGain = 0.02
)

// Exponents are those of descent's passes, with one next hop.
var Exponents = []uint32{8, 32, 128}

// How descent follows traffic that drifts.
const (
	// MaterialDrift is the change in a link's share of the traffic, as a part of the peak, after which a search starts again.
	MaterialDrift = 0.05
	// NoticedRise is the smaller rise of the peak that is worth a few moves.
	NoticedRise = 0.005
)
