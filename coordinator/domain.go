package coordinator

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// maxTriggers bounds a domain's backlog. Past it the oldest are dropped, being the most out of date.
const maxTriggers = 64

type phase int

const (
	// reconciling surveys the members until all are at rest on one view.
	reconciling phase = iota
	// bidding collects the answers to a call.
	bidding
	// moving waits for the round's grants to retire, or their leases to end.
	moving
	// resting has nothing more to try.
	resting
)

// domain is the token of one connected component, under one topology.
type domain struct {
	term           *term
	topology       *lsdb.Topology
	fence          uint64
	allowance      *wire.Allowance
	isFirstTraffic bool
	phase          phase
	wakeAt         time.Duration
	// waiting holds the members that have not answered the current survey or call.
	waiting reliable.Set

	reconciliation
	drift
	auction
	// trees is the token's own record, by destination. It starts from the reconciled
	// view, and after that only retiring grants change it.
	trees  map[protocol.RouterID]*tree
	tracer *lsdb.Tracer
	// reconciled is the view on which all members agreed.
	reconciled *lsdb.View
	// shortest holds each member's haul on shortest paths, if stretch is watched.
	shortest map[protocol.RouterID]float64
	// triggers wait for a round each.
	triggers []*wire.Trigger
	// open counts the domain's grants that have not retired.
	open int
}

// tree is the record of one destination.
type tree struct {
	// It has links if entries have one next hop, and otherwise a graph.
	links lsdb.Tree
	graph lsdb.Graph
	// open counts the grants that have not retired. They are all of one round, lockedIn.
	open     int
	lockedIn uint64
	// movers are their routers, and passed all that their traffic passes, before or after.
	movers, passed reliable.Set
	// version is the first round in which every member had the tree's present rates.
	version uint64
}

func newDomain(now time.Duration, t *term, topology *lsdb.Topology) *domain {
	return &domain{
		term: t, topology: topology, fence: t.fence, tracer: topology.NewTracer(),
		drift: drift{unsteadySince: now, calmAt: machine.Never}, shortest: map[protocol.RouterID]float64{},
	}
}

func (d *domain) tree(destination protocol.RouterID) *tree {
	switch {
	case d.trees[destination] != nil:
	case d.topology.Splits():
		d.trees[destination] = &tree{graph: slices.Clone(d.reconciled.Graph(destination))}
	default:
		d.trees[destination] = &tree{links: slices.Clone(d.reconciled.Tree(destination))}
	}
	return d.trees[destination]
}

func (d *domain) tick(now time.Duration, out *machine.Effects) {
	d.tickDrift(now, out)
	if d.phase == resting && d.isSteady() && d.viewDigest() != d.restingOn {
		// Loads moved with no grant behind them, as they do after unchecked moves, or before the news of new traffic comes.
		d.unsteadySince = now
		d.beginReconciliation()
	}
	if d.phase == resting && len(d.triggers) > 0 {
		d.nextRound(now, out)
	}
	if d.phase == reconciling {
		d.tickReconciliation(now, out)
	}
	if d.phase == bidding {
		d.tickBidding(now, out)
	}
	if d.phase == moving {
		d.tickMoving(now, out)
	}
}

func (d *domain) receiveTriggers(triggers []*wire.Trigger) {
	d.triggers = append(d.triggers, triggers...)
	d.triggers = d.triggers[max(len(d.triggers)-maxTriggers, 0):]
}

func (d *domain) viewDigest() uint64 { return d.digestFor(false) }

func (d *domain) digestFor(drifting bool) uint64 {
	return d.term.database.DigestFor(d.topology, drifting)
}

// exactView has the loads as the routers measured them, which those that they flood may only approach.
func (d *domain) exactView() *lsdb.View {
	if t := d.term; !t.settings.FloodsExactly() {
		return t.database.ViewWith(d.topology, t.exact)
	}
	return d.term.database.View(d.topology)
}

// askAll sends a question to every member, and ask repeats it to those that have not answered.
func (d *domain) askAll(now time.Duration, question wire.Body, out *machine.Effects) {
	d.term.activity++
	for _, member := range d.topology.Members {
		d.waiting.Add(member)
	}
	d.ask(now, question, out)
}

func (d *domain) ask(now time.Duration, question wire.Body, out *machine.Effects) {
	d.wakeAt = now + d.term.timing.Retry
	for _, member := range d.waiting.Members() {
		if call, isCall := question.(*wire.Call); isCall && call.Stops == 0 {
			out.Send(d.term.address, member, d.addressed(call, member))
		} else {
			out.Send(d.term.address, member, question)
		}
	}
}

// addressed adds to a call what is for one member alone.
func (d *domain) addressed(call *wire.Call, member protocol.RouterID) *wire.Call {
	t, own := d.term, proto.CloneOf(call)
	t.advertised.Remove(member)
	if own.Ack = t.owedAck(member); t.settings.GathersRounds() && !call.Drifting {
		own.Subtree = t.database.SubtreeDigest(d.topology.SpanningTree(t.timing.TreePace), member)
	}
	return own
}
