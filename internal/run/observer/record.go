package observer

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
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
		if !o.isRepeat(&e) {
			o.record(now, o.translate(from, e))
		}
	}
	o.injector.Witness(now, from, events)
	if o.Flush != nil && o.err == nil {
		o.err = o.Flush()
	}
}

// isRepeat keeps the log to one event for a reconciliation that many routers see, as they do under the path token.
func (o *Observer) isRepeat(e *machine.Event) bool {
	if e.Type != machine.EventReconciled || o.Settings.Coordinators > 0 || len(e.Members) == 0 {
		return false
	}
	last := o.reconciled[e.Members[0]]
	o.reconciled[e.Members[0]] = *e
	return slices.Equal(last.Members, e.Members) && slices.Equal(last.Generations, e.Generations) && slices.Equal(last.Serials, e.Serials)
}

// Notice implements transport.Supervisor.
func (o *Observer) Notice(now time.Duration, fault transport.ProcessFault) {
	switch {
	case o.Done():
	case fault.Kind == transport.BrokerAway:
		o.lastProgress = now
	case fault.Kind != transport.EventsMissing:
		o.injector.Notice(now, fault)
	case o.started():
		o.record(now, &eventlog.Event{Type: eventlog.Gap, Process: fault.Process})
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
	switch o.followProgress(now, e); {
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
	if o.pausePolls(now); !o.started() {
		// The log begins with the first tables, and only a real failure can come before them.
		return
	}
	if e.Type == eventlog.Fault {
		o.findings.Faults[e.Do]++
		if e.OpenGrants = o.auditor.OpenGrants(); e.OpenGrants > 0 {
			o.findings.FaultsDuringGrants[e.Do]++
		}
	}
	if e.Traffic != 0 {
		e.Unchanged = o.reviseOffers(now)
	}
	o.record(now, &e)
	for _, name := range e.Crashed {
		router, _ := o.Network.Find(name)
		o.confirmed[router], o.skews[protocol.RouterID(router)] = 0, 0
		for destination := range protocol.RouterID(o.Settings.Routers) {
			if hop, weights := o.auditor.Entry(int32(router), destination); hop != protocol.NoRouter {
				lost := o.translate(protocol.RouterID(router), machine.Event{
					Type: machine.EventRoute, Router: protocol.RouterID(router), Destination: destination, From: hop, To: protocol.NoRouter,
				})
				lost.FromWeights = weights
				o.record(now, lost)
			}
		}
	}
	o.followFault(now, &e)
	if o.signalAt = now; len(e.Restarted) > 0 {
		o.offerAt = now
	}
}
