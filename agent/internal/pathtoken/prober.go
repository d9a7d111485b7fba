package pathtoken

import (
	"math"
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent/internal/search"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
)

const (
	// maxBackoff bounds how often the wait between tries doubles.
	maxBackoff = 6
	// maxIdle bounds how often it doubles for a router of a large network, where a search is costly, that keeps finding no move.
	maxIdle = 5
	// installTime is how long a router holds the whole token before its entry has changed.
	installTime = 50 * time.Microsecond
)

// prober makes the router's own moves, one at a time. With more, doomed reservations block one another.
type prober struct {
	attempt  *attempt
	attempts uint64
	// backoff rises with each refusal and falls with each success.
	backoff int
	// idle counts the searches in a row that have found nothing.
	idle int
	// patience doubles the wait for an answer. It rises with each probe that got none, and falls with each that got one.
	patience int
	// run is what is left of the last search, if its other moves are to follow this one.
	run *run
	// futile holds the destinations whose move the exact loads have ruled out, for as long as the routes, the loads and the pass are those of futileOn.
	futile   reliable.Set
	futileOn uint64
	// isExhausted is true once there is no other move on that view.
	isExhausted bool
	// unanswered holds those whose probe was given up. They wait until the others have had their turn.
	unanswered reliable.Set
}

// attempt is a move from its probe until it is made or refused. Meanwhile the entry takes no other probe.
type attempt struct {
	grant *wire.Grant
	call  *wire.Call
	view  *lsdb.View
	shift lsdb.Shift
	// least is the gain that must be left on exact loads.
	least float64
	// deadline is when the entry changes if the move is granted, and otherwise when the prober stops waiting.
	deadline  time.Duration
	isGranted bool
}

// thinkSoon waits for a random time, or all routers would answer the same news at once.
func (c *client) thinkSoon(now time.Duration) {
	if window := c.node.Timing.News; c.thinkAt == machine.Never || c.isWaitingForQuiet {
		if c.isSearching() || c.isCustom() {
			window = 2 * window << c.backoff
		}
		if c.idle > 0 && now < c.quietAt() {
			window = max(window, 2*c.node.Timing.News<<c.idle)
		}
		c.thinkAt, c.isWaitingForQuiet = now+c.draw(window), false
	}
}

// thinkDeadline cuts a long wait short once the others have stopped moving.
func (c *client) thinkDeadline() time.Duration {
	if c.isLarge() && c.thinkAt != machine.Never && c.thoughtAt < c.quietAt() {
		return min(c.thinkAt, c.quietAt())
	}
	return c.thinkAt
}

// nextGrant is a number that no other router and no other incarnation uses.
func (c *client) nextGrant() uint64 {
	c.attempts++
	return uint64(c.node.Incarnation-1)<<40 + (c.attempts-1)*uint64(c.node.Settings.Routers) + uint64(c.node.ID) + 1
}

func (c *client) moves() []*wire.Move {
	return slices.DeleteFunc(c.router.Moves(c.call()), func(m *wire.Move) bool { return !c.allows(m) })
}

// tryAMove is false if the router has no move left on this view.
func (c *client) tryAMove(now time.Duration, out *machine.Effects) bool {
	view, call := c.node.View(), c.call()
	if on := wire.Mix(wire.Mix(c.node.ViewDigest(true), wire.Digest(view.Loads)), wire.Mix(math.Float64bits(c.limit(view)), uint64(c.pass))); on != c.futileOn {
		c.futile, c.futileOn, c.isExhausted = reliable.Set{}, on, false
	}
	if c.isExhausted {
		return false
	}
	moves := slices.DeleteFunc(c.moves(), func(m *wire.Move) bool { return c.futile.Has(m.Destination) })
	if len(moves) == 0 {
		if c.backoff, c.isExhausted = c.backoff/2, true; c.isLarge() {
			c.idle = min(c.idle+1, maxIdle)
		}
		return false
	}
	c.idle = 0
	for i, move := range moves {
		if !c.isFree(view, move) {
			continue
		}
		switch stops, shift, ok := plan(view, c.node.ID, move); {
		case !ok:
		case view.Topology.HighestAfter(shift, view.Loads) > c.limit(view):
			c.futile.Add(move.Destination)
		default:
			c.beginRun(view, call, moves[i+1:])
			c.probe(now, move, stops, &attempt{call: call, view: view, shift: shift, least: search.LeastGain(c.node.Topology, call) / 2}, out)
			return true
		}
	}
	c.unanswered, c.thinkAt = reliable.Set{}, now+c.node.Timing.News/2+c.draw(c.node.Timing.News)
	return true
}

// isFree reports whether the entry may be moved now, and is as the view has it.
func (c *client) isFree(view *lsdb.View, move *wire.Move) bool {
	return !c.isLocked(move.Destination) && !c.unanswered.Has(move.Destination) &&
		slices.Equal(c.router.Entry(move.Destination), view.Topology.Entry(view.Graph(move.Destination), c.node.ID))
}

