package chaos

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// Incarnation is the one that a machine is in, or was in when it crashed.
func (in *Injector) Incarnation(address protocol.Address) uint32 { return 1 + in.incarnations[address] }

// IsUp reports whether a machine has not crashed.
func (in *Injector) IsUp(address protocol.Address) bool { return !in.conditions.crashed[address] }

// Leader is the coordinator that took over last.
func (in *Injector) Leader() protocol.Address { return in.leader }

// Neighbours returns the routers with which a router can now exchange hellos, in rising order.
func (in *Injector) Neighbours(router protocol.RouterID) []protocol.RouterID {
	return slices.DeleteFunc(slices.Clone(in.neighbours[router]), func(other protocol.RouterID) bool {
		return in.conditions.crashed[other] || in.conditions.cut[direction{router, other}] || in.conditions.cut[direction{other, router}]
	})
}

// Served reports, by router, whether it is up and has a path to the coordinators.
func (in *Injector) Served() []bool {
	served, at := make([]bool, len(in.neighbours)), in.settings.CoordinatorAt
	var visit func(protocol.RouterID)
	visit = func(router protocol.RouterID) {
		if !served[router] && in.IsUp(router) {
			served[router] = true
			for _, neighbour := range in.Neighbours(router) {
				visit(neighbour)
			}
		}
	}
	for router := range protocol.RouterID(len(served)) {
		if at == nil || *at == router {
			visit(router)
		}
	}
	return served
}

// Traffic is the version of the traffic.
func (in *Injector) Traffic() uint32 { return in.traffic }

// NextTraffic raises the version of the traffic, and returns it.
func (in *Injector) NextTraffic() uint32 {
	in.traffic++
	return in.traffic
}

// Factor is what the surges in force multiply a demand by.
func (in *Injector) Factor(source, target protocol.RouterID) float64 {
	factor := 1.0
	for _, s := range in.conditions.surges {
		if (s.Routers == nil || s.Routers[0] == source) && (s.Destination == nil || s.Destination[0] == target) {
			factor *= s.Factor
		}
	}
	return factor
}

// Skew is how far the faults in force put a router's clock off.
func (in *Injector) Skew(router protocol.RouterID) (by time.Duration) {
	for _, a := range in.active {
		if a.Do == Skew && a.Routers[0] == router {
			by += a.By
		}
	}
	return by
}

// Hinders reports whether the faults in force may keep the network from ever coming
// to rest: messages are being harmed, a process is silent, or no coordinator is fit to work.
func (in *Injector) Hinders() bool {
	if slices.ContainsFunc(in.active, func(a *injection) bool { return a.Do.harmsMessages() || a.Do == StoreTimeout || a.Do == processSilent }) {
		return true
	}
	if at := in.settings.CoordinatorAt; at != nil && !in.IsUp(*at) {
		return true
	}
	for index := range in.settings.Coordinators {
		if c := protocol.Coordinator(index); !in.conditions.crashed[c] && !in.conditions.paused[c] && !in.conditions.cutOff[c] {
			return false
		}
	}
	return in.settings.Coordinators > 0
}
