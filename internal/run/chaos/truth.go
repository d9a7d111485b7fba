package chaos

import (
	"cmp"
	"slices"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/transport"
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
