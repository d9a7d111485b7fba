// Package observer is the experimenter's side of a run. It boots the machines,
// offers the traffic once they have their first tables, logs and audits every
// event, lets the faults in, and sees when the network has come to rest.
//
// It tells routers nothing but what real ones would notice: the traffic that enters at them, and a link going dark.
package observer

import (
	"time"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// Config describes a run.
type Config struct {
	Network              *topologies.Network
	Traffic              *topologies.Traffic
	Settings             *machine.Settings
	Ports                [][]lsdb.Port
	Quantum, WeightScale float64
	Script               chaos.Script
	// StepEvery, if not zero, brings on each matrix of a series by the clock, and not at rest.
	// WarmStart lets the first one last until rest all the same.
	StepEvery time.Duration
	WarmStart bool
	// SignalsCuts tells both ends of a link at once when it fails or comes back.
	SignalsCuts bool
	// Requests are in order of time.
	Requests []topologies.Request
	// Log, if set, takes each event. Its first error ends the run.
	Log func(*eventlog.Event) error
	// Flush, if set, must store the events logged so far. Their effects wait for it.
	Flush func() error
	// Audited, if set, takes each event once the auditor has seen it.
	Audited func(*eventlog.Event, *audit.Auditor)
	// Operator may be nil.
	Operator Operator
	// Progress, if set, is told of each table change.
	Progress func(now time.Duration, peak float64, moves int)
}

// Observer implements transport.Supervisor.
type Observer struct {
	Config
	timing   *machine.Timing
	controls transport.Controls
	injector *chaos.Injector
	// auditor is nil until the routers have their first tables.
	auditor *audit.Auditor
	polls
	requestSchedule
	operatorState
	offers
	series
	signals

	booted bool
	// ticked is the time of the last tick, and lag how far the machines' clock was behind by then.
	ticked, lag time.Duration
	// lastProgress is the time of the last fault or reroute.
	lastProgress time.Duration
	// movesOf counts the reroutes of each entry or LSP since the last fault or step of traffic.
	movesOf map[movable]int
	// restless is the one that has moved too often, if one has.
	restless movable
	splits   map[[lsdb.MaxPaths]lsdb.Hop]eventlog.Weights
	// reconciled holds the last reconciliation of each component, by its first router.
	reconciled map[protocol.RouterID]machine.Event
	// logged is the time of the last event.
	logged   time.Duration
	findings Findings
	done     bool
	err      error
}

// New returns the observer of a run that has not begun.
func New(config Config, controls transport.Controls) *Observer {
	o := &Observer{
		Config: config, timing: &config.Settings.Timing, controls: controls,
		offers: newOffers(config.Settings.Routers), series: series{stepAt: machine.Never},
		signals:    signals{signalAt: machine.Never, skews: map[protocol.RouterID]time.Duration{}, dark: map[[2]protocol.RouterID]bool{}},
		reconciled: map[protocol.RouterID]machine.Event{}, movesOf: map[movable]int{}, splits: map[[lsdb.MaxPaths]lsdb.Hop]eventlog.Weights{},
		findings: Findings{Faults: map[string]int{}, FaultsDuringGrants: map[string]int{}},
	}
	o.injector = chaos.NewInjector(config.Script, config.Network, config.Settings, controls, o.recordFault)
	o.attended = config.Operator != nil
	o.planRequests()
	return o
}

// Done implements transport.Supervisor.
func (o *Observer) Done() bool { return o.done || o.err != nil }

func (o *Observer) started() bool { return o.auditor != nil }

// Receive implements machine.Machine.
func (o *Observer) Receive(now time.Duration, m wire.Message, _ *machine.Effects) {
	if receipt, ok := m.Body.(*wire.Receipt); ok {
		o.receiveReceipt(now, m.From, receipt)
	}
	status, ok := m.Body.(*wire.Status)
	switch {
	case !ok:
	case m.From >= 0 && status.Incarnation != o.injector.Incarnation(m.From), !o.injector.IsUp(m.From):
		// It was on its way when its sender crashed, and says nothing of the next incarnation.
	case status.Poll != 0:
		o.receiveStatus(m.From, status)
	case m.From >= 0:
		o.confirmed[m.From] = status.Traffic
	}
}

// Tick implements machine.Machine.
func (o *Observer) Tick(now time.Duration, out *machine.Effects) {
	if o.Done() {
		return
	}
	o.excuseLostTime(now)
	if !o.booted {
		o.booted = true
		for router := range protocol.RouterID(o.Settings.Routers) {
			o.controls.Boot(router, 1)
		}
	}
	if o.started() {
		o.tickOperator(now)
		o.injector.Tick(now)
		o.tickRequests(now, out)
		o.tickSeries(now)
	}
	if o.tickPolls(now, out) {
		o.atRest(now)
	}
	if now >= o.signalAt {
		o.signal(out)
	}
	if now >= o.offerAt {
		o.offerTraffic(now, out)
	}
	if !o.done && now >= o.stallAt() {
		o.findings.Stuck, o.done = true, true
	}
}

// Deadline implements machine.Machine.
func (o *Observer) Deadline() time.Duration {
	if o.Done() {
		return machine.Never
	}
	deadline := min(o.pollDeadline(), o.offerAt, o.signalAt, o.stallAt())
	if o.started() {
		deadline = min(deadline, o.injector.Deadline(), o.requestsDeadline(), o.operatorDeadline(), o.seriesDeadline())
	}
	return deadline
}

// awaitsRest reports whether convergence would now set anything off, or end the run.
func (o *Observer) awaitsRest() bool {
	return !o.idling && o.stepAt == machine.Never && o.injector.AwaitsRest(o.hasMoreSteps())
}

func (o *Observer) atRest(now time.Duration) {
	tables, rest := o.snapshot()
	switch {
	case !o.started():
		o.start(now, tables)
	case o.injector.Converged(now):
	case o.hasMoreSteps():
		o.nextStep(now)
		o.startSeriesClock(now)
	case o.attended:
		o.idling = true
		o.Operator.Rested(o.auditor.Current())
	default:
		o.findings.Tables, o.findings.Rest, o.done = tables, rest, true
		for from, status := range o.answers {
			o.findings.MoveLimit = o.findings.MoveLimit || status.GetMoveLimit() && (from == o.injector.Leader() || !protocol.IsCoordinator(from))
		}
	}
}

func (o *Observer) beginAudit(tables audit.Tables) {
	o.auditor, o.err = audit.New(audit.Input{
		Network: o.Network, Traffic: o.Traffic, Quantum: o.Quantum, WeightScale: o.WeightScale, Tables: tables, LSPs: o.Settings.Admission != "",
		Descent: o.Settings.Algorithm == machine.Descent, Tokenless: o.Settings.Token == machine.TokenNone, CoordinatorAt: o.Settings.CoordinatorAt, Paths: o.Settings.Paths,
		Ordered: o.Settings.Convergence == machine.Ordered, Uncoordinated: o.Settings.Token == machine.TokenPath,
	})
	if o.err == nil && o.Log != nil {
		o.findings.FirstTables = o.auditor.Tables()
	}
}

func (o *Observer) start(now time.Duration, tables audit.Tables) {
	if o.beginAudit(tables); o.err != nil {
		return
	}
	o.lastProgress = now
	o.reviseOffers(now)
	if o.record(now, &eventlog.Event{Type: eventlog.Start}); !o.WarmStart || !o.hasMoreSteps() {
		o.startSeriesClock(now)
	}
	for index := range o.Settings.Coordinators {
		o.controls.Boot(protocol.Coordinator(index), 1)
	}
}
