package observer

import (
	"strings"
	"time"

	"github.com/spillway-te/spillway/internal/chaos"
	"github.com/spillway-te/spillway/internal/eventlog"
	"github.com/spillway-te/spillway/internal/machine"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// Witness implements transport.Supervisor.
func (o *Observer) Witness(now time.Duration, from protocol.Address, events []machine.Event) {
	if o.Done() || !o.started() {
		return
	}
	o.injector.Anticipate(now, events)
	for _, e := range events {
		o.record(now, o.translate(from, e))
	}
	o.injector.Witness(now, from, events)
	if o.Flush != nil && o.err == nil {
		o.err = o.Flush()
	}
}

// Notice implements transport.Supervisor.
func (o *Observer) Notice(now time.Duration, mishap transport.Mishap) {
	switch {
	case o.Done():
	case mishap.Kind != transport.EventsMissing:
		o.injector.Notice(now, mishap)
	case o.started():
		o.record(now, &eventlog.Event{Type: eventlog.Gap, Process: mishap.Process})
	}
}

func (o *Observer) record(now time.Duration, e *eventlog.Event) {
	if o.err != nil {
		return
	}
	// In real time, a goroutine may have read the clock before it got its turn.
	o.logged = max(o.logged, now)
	e.Time = float64(o.logged.Microseconds()) / 1e6
	if o.err = o.auditor.Observe(e); o.err == nil && o.Log != nil {
		o.err = o.Log(e)
	}
	if o.err == nil && o.Audited != nil {
		o.Audited(e, o.auditor)
	}
	switch {
	case e.Cause == eventlog.Reroute:
		o.lastProgress = now
	case e.Type == eventlog.Reconciled:
		o.opened = min(o.opened, now)
	case e.State == string(machine.LSPBlocked):
		delete(o.wanted, e.LSP)
	}
	if o.Progress != nil && (e.Type == eventlog.Route || e.Type == eventlog.Start || e.Type == eventlog.Step || e.Type == eventlog.LSP) {
		o.Progress(now, o.auditor.Peak(), o.auditor.Moves())
	}
}

func (o *Observer) recordFault(now time.Duration, e eventlog.Event) {
	o.lastProgress, o.idling = now, false
	if o.pauseWatch(now); !o.started() {
		// The log begins with the first tables, and only a real failure can come before them.
		return
	}
	if e.Type == eventlog.Fault {
		o.findings.Faults[e.Do]++
		if e.OpenGrants = o.auditor.OpenGrants(); e.OpenGrants > 0 {
			o.findings.FaultsDuringGrants[e.Do]++
		}
	}
	o.record(now, &e)
	for _, name := range e.Crashed {
		router, _ := o.Network.Find(name)
		o.offered[router], o.skews[protocol.RouterID(router)] = 0, 0
		for destination, hop := range o.auditor.Table(protocol.RouterID(router)) {
			if hop != protocol.NoRouter {
				o.record(now, o.translate(protocol.RouterID(router), machine.Event{
					Type: machine.EventRoute, Router: protocol.RouterID(router), Destination: protocol.RouterID(destination), From: hop, To: protocol.NoRouter,
				}))
			}
		}
	}
	o.followFault(now, &e)
	if e.Traffic != 0 || len(e.Restarted) > 0 || e.Do == string(chaos.Skew) {
		o.offerAt = now
	}
}

func (o *Observer) name(router protocol.RouterID) string {
	if router == protocol.NoRouter {
		return ""
	}
	return o.Network.Routers[router].Name
}

func (o *Observer) names(routers []protocol.RouterID) (names []string) {
	for _, router := range routers {
		names = append(names, o.name(router))
	}
	return names
}

func (o *Observer) translate(from protocol.Address, e machine.Event) *eventlog.Event {
	logged := &eventlog.Event{Type: string(e.Type), Epoch: e.Epoch, LSP: e.LSP}
	switch e.Type {
	case machine.EventAdjacency:
		logged.Router, logged.Neighbour, logged.Generation, logged.State = o.name(e.Router), o.name(e.To), e.Generation, "down"
		if e.Up {
			logged.State = "up"
		}
	case machine.EventRoute:
		logged.Router, logged.Destination, logged.Grant, logged.Cause = o.name(e.Router), o.name(e.Destination), e.Grant, eventlog.Topology
		logged.From, logged.To = new(eventlog.Hop(o.name(e.From))), new(eventlog.Hop(o.name(e.To)))
		if e.Grant != 0 {
			logged.Cause = eventlog.Reroute
		}
	case machine.EventTakeover:
		logged.Coordinator = new(protocol.CoordinatorIndex(from))
	case machine.EventReconciled:
		logged.Routers, logged.Generations, logged.Traffic = o.names(e.Members), e.Generations, e.Traffic
	case machine.EventLSP:
		logged.Router, logged.Destination, logged.State, logged.Path, logged.Grant = o.name(e.Router), o.name(e.Destination), string(e.State), o.names(e.Members), e.Grant
		if e.IsReroute() {
			logged.Cause = eventlog.Reroute
		}
		if e.State == machine.LSPRequested && from == protocol.Observer {
			logged.Rate, logged.MaxHops = o.Requests[e.LSP-1].Bandwidth, o.Requests[e.LSP-1].MaxHops
		}
	case machine.EventGrant:
		logged.ID, logged.Router, logged.Destination, logged.Via = e.Grant, o.name(e.Router), o.name(e.Destination), o.name(e.To)
		logged.Rate, logged.Round = float64(e.Rate)*o.Quantum, e.Round
	case machine.EventRound:
		logged.Round, logged.Lag, logged.LoadError = e.Round, float64(e.Lag.Microseconds())/1e6, e.LoadError
		logged.Answers, logged.Outdated = e.Answers, e.Outdated
	case machine.EventDoubt:
		logged.Grant = e.Grant
	case machine.EventRetire:
		logged.Grant, logged.Outcome = e.Grant, strings.ToLower(e.Outcome.String())
	}
	return logged
}
