package coordinator

import (
	"math"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// auction is a domain's rounds of bidding.
type auction struct {
	// stages are those still to come, the present one first.
	stages []stage
	// then is what the last stage left to do.
	then  func(*domain)
	round uint64
	// firstRound is the first since the last reconciliation.
	firstRound uint64
	call       *wire.Call
	calledAt   time.Duration
	// hurried is true once the call has been repeated.
	hurried bool
	// bids holds each member's newest bid that has not been judged, late ones included.
	bids map[protocol.RouterID]*wire.Bid
	// ceiling is the peak when no grant was last open. While one is, the reported
	// loads can overstate the peak. start is the peak when reconciliation ended.
	ceiling, start float64
	// goal, if not zero, is the peak that an earlier search reached with no fewer links.
	goal float64
	// budget is how many more moves the search is worth.
	budget     int64
	remembered bool
	// expected is the loads when the search began, with its moves counted in, and restedAt the peak when it last ran out of stages.
	expected []wire.Rate
	restedAt float64
	// restingOn is the view for which the search has ended.
	restingOn  uint64
	outOfMoves bool

	turns
	detours
}

// startSearch leaves the domain with no stages.
func (d *domain) startSearch() {
	view := d.exactView()
	d.auction = auction{
		round: d.round, firstRound: d.round + 1, bids: map[protocol.RouterID]*wire.Bid{},
		start: view.Peak, restedAt: view.Peak, budget: math.MaxInt64, expected: slices.Clone(view.Loads),
	}
}

// rest ends the rounds. Under drifting traffic it lasts only until the next look at the loads.
func (d *domain) rest(now time.Duration, out *machine.Effects) {
	d.phase, d.wakeAt, d.restingOn = resting, machine.Never, d.viewDigest()
	if d.call != nil {
		if d.term.settings.GathersRounds() && !d.call.Drifting && d.call.View != d.restingOn {
			// The search has ended on a move, and the last round's advertisements are waiting for a call.
			for _, member := range d.topology.Members {
				out.Send(d.term.address, member, d.addressed(&wire.Call{Fence: d.fence, Round: d.round, View: d.restingOn, Purpose: wire.Purpose_REST}, member))
			}
		}
		d.call, d.restedAt = nil, d.exactView().Peak
	}
	if d.isSteady() {
		d.rememberSearch()
	} else {
		d.wakeAt = now + d.term.timing.HoldDown
	}
}

func (d *domain) nextRound(now time.Duration, out *machine.Effects) {
	t := d.term
	d.phase, d.wakeAt = moving, now+t.timing.Retry
	if !d.prepareForTraffic(now, out) || !d.prepareStage() {
		return
	}
	hasWork := len(d.stages)+len(d.triggers) > 0
	if outOfMoves := hasWork && d.movesLeft() == 0; outOfMoves || !hasWork {
		d.outOfMoves, d.triggers = d.outOfMoves || outOfMoves, nil
		// An open grant may yet be refused, which gives its move back.
		if d.open == 0 {
			d.rest(now, out)
		}
		return
	}
	d.call = &wire.Call{Fence: d.fence, Round: d.round + 1, View: d.digestFor(!d.isSteady()), Drifting: !d.isSteady(), Salt: wire.Mix(t.settings.Seed, uint64(t.spent))}
	if len(d.stages) > 0 {
		d.call.Purpose, d.call.Exponent, d.call.LeastGain = d.stages[0].purpose, d.stages[0].exponent, float32(d.stages[0].Least(float64(d.stages[0].leastGain)))
	} else {
		d.call.Trigger, d.triggers = d.triggers[0], d.triggers[1:]
	}
	if !d.sendCall(now, out) {
		d.wakeAt = machine.Never
		return
	}
	t.activity++
	d.phase, d.round, d.calledAt, d.hurried, d.outOfMoves = bidding, d.round+1, now, false, false
}

// prepareStage does what is due between stages. It is false while that must wait for open grants.
func (d *domain) prepareStage() bool {
	for {
		isUndo := len(d.stages) > 0 && d.stages[0].purpose == wire.Purpose_UNDO
		switch then := d.then; {
		case d.budget == 0 && len(d.stages) > 0:
			d.stages = nil
		case len(d.stages) > 0 && d.stages[0].endsAtGoal && d.open == 0 && d.hasReachedGoal():
			d.stages, d.passed = []stage{giveBack}, reliable.Set{}
		case (then != nil || isUndo) && d.open > 0:
			return false
		case then != nil:
			d.then = nil
			then(d)
		case isUndo && len(d.undoing()) == 0:
			d.endStage()
		default:
			return true
		}
	}
}

func (d *domain) sendCall(now time.Duration, out *machine.Effects) bool {
	switch {
	case d.takesTurns():
		return d.offerTurn(now, out)
	case d.call.Purpose == wire.Purpose_UNDO:
		for _, e := range d.undoing() {
			d.call.Undo = append(d.call.Undo, &wire.Entry{Router: e.router, Destination: e.destination, Via: e.via})
			d.awaitWithAncestors(e.router)
		}
		for _, router := range d.term.advertised.Members() {
			if d.term.domainOf[router] == d && d.term.settings.GathersRounds() {
				d.awaitWithAncestors(router)
			}
		}
		d.ask(now, d.call, out)
	default:
		d.askAll(now, d.call, out)
	}
	return true
}

// awaitWithAncestors is for a call that does not go to all. On the tree, advertisements wait for one.
func (d *domain) awaitWithAncestors(router protocol.RouterID) {
	for d.waiting.Add(router) && d.term.settings.Flood == machine.FloodTree {
		router = d.topology.SpanningTree(d.term.timing.TreePace).Parents[router]
	}
}

func (d *domain) receiveBid(from protocol.RouterID, bid *wire.Bid) {
	// A late bid can still be good, if it was made to the same end.
	usable := bid.Round == d.round || bid.Round < d.round && bid.Purpose == d.call.GetPurpose() && d.call.GetTrigger() == nil && !d.takesTurns()
	if d.phase == reconciling || bid.Round < d.firstRound || !usable || bid.Round < d.bids[from].GetRound() {
		return
	}
	d.bids[from] = bid
	if bid.Round == d.round && d.call.GetStops() > 0 {
		d.waiting = reliable.Set{}
	} else if bid.Round == d.round {
		d.waiting.Remove(from)
	}
}

func (d *domain) tickBidding(now time.Duration, out *machine.Effects) {
	if d.waiting.Len() > 0 && (now < d.wakeAt || d.hurry(now, out)) {
		return
	}
	view := d.exactView()
	exact := d.logRound(now, view, out)
	d.waiting = reliable.Set{}
	granted, gain := d.award(view)
	conclusive := exact && d.movesLeft() > 0 && (d.call.Trigger == nil && d.stages[0].isSpent(granted, gain, view) || granted == 0)
	if d.takesTurns() {
		conclusive = d.countPasses(granted, exact) && conclusive
	}
	clear(d.bids)
	d.phase, d.wakeAt, d.hurried = moving, now, false
	switch {
	case d.call.Trigger != nil:
	case conclusive || granted > 0 && d.stages[0].rounds == 1:
		d.endStage()
	case granted > 0 && d.stages[0].rounds > 1:
		d.stages[0].rounds--
	case granted == 0 && !exact:
		d.wakeAt += d.term.timing.Retry
	}
}

// hurry asks again, on any view. It is false if the round can close without the answers.
func (d *domain) hurry(now time.Duration, out *machine.Effects) bool {
	switch {
	case d.call.Stops > 0:
		// The token is lost, or held up. A new one makes the old one void.
		d.waiting, d.hurried = reliable.Set{}, true
		d.nextRound(now, out)
	case d.hurried && d.canDoWithoutStragglers():
		return false
	default:
		d.hurried = true
		hurry := proto.CloneOf(d.call)
		hurry.Hurry = true
		d.ask(now, hurry, out)
	}
	return true
}

// canDoWithoutStragglers is false for the papers' rules, which take the best of all moves.
func (d *domain) canDoWithoutStragglers() bool {
	if d.takesTurns() {
		return true
	}
	return d.term.settings.Algorithm == machine.Descent &&
		slices.ContainsFunc(d.topology.Members, func(member protocol.RouterID) bool { return len(d.bids[member].GetMoves()) > 0 })
}

// logRound records how stale the views were. It reports whether all who were asked searched
// everything that will be flooded, so that finding no move means that there is none.
func (d *domain) logRound(now time.Duration, exact *lsdb.View, out *machine.Effects) bool {
	event, unsettled := machine.Event{Type: machine.EventRound, Round: d.round, Epoch: d.term.epoch, Lag: now - d.calledAt}, false
	for _, bid := range d.bids {
		if event.Answers++; bid.Round != d.round || bid.View != d.call.View {
			event.Outdated++
		}
		unsettled = unsettled || bid.Unsettled
	}
	for link, utilization := range d.term.database.View(d.topology).Utilization {
		event.LoadError = max(event.LoadError, math.Abs(utilization-exact.Utilization[link]))
	}
	out.Log(event)
	return d.open == 0 && d.waiting.Len() == 0 && d.digestFor(d.call.Drifting) == d.call.View && event.Outdated == 0 && !unsettled
}

func (d *domain) tickMoving(now time.Duration, out *machine.Effects) {
	if now < d.wakeAt && d.wakeAt != machine.Never {
		return
	}
	d.wakeAt = machine.Never
	if !slices.ContainsFunc(d.term.open, func(g *grant) bool { return g.domain == d && g.state != expired }) {
		d.nextRound(now, out)
	}
}
