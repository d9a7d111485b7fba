package agent

import (
	"time"

	"github.com/spillway-te/spillway/agent/internal/lsp"
	"github.com/spillway-te/spillway/agent/internal/meter"
	"github.com/spillway-te/spillway/agent/internal/node"
	"github.com/spillway-te/spillway/agent/internal/order"
	"github.com/spillway-te/spillway/agent/internal/pathtoken"
	"github.com/spillway-te/spillway/agent/internal/search"
	"github.com/spillway-te/spillway/agent/internal/table"
	"github.com/spillway-te/spillway/agent/internal/token"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/linkstate"
)

// router joins the parts of one router. It hands each message to the part that it is for, gives each
// its turn, and passes link state on to them.
type router struct {
	node  node.Node
	table *table.Table
	// order is nil under plain convergence.
	order      *order.Order
	meter      *meter.Meter
	search     search.Search
	lsr        *lsp.LSR
	token      token.Client
	advertiser advertiser

	// linksChanged is true while the database knows of a newer topology than the table does.
	linksChanged bool
	// recomputeBy bounds how long news of links can keep putting recomputeAt off.
	recomputeBy, recomputeAt time.Duration
}

// New returns a router that has just booted, for Spillway's own transports to drive. The search may be nil.
func New(boot machine.Boot, search Search) machine.Machine {
	r := &router{recomputeAt: machine.Never, node: node.Node{
		ID: boot.Address, Incarnation: boot.Incarnation, Ports: boot.Ports, Running: boot.Incarnation > 1,
		Settings: boot.Settings, Timing: &boot.Settings.Timing, Database: lsdb.NewDatabase(boot.Cache),
	}}
	n := &r.node
	n.Speaker = linkstate.New(boot, n.Database)
	n.Topology = n.Database.Topology(n.ID)
	if n.Settings.Convergence == machine.Ordered {
		r.order = order.New(n)
	}
	r.table = table.New(n, r.order, r)
	r.meter = meter.New(n, r.table, r)
	r.search.Node, r.search.Table, r.search.Flows = n, r.table, r.meter
	if search != nil {
		r.search.Custom = &custom{rate: search}
	}
	r.lsr = lsp.New(n, r)
	if r.token = token.NewCoordinated(n, r); n.Settings.Token == machine.TokenPath {
		r.token = pathtoken.New(n, r)
	}
	r.advertiser = advertiser{node: n, table: r.table, meter: r.meter, lsr: r.lsr, token: r.token}
	if n.Settings.UpdatePeriod == 0 {
		r.advertiser.refreshAt = machine.Never
	}
	if !n.Settings.HasLSPs() {
		r.advertiser.reserveAt = machine.Never
	}
	return r
}

func (r *router) Receive(now time.Duration, m wire.Message, out *machine.Effects) {
	switch body := m.Body.(type) {
	case *wire.Rates:
		r.meter.Receive(now, m.From, body)
	case *wire.Announcements:
		if r.order != nil {
			r.order.Receive(now, m.From, body)
		}
	case *wire.Signals, *wire.Requests:
		r.lsr.Receive(now, m, out)
	case *wire.Offer:
		r.meter.Offer(now, body)
		r.node.Running = r.node.Running || r.meter.Traffic() != nil
		out.Send(r.node.ID, m.From, &wire.Status{Incarnation: r.node.Incarnation, Traffic: r.meter.Traffic().GetSerial()})
	case *wire.Poll:
		out.Send(r.node.ID, m.From, r.status(body))
	default:
		if !r.token.Receive(now, m, out) {
			r.node.Speaker.Receive(now, m, out)
			r.followLinkState(now, out)
		}
	}
}

func (r *router) Tick(now time.Duration, out *machine.Effects) {
	a := &r.advertiser
	r.node.Speaker.Tick(now, out)
	r.followLinkState(now, out)
	if now >= a.advertiseAt {
		a.advertise(now, out)
		r.followLinkState(now, out)
	}
	if now >= r.recomputeAt {
		r.recompute(now, out)
	}
	if r.order != nil {
		r.table.Advance(now, out)
		r.order.Tick(now, out)
	}
	r.meter.Tick(now, out)
	r.lsr.Tick(now, out)
	if now >= a.reserveAt {
		a.advertiseReserved(now, out)
	}
	if now >= a.refreshAt {
		a.refresh(now, out)
	}
	r.token.Tick(now, out)
}

func (r *router) Deadline() time.Duration {
	a := &r.advertiser
	deadline := min(r.node.Speaker.Deadline(), r.recomputeAt, r.meter.Deadline(), r.lsr.Deadline(), r.token.Deadline(), a.advertiseAt, a.reserveAt, a.refreshAt)
	if r.order != nil {
		deadline = min(deadline, r.order.Deadline())
	}
	return deadline
}

// followLinkState acts on what the speaker has learned.
func (r *router) followLinkState(now time.Duration, out *machine.Effects) {
	n := &r.node
	for _, change := range n.Speaker.Changes() {
		r.meter.ResetPort(now, change.Port)
		r.RoutingChanged(now)
		n.Log(out, machine.Event{Type: machine.EventAdjacency, To: n.Ports[change.Port].Neighbour, Up: change.Up, Generation: change.Generation})
		r.lsr.ResetPort(now, change.Port, out)
		r.token.ResetPort(change.Port)
		if r.order != nil {
			if r.order.ResetPort(change.Port); !change.Up {
				r.table.DropHop(now, n.Ports[change.Port].Neighbour, out)
			}
		}
	}
	changed := n.Database.Changed()
	if r.linksChanged = r.linksChanged || changed.Links; changed.Links && r.order != nil {
		r.order.NoteLinks()
	}
	if changed.Links || changed.Overrides && r.table.MayWithdraw() {
		// Wait for a lull, as OSPF does: a large network's news comes over a long time.
		if r.recomputeAt == machine.Never {
			r.recomputeBy = now + n.Timing.Heartbeat
		}
		r.recomputeAt = min(r.recomputeBy, now+n.Timing.HoldDown+n.Timing.Pace)
	}
}

// recompute follows a change of topology.
func (r *router) recompute(now time.Duration, out *machine.Effects) {
	n := &r.node
	r.recomputeAt = machine.Never
	// Until the run begins nothing is routed, so the first table can wait for the whole picture.
	if !n.Running && !n.Database.Balanced() {
		return
	}
	if r.linksChanged {
		r.linksChanged = false
		n.Topology = n.Database.Topology(n.ID)
		r.table.FollowTopology(now)
		n.Speaker.Follow(now, n.Topology)
		r.lsr.Revive(now)
	}
	r.table.Repair(now, out)
}

func (r *router) status(poll *wire.Poll) *wire.Status {
	n := &r.node
	status := &wire.Status{
		Poll: poll.Id, Incarnation: n.Incarnation, Idle: r.Idle(), Reported: r.token.Idle(), MoveLimit: r.token.OutOfMoves(),
		Activity: r.Activity(false) + r.lsr.Activity(), Traffic: r.meter.Traffic().GetSerial(),
		Views: []uint64{n.Database.FullDigest(n.Topology)},
	}
	for i, port := range n.Ports {
		if n.Speaker.Session(i) != 0 {
			status.Neighbours = append(status.Neighbours, port.Neighbour)
		}
	}
	if poll.Tables {
		status.Table, status.Splits = r.table.Dump()
		status.Loads = r.meter.Loads().Rates
		for port, reserved := range r.lsr.Reserved() {
			status.Loads[port] += reserved
		}
	}
	return status
}
