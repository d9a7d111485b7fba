package agent

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
)

// router is one router's state.
type router struct {
	id          protocol.RouterID
	incarnation uint32
	ports       []lsdb.Port
	settings    *machine.Settings
	timing      *machine.Timing
	database    *lsdb.Database
	speaker     machine.Speaker
	topology    *lsdb.Topology
	// running is false until the first offer of traffic, except after a restart in the middle of a run.
	running bool
	search  Search
	// activity lets a poller tell "idle twice" from "idle all along".
	activity uint64

	table
	meter
	uplink
	token
	signalling
	ingress
	updates
	turns

	// recomputeBy bounds how long news of links can keep putting recomputeAt off.
	recomputeBy, recomputeAt, answerAt time.Duration
	survey                             *wire.Survey
	call                               *wire.Call
}

// New returns a router that has just booted, for Spillway's own transports to drive. The search may be nil.
func New(boot machine.Boot, search Search) machine.Machine {
	r := &router{
		id: boot.Address, incarnation: boot.Incarnation, ports: boot.Ports, running: boot.Incarnation > 1, search: search,
		settings: boot.Settings, timing: &boot.Settings.Timing,
		database:    lsdb.NewDatabase(boot.Cache),
		table:       newTable(boot.Settings.Routers),
		meter:       newMeter(boot.Settings.Routers, len(boot.Ports)),
		token:       token{decided: map[protocol.RouterID]*wire.Release{}},
		recomputeAt: machine.Never, answerAt: machine.Never,
		ingress: ingress{reserveAt: machine.Never}, turns: turns{slotAt: machine.Never},
	}
	if r.settings.UpdatePeriod == 0 {
		r.refreshAt = machine.Never
	}
	if r.hasLSPs() {
		r.signalling, r.lsps, r.reserveAt = newSignalling(len(r.ports)), map[uint64]*lsp{}, 0
	}
	r.speaker = linkstate.New(boot, r.database)
	r.topology = r.database.Topology(r.id)
	return r
}

func (r *router) hasLSPs() bool { return r.settings.Admission != "" }

func (r *router) Receive(now time.Duration, m wire.Message, out *machine.Effects) {
	switch body := m.Body.(type) {
	case *wire.Rates:
		r.receiveRates(now, m.From, body)
	case *wire.Signals:
		if r.hasLSPs() {
			r.receiveSignals(now, m.From, body, out)
		}
	case *wire.Requests:
		if r.hasLSPs() {
			r.receiveRequests(now, body, out)
		}
	case *wire.Claim:
		r.follow(m.From, body.Epoch)
	case *wire.Survey:
		if r.raiseFence(m.From, body.Fence) {
			r.survey = body
			r.awaitSlot(now)
		}
	case *wire.Call:
		r.receiveCall(now, body)
	case *wire.Grant:
		r.receiveGrant(now, m.From, body, out)
	case *wire.Revoke:
		r.receiveRevoke(now, m.From, body, out)
	case *wire.Offer:
		r.receiveOffer(now, body)
		out.Send(r.id, m.From, &wire.Status{Traffic: r.traffic})
	case *wire.Skew:
		if r.skew = time.Duration(body.By); r.slotAt != machine.Never {
			r.awaitSlot(now)
		}
	case *wire.Poll:
		out.Send(r.id, m.From, r.status(body))
	default:
		if ack, ok := body.(*wire.Ack); ok && protocol.IsCoordinator(m.From) {
			r.receiveReportAck(now, ack)
			return
		}
		r.speaker.Receive(now, m, out)
		r.followLinkState(now, out)
	}
}

func (r *router) Tick(now time.Duration, out *machine.Effects) {
	r.speaker.Tick(now, out)
	r.followLinkState(now, out)
	if now >= r.advertiseAt {
		r.advertise(now, out)
		r.followLinkState(now, out)
	}
	if now >= r.recomputeAt {
		r.recompute(now, out)
	}
	r.tickRates(now, out)
	r.tickIngress(now, out)
	r.tickSignals(now, out)
	if now >= r.reserveAt {
		r.advertiseReserved(now, out)
	}
	if now >= r.refreshAt {
		r.refresh(now, out)
	}
	r.tickSlot(now, out)
	r.tickUplink(now, out)
	r.answerSurvey(out)
	r.answerCall(now, out)
}

func (r *router) Deadline() time.Duration {
	return min(r.speaker.Deadline(), r.advertiseAt, r.recomputeAt, r.answerAt, r.ratesDeadline(), r.uplinkDeadline(),
		r.refreshAt, r.slotAt, r.reserveAt, r.signalsDeadline(), r.ingressDeadline())
}

// followLinkState acts on what the speaker has learned.
func (r *router) followLinkState(now time.Duration, out *machine.Effects) {
	for _, change := range r.speaker.Changes() {
		r.resetPort(now, change.Port)
		r.scheduleAdvertisement(now)
		r.log(out, machine.Event{
			Type: machine.EventAdjacency, To: r.ports[change.Port].Neighbour, Up: change.Up, Generation: change.Generation,
		})
		if r.hasLSPs() {
			r.resetTrunk(now, change.Port, out)
		}
	}
	changed := r.database.Changed()
	r.linksChanged = r.linksChanged || changed.Links
	if changed.Links || changed.Overrides && r.mayWithdraw() {
		// Wait for a lull, as OSPF does: a large network's news comes over a long time.
		if r.recomputeAt == machine.Never {
			r.recomputeBy = now + r.timing.Hello
		}
		r.recomputeAt = min(r.recomputeBy, now+r.timing.HoldDown+r.timing.Pace)
	}
}

func (r *router) log(out *machine.Effects, event machine.Event) {
	if r.running {
		event.Router = r.id
		out.Log(event)
	}
}

// idle reports whether the router will do nothing more unless it is told something new.
func (r *router) idle() bool {
	return r.tableIdle() && (r.speaker.Idle() || r.settings.UpdatePeriod > 0) && r.uplinkIdle() && r.reserveAt == machine.Never && r.signalsIdle() && len(r.waiting) == 0 && !r.awaitsRefresh()
}

// tableIdle is idle for the table and the traffic on it alone.
func (r *router) tableIdle() bool {
	return r.advertiseAt == machine.Never && !r.linksChanged && r.recomputeAt == machine.Never && r.ratesIdle() && (r.hasLSPs() || !r.awaitsRefresh())
}

func (r *router) status(poll *wire.Poll) *wire.Status {
	status := &wire.Status{
		Poll: poll.Id, Idle: r.idle(), Activity: r.activity + r.lspActivity, Traffic: r.traffic,
		Views: []uint64{r.database.FullDigest(r.topology)},
	}
	for i, port := range r.ports {
		if r.speaker.Session(i) != 0 {
			status.Neighbours = append(status.Neighbours, port.Neighbour)
		}
	}
	if poll.Tables {
		status.Table, status.Loads = slices.Clone(r.nextHops), slices.Clone(r.loads)
		for port, reserved := range r.reserved {
			status.Loads[port] += reserved
		}
	}
	return status
}
