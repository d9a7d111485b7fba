package chaos

import (
	"cmp"
	"slices"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

type direction = [2]protocol.RouterID

// conditions are the state of the network under the faults in force. They are worked out
// afresh from all of them, so that faults may overlap in any way.
type conditions struct {
	crashed, paused, cutOff map[protocol.Address]bool
	cut                     map[direction]bool
	rules                   []transport.Rule
	surges                  []Fault
}

func (in *Injector) currentConditions() conditions {
	c := conditions{
		crashed: map[protocol.Address]bool{}, paused: map[protocol.Address]bool{},
		cutOff: map[protocol.Address]bool{}, cut: map[direction]bool{},
	}
	for _, a := range in.active {
		switch a.Do {
		case Crash:
			mark(c.crashed, in.controls.Colocated(a.Routers[0]))
		case Pause:
			mark(c.paused, in.controls.Colocated(a.Routers[0]))
		case processLost:
			mark(c.crashed, a.Routers)
		case processSilent, Skew:
		case CrashCoordinator:
			c.crashed[a.coordinator] = true
		case PauseCoordinator:
			c.paused[a.coordinator] = true
		case CutCoordinator:
			c.cutOff[a.coordinator] = true
			c.addRule(a, []protocol.Address{a.coordinator}, nil, transport.Rule{})
		case StoreTimeout:
			// The write is carried out, and its reply is lost.
			c.addRule(a, []protocol.Address{protocol.Store}, nil, transport.Rule{Kinds: []protocol.Kind{protocol.KindStoreReply}})
		case Surge:
			c.surges = append(c.surges, a.Fault)
		case LinkDown, Flap:
			if !a.dormant {
				c.sever(a, a.Link[:1], a.Link[1:], in.neighbours)
			}
		case Partition:
			side := slices.Sorted(slices.Values(a.Routers))
			c.sever(a, side, complement(side, len(in.neighbours)), in.neighbours)
		default:
			c.harmMessages(a, in.settings.Timing, in.neighbours)
		}
	}
	if in.settings.CoordinatorAt != nil {
		c.severPaths()
	}
	return c
}

// severPaths keeps the messages that cross the network off whatever has failed.
func (c *conditions) severPaths() {
	sever := func(from, to protocol.RouterID) {
		c.rules = append(c.rules, transport.Rule{Harm: transport.Sever, From: []protocol.Address{from}, To: []protocol.Address{to}})
	}
	for d := range c.cut {
		sever(d[0], d[1])
	}
	for router := range c.crashed {
		sever(router, router)
	}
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
func (c *conditions) addRule(a *injection, from, to []protocol.Address, rule transport.Rule) {
	rule.Name, rule.Probability, rule.From, rule.To = string(a.Do), a.Probability, from, to
	c.rules = append(c.rules, rule)
	if !a.OneWay && (from != nil || to != nil) {
		rule.From, rule.To = to, from
		c.rules = append(c.rules, rule)
	}
}

func (c *conditions) sever(a *injection, from, to []protocol.RouterID, neighbours [][]protocol.RouterID) {
	c.addRule(a, from, to, transport.Rule{OverLinks: true})
	c.markCut(a, from, to, neighbours)
}

func (c *conditions) markCut(a *injection, from, to []protocol.RouterID, neighbours [][]protocol.RouterID) {
	for _, router := range from {
		for _, neighbour := range neighbours[router] {
			if _, across := slices.BinarySearch(to, neighbour); across {
				c.cut[direction{router, neighbour}] = true
				if !a.OneWay {
					c.cut[direction{neighbour, router}] = true
				}
			}
		}
	}
}

var harms = map[Action]transport.Harm{Loss: transport.Drop, Delay: transport.Delay, Duplicate: transport.Duplicate, Reorder: transport.Reorder}

func (c *conditions) harmMessages(a *injection, timing machine.Timing, neighbours [][]protocol.RouterID) {
	rule := transport.Rule{Harm: harms[a.Do], Kinds: a.Types, Delay: cmp.Or(a.By, timing.Retry)}
	if rule.Kinds == nil {
		rule.Kinds = peerKinds()
	}
	if a.Link != nil {
		rule.OverLinks = true
		// A link that loses everything is down.
		if c.addRule(a, a.Link[:1], a.Link[1:], rule); a.Do == Loss && a.Probability == 1 && a.Types == nil {
			c.markCut(a, a.Link[:1], a.Link[1:], neighbours)
		}
	} else {
		c.addRule(a, a.Routers, nil, rule)
	}
}