func (c *client) probe(now time.Duration, move *wire.Move, stops []*wire.Stop, a *attempt, out *machine.Effects) {
	a.grant = &wire.Grant{Id: c.nextGrant(), Topology: a.view.Topology.Digest, Destination: move.Destination, Via: move.Gain[0], Hops: move.Hops, Purpose: a.call.Purpose}
	c.noteMove(move)
	c.attempt, a.deadline = a, now+c.node.Timing.Lease<<c.patience
	c.node.Log(out, machine.Event{Type: machine.EventProbe, Grant: a.grant.Id, Destination: move.Destination, To: a.grant.Via})
	c.visit(now, c.node.ID, &wire.Probe{Id: a.grant.Id, Topology: c.topology, Destination: move.Destination, Ceiling: c.limit(a.view), Stops: stops}, out)
}

// decide takes the answer of all the stops.
func (c *client) decide(now time.Duration, answer *wire.Probe, out *machine.Effects) {
	a := c.attempt
	if a == nil || a.grant.Id != answer.Id {
		return
	}
	c.patience = max(c.patience-1, 0)
	loads := a.withReadings(c.knownLoads(), answer.Readings)
	if answer.Word == wire.Word_HELD && c.stillStands(a, answer, loads) {
		a.shift.Apply(loads)
		a.isGranted, a.deadline = true, now+installTime
		entry := lsdb.EntryOf(a.grant.Hops, a.grant.Via)
		c.node.Log(out, machine.Event{
			Type: machine.EventGrant, Grant: a.grant.Id, Destination: a.grant.Destination, To: a.grant.Via, ToSplit: entry.IfSplit(), Rate: a.shift.Rate, Purpose: a.grant.Purpose,
		})
		return
	}
	isFutile := answer.Word != wire.Word_BUSY && !answer.Contended
	if isFutile {
		c.futile.Add(a.grant.Destination)
	}
	switch c.giveUp(out); {
	case !isFutile && c.isLarge() && a.view.Topology.Splits():
		// Split traffic takes many links, so such probes meet often, and the rest of a run would too.
		c.rest(now, 2)
	case answer.Word == wire.Word_FULL && !isFutile:
		c.rest(now, 1)
	case c.continueRun(now, out):
	case isFutile && c.isLarge():
		// Rounded loads cause many such refusals, and waiting cures none.
		c.rest(now, -1)
	default:
		c.rest(now, 1)
	}
}

// withReadings corrects loads in place.
func (a *attempt) withReadings(loads []wire.Rate, readings []*wire.Reading) []wire.Rate {
	for _, r := range readings {
		if link := a.view.Topology.Between(r.From, r.To); link != lsdb.NoLink {
			loads[link] = r.Load
		}
	}
	return loads
}

// stillStands reports whether a move is worth making on the loads that its probe has read.
func (c *client) stillStands(a *attempt, answer *wire.Probe, loads []wire.Rate) bool {
	if c.isCustom() {
		return c.isUndisturbed(a, answer)
	}
	return a.stillGains(loads)
}

// stillGains scores the move again.
func (a *attempt) stillGains(loads []wire.Rate) bool {
	return a.call.Purpose != wire.Purpose_RELIEVE && a.call.Purpose != wire.Purpose_REPAIR || a.view.Topology.Benefit(a.shift, loads, a.view.Peak, a.call.Exponent) > a.least
}

func (c *client) tickAttempt(now time.Duration, out *machine.Effects) {
	switch a := c.attempt; {
	case a == nil || now < a.deadline:
	case a.isGranted && c.router.Reroute(now, a.grant, out):
		c.attempt = nil
		c.spent++
		c.node.Log(out, machine.Event{Type: machine.EventRetire, Grant: a.grant.Id, Outcome: wire.Outcome_APPLIED})
		if c.backoff = max(c.backoff-1, 0); !c.continueRun(now, out) {
			c.rest(now, 0)
		}
	default:
		// The prober may always stop waiting: it is the one that would make the move.
		c.unanswered.Add(a.grant.Destination)
		c.patience = min(c.patience+1, maxBackoff)
		c.giveUp(out)
		c.rest(now, 0)
	}
}

// giveUp calls off the attempt, if there is one.
func (c *client) giveUp(out *machine.Effects) {
	a := c.attempt
	if a == nil {
		return
	}
	if h := c.find(a.grant.Id); h != nil {
		c.cancel(h, c.node.ID)
	}
	if c.attempt = nil; a.isGranted {
		c.node.Log(out, machine.Event{Type: machine.EventRetire, Grant: a.grant.Id, Outcome: wire.Outcome_REFUSED})
	}
}

// rest lets the news of a try spread before the next.
func (c *client) rest(now time.Duration, change int) {
	c.run = nil
	c.backoff, c.thinkAt = min(max(c.backoff+change, 0), maxBackoff), machine.Never
	c.thinkSoon(now + c.node.Timing.News)
}
