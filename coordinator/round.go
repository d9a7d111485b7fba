package coordinator

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/spillway-te/spillway/protocol"
)

// stage is one pass of a search, which lasts until a round finds no move.
type stage struct {
	exponent  uint32
	leastGain float32
	giveBack  bool
	// restart gives back every override, at no cost in moves.
	restart bool
}

// stagesOf returns an algorithm's passes. Descent starts by spreading load widely,
// then looks ever more at the peak alone, and ends by shortening paths again.
func stagesOf(settings *protocol.Settings) []stage {
	switch settings.Algorithm {
	case protocol.Descent:
		stages := []stage{{exponent: 8}, {exponent: 32}, {exponent: 128}, {exponent: 8, giveBack: true}}
		if settings.MovesPerChange >= 0 && settings.Token != protocol.TokenNone {
			// With few moves to spend, one that clearly lowers the peak goes first. The
			// rest go to the widest pass, which also keeps paths short.
			stages = append([]stage{{exponent: 32, leastGain: 0.3}}, stages...)
		}
		return stages
	case protocol.RSNE, protocol.RNE:
		return []stage{{}}
	default:
		return nil
	}
}

// auction is a domain's rounds of bidding.
type auction struct {
	// stages are those still to come, the present one first.
	stages []stage
	round  uint64
	call   *protocol.Call
	// hurried is true once the call has been repeated.
	hurried bool
	// bids holds each member's newest bid that has not been judged, late ones included.
	bids map[protocol.RouterID]*protocol.Bid
	// ceiling is the peak when no grant was last open. While one is, the reported
	// loads can overstate the peak.
	ceiling float64
	// restingOn is the view for which the search has ended.
	restingOn  uint64
	outOfMoves bool
}

func (d *domain) nextRound(now time.Duration, out *protocol.Effects) {
	t, hasWork := d.term, len(d.stages)+len(d.triggers) > 0
	if outOfMoves := hasWork && d.movesLeft() == 0; outOfMoves || !hasWork {
		d.outOfMoves, d.triggers = d.outOfMoves || outOfMoves, nil
		// An open grant may yet be refused, which gives its move back.
		d.phase, d.wakeAt = moving, now+t.timing.Retry
		if d.open == 0 {
			d.phase, d.wakeAt, d.restingOn = resting, protocol.Never, d.viewDigest()
		}
		return
	}
	d.round++
	d.phase, d.hurried, d.outOfMoves = bidding, false, false
	d.call = &protocol.Call{Fence: d.fence, Round: d.round, View: d.viewDigest(), Salt: protocol.Mix(t.settings.Seed, uint64(t.spent))}
	if len(d.stages) > 0 {
		s := d.stages[0]
		d.call.Exponent, d.call.LeastGain, d.call.GiveBack, d.call.Restart = s.exponent, s.leastGain, s.giveBack, s.restart
	} else {
		d.call.Trigger, d.triggers = d.triggers[0], d.triggers[1:]
	}
	d.askAll(now, d.call, out)
}

func (d *domain) receiveBid(from protocol.RouterID, bid *protocol.Bid) {
	if d.phase == reconciling || bid.Round > d.round || bid.Round < d.round && d.call.GetTrigger() != nil || bid.Round < d.bids[from].GetRound() {
		return
	}
	d.bids[from] = bid
	if bid.Round == d.round {
		d.waiting.Remove(from)
	}
}

func (d *domain) tickBidding(now time.Duration, out *protocol.Effects) {
	if d.waiting.Len() > 0 {
		if now < d.wakeAt {
			return
		}
		if !d.hurried || !d.canDoWithoutStragglers() {
			d.hurried = true
			hurry := proto.CloneOf(d.call)
			hurry.Hurry = true
			d.ask(now, hurry, out)
			return
		}
	}
	conclusive := d.isConclusive()
	granted := d.award()
	clear(d.bids)
	d.phase = moving
	switch {
	case granted > 0 || d.call.Trigger != nil:
		d.wakeAt = now
	case conclusive:
		d.stages = d.stages[1:]
		d.wakeAt = now
	default:
		d.wakeAt = now + d.term.timing.Retry
	}
}

// canDoWithoutStragglers is false for the papers' rules, which take the best of all moves.
func (d *domain) canDoWithoutStragglers() bool {
	if d.term.settings.Algorithm != protocol.Descent {
		return false
	}
	return slices.ContainsFunc(d.topology.Members, func(member protocol.RouterID) bool { return len(d.bids[member].GetMoves()) > 0 })
}

// isConclusive reports whether every member searched the network as it really is,
// so that finding no move means that there is none.
func (d *domain) isConclusive() bool {
	if d.open > 0 || d.waiting.Len() > 0 || d.viewDigest() != d.call.View || d.movesLeft() == 0 {
		return false
	}
	return !slices.ContainsFunc(d.topology.Members, func(member protocol.RouterID) bool { return d.bids[member].GetView() != d.call.View })
}

func (d *domain) tickMoving(now time.Duration, out *protocol.Effects) {
	if now < d.wakeAt && d.wakeAt != protocol.Never {
		return
	}
	d.wakeAt = protocol.Never
	if !slices.ContainsFunc(d.term.open, func(g *grant) bool { return g.domain == d && g.state != expired }) {
		d.nextRound(now, out)
	}
}
