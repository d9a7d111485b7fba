package chaos

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/eventlog"
	"github.com/spillway-te/spillway/internal/machine"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/internal/wire"
	"github.com/spillway-te/spillway/protocol"
)

type direction = [2]protocol.RouterID

// truth is the state of the world under the faults in force. It is worked out
// afresh from all of them, so that faults may overlap in any way.
type truth struct {
	crashed, paused, cutOff map[protocol.Address]bool
	cut                     map[direction]bool
	rules                   []transport.Rule
	surges                  []Fault
}

func (in *Injector) currentTruth() truth {
	t := truth{
		crashed: map[protocol.Address]bool{}, paused: map[protocol.Address]bool{},
		cutOff: map[protocol.Address]bool{}, cut: map[direction]bool{},
	}
	for _, a := range in.active {
		switch a.Do {
		case Crash:
			mark(t.crashed, in.controls.Housemates(a.Routers[0]))
		case Pause:
			mark(t.paused, in.controls.Housemates(a.Routers[0]))
		case processLost:
			mark(t.crashed, a.Routers)
		case processSilent, Skew:
		case CrashCoordinator:
			t.crashed[a.coordinator] = true
		case PauseCoordinator:
			t.paused[a.coordinator] = true
		case CutCoordinator:
			t.cutOff[a.coordinator] = true
			t.addRule(a, []protocol.Address{a.coordinator}, nil, transport.Rule{})
		case StoreTimeout:
			// The write is carried out, and its reply is lost.
			t.addRule(a, []protocol.Address{protocol.Store}, nil, transport.Rule{Kinds: []protocol.Kind{protocol.KindStoreReply}})
		case Surge:
			t.surges = append(t.surges, a.Fault)
		case LinkDown, Flap:
			if !a.dormant {
				t.sever(a, a.Link[:1], a.Link[1:], in.neighbours)
			}
		case Partition:
			side := slices.Sorted(slices.Values(a.Routers))
			t.sever(a, side, complement(side, len(in.neighbours)), in.neighbours)
		default:
			t.harmMessages(a, in.settings.Timing, in.neighbours)
		}
	}
	return t
}

func mark(set map[protocol.Address]bool, addresses []protocol.Address) {
	for _, address := range addresses {
		set[address] = true
	}
}

func complement(side []protocol.RouterID, routers int) []protocol.RouterID {
	others := []protocol.RouterID{}
	for router := range protocol.RouterID(routers) {
		if _, found := slices.BinarySearch(side, router); !found {
			others = append(others, router)
		}
	}
	return others
}

// addRule applies a rule from one set of addresses to another and, unless the fault is one-way, back.
func (t *truth) addRule(a *injection, from, to []protocol.Address, rule transport.Rule) {
	rule.Name, rule.Probability, rule.From, rule.To = string(a.Do), a.Probability, from, to
	t.rules = append(t.rules, rule)
	if !a.OneWay && (from != nil || to != nil) {
		rule.From, rule.To = to, from
		t.rules = append(t.rules, rule)
	}
}

func (t *truth) sever(a *injection, from, to []protocol.RouterID, neighbours [][]protocol.RouterID) {
	t.addRule(a, from, to, transport.Rule{OverLinks: true})
	t.markCut(a, from, to, neighbours)
}

func (t *truth) markCut(a *injection, from, to []protocol.RouterID, neighbours [][]protocol.RouterID) {
	for _, router := range from {
		for _, neighbour := range neighbours[router] {
			if _, across := slices.BinarySearch(to, neighbour); across {
				t.cut[direction{router, neighbour}] = true
				if !a.OneWay {
					t.cut[direction{neighbour, router}] = true
				}
			}
		}
	}
}

var harms = map[Action]transport.Harm{Loss: transport.Drop, Delay: transport.Delay, Duplicate: transport.Duplicate, Reorder: transport.Reorder}

func (t *truth) harmMessages(a *injection, timing machine.Timing, neighbours [][]protocol.RouterID) {
	rule := transport.Rule{Harm: harms[a.Do], Kinds: a.Types, Delay: cmp.Or(a.By, timing.Retry)}
	if rule.Kinds == nil {
		rule.Kinds = peerKinds()
	}
	if a.Link != nil {
		rule.OverLinks = true
		// A link that loses everything is down.
		if t.addRule(a, a.Link[:1], a.Link[1:], rule); a.Do == Loss && a.Probability == 1 && a.Types == nil {
			t.markCut(a, a.Link[:1], a.Link[1:], neighbours)
		}
	} else {
		t.addRule(a, a.Routers, nil, rule)
	}
}

// enact brings the world in line with the faults now in force. The event is
// recorded first, so that it precedes its consequences in the log.
func (in *Injector) enact(now time.Duration, eventType string, a *injection) {
	before, after := in.truth, in.currentTruth()
	in.truth = after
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
		for _, s := range in.truth.surges {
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

// Incarnation is the one that a machine is in, or was in when it crashed.
func (in *Injector) Incarnation(address protocol.Address) uint32 { return 1 + in.incarnations[address] }

// IsUp reports whether a machine has not crashed.
func (in *Injector) IsUp(address protocol.Address) bool { return !in.truth.crashed[address] }

// Leader is the coordinator that took over last.
func (in *Injector) Leader() protocol.Address { return in.leader }

// Neighbours returns the routers with which a router can now exchange hellos, in rising order.
func (in *Injector) Neighbours(router protocol.RouterID) []protocol.RouterID {
	return slices.DeleteFunc(slices.Clone(in.neighbours[router]), func(other protocol.RouterID) bool {
		return in.truth.crashed[other] || in.truth.cut[direction{router, other}] || in.truth.cut[direction{other, router}]
	})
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
	for _, s := range in.truth.surges {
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
	for index := range in.settings.Coordinators {
		if c := protocol.Coordinator(index); !in.truth.crashed[c] && !in.truth.paused[c] && !in.truth.cutOff[c] {
			return false
		}
	}
	return true
}
