package chaos

import (
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// A combination is faults that meet at one moment. Most guards matter only when another has just
// been put out of action, and faults drawn one by one almost never coincide like that.
type combination func(*drawer) Script

var (
	rerouteCombinations  = []combination{(*drawer).takeoverInDoubt, (*drawer).secondTakeover, (*drawer).staleViews, (*drawer).staleViews, (*drawer).lateBids}
	topologyCombinations = []combination{(*drawer).crashTwice}
	// jointCombinations harm the token and the topology together.
	jointCombinations = []combination{(*drawer).unfloodedFailure, (*drawer).unfloodedFailure, (*drawer).failureAtTakeover}
)

func (d *drawer) combinations(profile string) (script Script) {
	add := func(wanted bool, oneIn int, combinations []combination) {
		if wanted && len(d.network.Links) > 0 && d.IntN(oneIn) == 0 {
			script = append(script, pick(d.Rand, combinations)(d)...)
		}
	}
	add(profile != "topology", 1, rerouteCombinations)
	add(profile != "reroute", 3, topologyCombinations)
	add(profile == "all", 2, jointCombinations)
	return script
}

// earlyGrant returns a fault with no action yet, aimed at a grant that almost every run has.
func (d *drawer) earlyGrant(moments ...Trigger) Fault {
	return Fault{When: pick(d.Rand, moments), Nth: 1 + d.IntN(len(d.network.Routers)), Probability: 1}
}

func (f Fault) doing(action Action, span time.Duration) Fault {
	f.Do, f.For = action, span
	return f
}

func (f Fault) losing(span time.Duration, kinds ...protocol.Kind) Fault {
	f.Types = kinds
	return f.doing(Loss, span)
}

func (d *drawer) depose(at Fault) Fault {
	return at.doing(pick(d.Rand, []Action{CrashCoordinator, PauseCoordinator, CutCoordinator}), d.span(3*d.timing.Takeover/2, 3*d.timing.Takeover))
}

// takeoverInDoubt leaves a successor with an open grant, about which it cannot get an answer for a while.
func (d *drawer) takeoverInDoubt() Script {
	takeover := Fault{When: Takeover, Nth: 1, Probability: 1}
	return Script{
		d.depose(d.earlyGrant(Recorded, Granted, Applied)),
		takeover.losing(d.span(d.timing.Lease, d.timing.Takeover), pick(d.Rand, []protocol.Kind{protocol.KindRevoke, protocol.KindRelease})),
	}
}

// secondTakeover deposes the successor too, before or while it reconciles.
func (d *drawer) secondTakeover() Script {
	return Script{d.depose(d.earlyGrant(Recorded, Granted, Applied)), d.depose(Fault{When: Takeover, Nth: 1, After: d.soon(), Probability: 1})}
}

// staleViews keeps flooding some rounds behind, so that routers bid on tables that have since changed.
func (d *drawer) staleViews() Script {
	slow := Fault{Probability: 1, Types: []protocol.Kind{protocol.KindUpdate}, By: d.span(3*d.timing.Retry, 10*d.timing.Retry)}
	return Script{slow.doing(Delay, d.span(4*d.timing.Takeover, 10*d.timing.Takeover))}
}

// lateBids holds some bids past the end of their round, while others keep the rounds going.
func (d *drawer) lateBids() Script {
	slow := Fault{Probability: 1, Types: []protocol.Kind{protocol.KindBid}, By: d.span(4*d.timing.Retry, 8*d.timing.Retry)}
	return Script{slow.doing(Reorder, d.span(2*d.timing.Takeover, 5*d.timing.Takeover))}
}

// lateRepeats brings each grant again, when its entry may have moved on.
func (d *drawer) lateRepeats() Fault {
	again := Fault{Probability: 1, Types: []protocol.Kind{protocol.KindGrant}, By: d.span(d.timing.Takeover, 10*d.timing.Takeover)}
	return again.doing(Duplicate, d.span(d.timing.Takeover, 5*d.timing.Takeover))
}

// crashTwice kills a router again while its first words after a restart are still on their way.
func (d *drawer) crashTwice() Script {
	first := d.earlyGrant(Granted, Applied).doing(Crash, d.span(d.timing.Pace, d.timing.Retry))
	second := first
	second.After, second.For = first.For+50*time.Microsecond*time.Duration(1+d.IntN(12)), 50*time.Microsecond*time.Duration(1+d.IntN(4))
	return Script{first, second}
}

// unfloodedFailure fails a link whose news reaches the coordinator long before it reaches some router.
func (d *drawer) unfloodedFailure() Script {
	at := d.earlyGrant(Applied)
	return Script{at.doing(LinkDown, d.timing.Takeover+d.span(d.timing.Dead, 2*d.timing.Dead)), at.losing(d.timing.Dead+d.span(d.timing.Takeover/2, d.timing.Takeover), protocol.KindUpdate)}
}

func (d *drawer) failureAtTakeover() Script {
	crash := Fault{When: Takeover, Nth: 1, After: d.soon(), Probability: 1, Routers: d.router()}
	return Script{d.depose(d.earlyGrant(Recorded, Granted)), crash.doing(Crash, d.span(d.timing.Pace, d.timing.Retry))}
}
