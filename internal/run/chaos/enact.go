package chaos

import (
	"maps"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// enact brings the world in line with the faults now in force. The event is
// recorded first, so that it precedes its consequences in the log.
func (in *Injector) enact(now time.Duration, eventType string, a *injection) {
	before, after := in.conditions, in.currentConditions()
	in.conditions = after
	crashed, restarted := newIn(after.crashed, before.crashed), newIn(before.crashed, after.crashed)
	for _, address := range restarted {
		in.incarnations[address]++
	}
	event := in.describe(eventType, a)
	event.Cut, event.Restored = in.nameDirections(after.cut, before.cut), in.nameDirections(before.cut, after.cut)
	for _, router := range slices.DeleteFunc(slices.Clone(crashed), protocol.IsCoordinator) {
		event.Crashed = append(event.Crashed, in.name(router))
	}
	for _, router := range slices.DeleteFunc(slices.Clone(restarted), protocol.IsCoordinator) {
		event.Restarted = append(event.Restarted, eventlog.Restart{Router: in.name(router), Generation: wire.FirstGeneration(in.Incarnation(router))})
	}
	in.record(now, event)

	in.controls.Impair(after.rules)
	for _, address := range crashed {
		in.controls.Crash(address)
	}
	for _, address := range restarted {
		in.controls.Boot(address, in.Incarnation(address))
	}
	for _, address := range newIn(after.paused, nil) {
		in.controls.Pause(address)
	}
	for _, address := range newIn(before.paused, after.paused) {
		in.controls.Resume(address)
	}
}

func (in *Injector) describe(eventType string, a *injection) eventlog.Event {
	if a.process != "" {
		event := eventlog.Event{Type: eventType, Do: string(a.Do), Process: a.process}
		for _, address := range a.Routers {
			if protocol.IsCoordinator(address) {
				event.Coordinator = new(protocol.CoordinatorIndex(address))
			} else {
				event.Routers = append(event.Routers, in.name(address))
			}
		}
		return event
	}
	event := eventlog.Event{Type: eventType, Do: string(a.Do), Script: a.Format(in.network)}
	if a.Do.hitsCoordinator() {
		event.Coordinator = new(protocol.CoordinatorIndex(a.coordinator))
	} else if a.Do != Partition {
		event.Router = in.name(a.Routers...)
	}
	if a.Do == Surge {
		event.Traffic = in.NextTraffic()
		for _, s := range in.conditions.surges {
			event.Surges = append(event.Surges, eventlog.Surge{Router: in.name(s.Routers...), Destination: in.name(s.Destination...), Factor: s.Factor})
		}
	}
	return event
}

// name returns the name of the first router, or "" for none.
func (in *Injector) name(routers ...protocol.RouterID) string {
	if len(routers) == 0 {
		return ""
	}
	return in.network.Routers[routers[0]].Name
}

func newIn(set, old map[protocol.Address]bool) []protocol.Address {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(set)), func(address protocol.Address) bool { return old[address] })
}

func (in *Injector) nameDirections(set, old map[direction]bool) (names [][2]string) {
	for _, d := range slices.SortedFunc(maps.Keys(set), func(a, b direction) int { return slices.Compare(a[:], b[:]) }) {
		if !old[d] {
			names = append(names, [2]string{in.name(d[0]), in.name(d[1])})
		}
	}
	return names
}
