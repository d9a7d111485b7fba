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
	// activity lets a poller tell "idle twice" from "idle all along".
	activity uint64

	table
	meter
	uplink
	token

	advertiseAt, recomputeAt time.Duration
	survey                   *protocol.Survey
	call                     *protocol.Call
}

// New returns a router that has just booted. Routers of one process may share a cache.
func New(config Config, cache *linkstate.Cache) *Router {
	r := &Router{
		id: config.ID, incarnation: config.Incarnation, ports: config.Ports, running: config.Running,
		settings: config.Settings, timing: &config.Settings.Timing,
		database:    linkstate.NewDatabase(cache),
		table:       newTable(config.Settings.Routers),
		meter:       newMeter(config.Settings.Routers, len(config.Ports)),
		token:       token{decided: map[protocol.RouterID]*protocol.Release{}},
		recomputeAt: protocol.Never,
	}
	r.speaker = linkstate.NewSpeaker(r.id, r.incarnation, r.ports, r.timing, r.database)
	r.topology = r.database.Topology(r.id)
	return r
}

// Receive takes one message. Call Tick after it, or after a batch of them.
func (r *Router) Receive(now time.Duration, m protocol.Message, out *protocol.Effects) {
	switch body := m.Body.(type) {
	case *protocol.Rates:
		r.receiveRates(now, m.From, body)
	case *protocol.Claim:
		r.follow(m.From, body.Epoch)
	case *protocol.Survey:
		if r.raiseFence(m.From, body.Fence) {
			r.survey = body
		}
	case *protocol.Call:
		if body.Fence == r.fence && (r.call == nil || body.Round >= r.call.Round) {
			r.call = body
		}
	case *protocol.Grant:
		r.receiveGrant(now, m.From, body, out)
	case *protocol.Revoke:
		r.receiveRevoke(m.From, body, out)
	case *protocol.Offer:
		r.receiveOffer(now, body)
		out.Send(r.id, m.From, &protocol.Status{Traffic: r.traffic})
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
	r.tickUplink(now, out)
	r.answerSurvey(out)
	r.answerCall(out)
}

// Deadline is when Tick next has something to do.
func (r *Router) Deadline() time.Duration {
	return min(r.speaker.Deadline(), r.advertiseAt, r.recomputeAt, r.ratesDeadline(), r.uplinkDeadline())
}

// followLinkState acts on what the speaker has learned.
func (r *Router) followLinkState(now time.Duration, out *protocol.Effects) {
	for _, change := range r.speaker.Changes() {
		r.resetPort(now, change.Port)
		r.scheduleAdvertisement(now)
		r.log(out, protocol.Event{
			Type: protocol.EventAdjacency, To: r.ports[change.Port].Neighbour, Up: change.Up, Generation: change.Generation,
		})
	}
	changed := r.database.Changed()
	r.linksChanged = r.linksChanged || changed.Links
	if changed.Links || changed.Overrides && r.mayWithdraw() {
		r.recomputeAt = min(r.recomputeAt, now+r.timing.HoldDown)
	}
}

func (r *Router) scheduleAdvertisement(now time.Duration) {
	r.activity++
	r.advertiseAt = min(r.advertiseAt, now+r.timing.HoldDown)
}

func (r *Router) advertise(now time.Duration, out *protocol.Effects) {
	r.advertiseAt = protocol.Never
	loads := &protocol.Loads{Rates: make([]protocol.Rate, len(r.loads)), Traffic: r.traffic}
	for port, load := range r.loads {
		loads.Rates[port] = capped(load)
	}
	r.queueReport(r.speaker.Advertise(now, loads, r.advertisedOverrides(), out), r.included)
	r.included = nil
}

func (r *Router) log(out *protocol.Effects, event protocol.Event) {
	if r.running {
		event.Router = r.id
		out.Log(event)
	}
}

// idle reports whether the router will do nothing more unless it is told something new.
func (r *Router) idle() bool {
	return r.advertiseAt == protocol.Never && r.recomputeAt == protocol.Never &&
		r.speaker.Idle() && r.ratesIdle() && r.uplinkIdle()
}

func (r *Router) status(poll *protocol.Poll) *protocol.Status {
	status := &protocol.Status{
		Poll: poll.Id, Idle: r.idle(), Activity: r.activity, Traffic: r.traffic,
		Views: []uint64{r.database.ViewDigest(r.topology)},
	}
	for i, port := range r.ports {
		if r.speaker.Session(i) != 0 {
			status.Neighbours = append(status.Neighbours, port.Neighbour)
		}
	}
	if poll.Tables {
		status.Table, status.Loads = slices.Clone(r.nextHops), slices.Clone(r.loads)
	}
	return status
}
