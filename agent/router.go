package agent

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
)

// Config is everything that a router knows when it boots.
type Config struct {
	ID protocol.RouterID
	// Incarnation starts at one and rises with every restart.
	Incarnation uint32
	// Ports are in rising order of neighbour.
	Ports    []linkstate.Port
	Settings *protocol.Settings
	// Search is the rule under the custom algorithm.
	Search Search
	// Running is true for a router that restarts in the middle of a run. The
	// first time, a run begins with the first offer of traffic.
	Running bool
}

// Router is one router's state.
type Router struct {
	id          protocol.RouterID
	incarnation uint32
	ports       []linkstate.Port
	settings    *protocol.Settings
	timing      *protocol.Timing
	database    *linkstate.Database
	speaker     *linkstate.Speaker
	topology    *linkstate.Topology
	running     bool
	search      Search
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
	survey                             *protocol.Survey
	call                               *protocol.Call
}

// New returns a router that has just booted. Routers of one process may share a cache.
func New(config Config, cache *linkstate.Cache) *Router {
	r := &Router{
		id: config.ID, incarnation: config.Incarnation, ports: config.Ports, running: config.Running, search: config.Search,
		settings: config.Settings, timing: &config.Settings.Timing,
		database:    linkstate.NewDatabase(cache),
		table:       newTable(config.Settings.Routers),
		meter:       newMeter(config.Settings.Routers, len(config.Ports)),
		token:       token{decided: map[protocol.RouterID]*protocol.Release{}},
		recomputeAt: protocol.Never, answerAt: protocol.Never,
		ingress: ingress{reserveAt: protocol.Never}, turns: turns{slotAt: protocol.Never},
	}
	if r.settings.UpdatePeriod == 0 {
		r.refreshAt = protocol.Never
	}
	if r.hasLSPs() {
		r.signalling, r.lsps, r.reserveAt = newSignalling(len(r.ports)), map[uint64]*lsp{}, 0
	}
	r.speaker = linkstate.NewSpeaker(r.id, r.incarnation, r.ports, r.settings, r.database)
	r.topology = r.database.Topology(r.id)
	return r
}

func (r *Router) hasLSPs() bool { return r.settings.Admission != "" }

// Receive takes one message. Call Tick after it, or after a batch of them.
func (r *Router) Receive(now time.Duration, m protocol.Message, out *protocol.Effects) {
	switch body := m.Body.(type) {
	case *protocol.Rates:
		r.receiveRates(now, m.From, body)
	case *protocol.Signals:
		if r.hasLSPs() {
			r.receiveSignals(now, m.From, body, out)
		}
	case *protocol.Requests:
		if r.hasLSPs() {
			r.receiveRequests(now, body, out)
		}
	case *protocol.Claim:
		r.follow(m.From, body.Epoch)
	case *protocol.Survey:
		if r.raiseFence(m.From, body.Fence) {
			r.survey = body
			r.awaitSlot(now)
		}
	case *protocol.Call:
		r.receiveCall(now, body)
	case *protocol.Grant:
		r.receiveGrant(now, m.From, body, out)
	case *protocol.Revoke:
		r.receiveRevoke(now, m.From, body, out)
	case *protocol.Offer:
		r.receiveOffer(now, body)
		out.Send(r.id, m.From, &protocol.Status{Traffic: r.traffic})
	case *protocol.Skew:
		if r.skew = time.Duration(body.By); r.slotAt != protocol.Never {
			r.awaitSlot(now)
		}
	case *protocol.Poll:
		out.Send(r.id, m.From, r.status(body))
	default:
		if ack, ok := body.(*protocol.Ack); ok && protocol.IsCoordinator(m.From) {
			r.receiveReportAck(now, ack)
			return
		}
		r.speaker.Receive(now, m, out)
		r.followLinkState(now, out)
	}
}

// Tick does whatever is due.
func (r *Router) Tick(now time.Duration, out *protocol.Effects) {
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

// Deadline is when Tick next has something to do.
func (r *Router) Deadline() time.Duration {
	return min(r.speaker.Deadline(), r.advertiseAt, r.recomputeAt, r.answerAt, r.ratesDeadline(), r.uplinkDeadline(),
		r.refreshAt, r.slotAt, r.reserveAt, r.signalsDeadline(), r.ingressDeadline())
}

// followLinkState acts on what the speaker has learned.
func (r *Router) followLinkState(now time.Duration, out *protocol.Effects) {
	for _, change := range r.speaker.Changes() {
		r.resetPort(now, change.Port)
		r.scheduleAdvertisement(now)
		r.log(out, protocol.Event{
			Type: protocol.EventAdjacency, To: r.ports[change.Port].Neighbour, Up: change.Up, Generation: change.Generation,
		})
		if r.hasLSPs() {
			r.resetTrunk(now, change.Port, out)
		}
	}
	changed := r.database.Changed()
	r.linksChanged = r.linksChanged || changed.Links
	if changed.Links || changed.Overrides && r.mayWithdraw() {
		// Wait for a lull, as OSPF does: a large network's news comes over a long time.
		if r.recomputeAt == protocol.Never {
			r.recomputeBy = now + r.timing.Hello
		}
		r.recomputeAt = min(r.recomputeBy, now+r.timing.HoldDown+r.timing.Pace)
	}
}

func (r *Router) log(out *protocol.Effects, event protocol.Event) {
	if r.running {
		event.Router = r.id
		out.Log(event)
	}
}

// idle reports whether the router will do nothing more unless it is told something new.
func (r *Router) idle() bool {
	return r.tableIdle() && (r.speaker.Idle() || r.settings.UpdatePeriod > 0) && r.uplinkIdle() && r.reserveAt == protocol.Never && r.signalsIdle() && len(r.waiting) == 0 && !r.awaitsRefresh()
}

// tableIdle is idle for the table and the traffic on it alone.
func (r *Router) tableIdle() bool {
	return r.advertiseAt == protocol.Never && !r.linksChanged && r.recomputeAt == protocol.Never && r.ratesIdle() && (r.hasLSPs() || !r.awaitsRefresh())
}

func (r *Router) status(poll *protocol.Poll) *protocol.Status {
	status := &protocol.Status{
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
