package reroute

// locks keep the moves of one round apart, as the coordinator does: none passes the entry that another changes.
type locks struct {
	// movers and passed hold pairs of a destination and a router.
	movers, passed map[[2]int32]bool
}

func newLocks() locks { return locks{map[[2]int32]bool{}, map[[2]int32]bool{}} }

func (l locks) isPassed(router, destination int32) bool {
	return l.passed[[2]int32{destination, router}]
}

// take is given all routers that the move's traffic passes, before or after, and is false if one is moving.
func (l locks) take(mover, destination int32, routers []int32) bool {
	for _, router := range routers {
		if l.movers[[2]int32{destination, router}] {
			return false
		}
	}
	l.movers[[2]int32{destination, mover}] = true
	for _, router := range routers {
		l.passed[[2]int32{destination, router}] = true
	}
	return true
}
