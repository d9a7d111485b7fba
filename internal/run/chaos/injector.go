package chaos

import (
	"cmp"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// Injector carries out a script.
type Injector struct {
	network    *topologies.Network
	neighbours [][]protocol.RouterID
	settings   *machine.Settings
	controls   transport.Controls
	record     func(time.Duration, eventlog.Event)

	// waiting holds the faults that have not been set off, and active those in force.
	waiting    []Fault
	active     []*injection
	conditions conditions
	// incarnations stands in for each machine's stable storage; it counts restarts.
	incarnations                        map[protocol.Address]uint32
	traffic                             uint32
	leader                              protocol.Address
	epoch                               uint32
	probes, grants, reroutes, takeovers int
}

// injection is a fault in force.
type injection struct {
	Fault
	// coordinator is the one that was active when the fault began.
	coordinator protocol.Address
	// process names the one that a real failure befell.
	process string
	// dormant is true while a flapping link is up.
	dormant bool
	// reviewAt is when a link flaps next, or a lasting fault has had time to show.
	reviewAt, end time.Duration
}

// NewInjector returns an injector that reports each fault, and each end of one, to record.
func NewInjector(script Script, network *topologies.Network, settings *machine.Settings, controls transport.Controls, record func(time.Duration, eventlog.Event)) *Injector {
	return &Injector{
		network: network, neighbours: neighboursOf(network), settings: settings, controls: controls, record: record,
		waiting: slices.Clone(script), incarnations: map[protocol.Address]uint32{}, traffic: 1, leader: protocol.Coordinator(0),
	}
}

// Add puts one more fault in the script.
func (in *Injector) Add(fault Fault) { in.waiting = append(in.waiting, fault) }

// Tick begins and ends the faults that are due, earliest first.
func (in *Injector) Tick(now time.Duration) {
	for due := in.Deadline(); due <= now; due = in.Deadline() {
		if i := slices.IndexFunc(in.active, func(a *injection) bool { return min(a.end, a.reviewAt) == due }); i >= 0 {
			in.advance(now, in.active[i], due)
			continue
		}
		in.setOff(now, slices.IndexFunc(in.waiting, func(f Fault) bool { return f.When == Timed && f.At == due }))
	}
}

// Deadline is when the next timed fault begins or any fault ends.
func (in *Injector) Deadline() time.Duration {
	deadline := machine.Never
	for _, f := range in.waiting {
		if f.When == Timed {
			deadline = min(deadline, f.At)
		}
	}
	for _, a := range in.active {
		deadline = min(deadline, a.end, a.reviewAt)
	}
	return deadline
}

// Anticipate sets off the faults that wait for a grant to arrive. The step that
// applies it is not in the log yet, and nothing has seen its effects.
func (in *Injector) Anticipate(now time.Duration, events []machine.Event) {
	for _, e := range events {
		for e.IsReroute() {
			i := slices.IndexFunc(in.waiting, func(f Fault) bool { return f.awaited == e.Grant })
			if i < 0 {
				break
			}
			in.setOff(now, i)
		}
	}
}

// Witness sets off the faults aimed at a step whose events have been logged and
// whose messages have not yet left.
func (in *Injector) Witness(now time.Duration, from protocol.Address, events []machine.Event) {
	for _, e := range events {
		switch {
		case e.Type == machine.EventTakeover && e.Epoch > in.epoch:
			isFirst := in.epoch == 0
			if in.leader, in.epoch = from, e.Epoch; !isFirst {
				in.takeovers++
				in.aim(now, Takeover, in.takeovers, e)
			}
		case e.Type == machine.EventProbe:
			in.probes++
			in.aim(now, Probed, in.probes, e)
		case e.Type == machine.EventGrant:
			in.grants++
			in.aim(now, Recorded, in.grants, e)
			in.aim(now, Granted, in.grants, e)
		case e.IsReroute():
			in.reroutes++
			in.aim(now, Applied, in.reroutes, e)
		}
	}
}

func (in *Injector) aim(now time.Duration, moment Trigger, nth int, e machine.Event) {
	for {
		i := slices.IndexFunc(in.waiting, func(f Fault) bool { return f.When == moment && f.Nth == nth && f.awaited == 0 })
		if i < 0 {
			return
		}
		f := &in.waiting[i]
		switch {
		case f.Link != nil || f.Routers != nil || !moment.isAimed():
		case f.Do.takes("link") && !f.Do.harmsMessages():
			if f.Link = []protocol.RouterID{e.Router, e.To}; len(e.Members) > 1 {
				f.Link = e.Members[:2]
			}
		case f.Do.takes("router") || f.Do.takes("routers"):
			f.Routers = []protocol.RouterID{e.Router}
		}
		if moment == Granted && f.After == 0 && (f.Do.hitsCoordinator() || f.Do.harmsMessages()) {
			// These would stop the grant from leaving, so they wait for it to arrive.
			f.awaited = e.Grant
			continue
		}
		in.trigger(now, i)
	}
}

// trigger sets off a fault whose moment has come, or gives it a time if it must wait.
func (in *Injector) trigger(now time.Duration, index int) {
	f := &in.waiting[index]
	if f.After == 0 {
		in.setOff(now, index)
		return
	}
	f.When, f.At, f.Nth, f.After, f.imminent = Timed, now+f.After, 0, 0, true
}

// Converged sets off the next fault that waits for the network to rest, with those
// that go together with it, and reports whether there was one.
func (in *Injector) Converged(now time.Duration) (found bool) {
	for {
		i := slices.IndexFunc(in.waiting, func(f Fault) bool { return f.When == Converged })
		if i < 0 || found && !in.waiting[i].Together {
			return found
		}
		in.trigger(now, i)
		found = true
	}
}

// AwaitsRest reports whether convergence would now end the run, set off a fault or, if there
// are more steps of traffic, bring on the next.
func (in *Injector) AwaitsRest(moreSteps bool) bool {
	if slices.ContainsFunc(in.active, func(a *injection) bool { return min(a.end, a.reviewAt) != machine.Never }) ||
		slices.ContainsFunc(in.waiting, func(f Fault) bool { return f.imminent }) {
		return false
	}
	return moreSteps || in.Deadline() == machine.Never || slices.ContainsFunc(in.waiting, func(f Fault) bool { return f.When == Converged })
}

// Unfired returns the faults whose moment has not come.
func (in *Injector) Unfired() Script { return in.waiting }

func (in *Injector) setOff(now time.Duration, index int) {
	f := in.waiting[index]
	in.waiting = slices.Delete(in.waiting, index, index+1)
	a := &injection{Fault: f, coordinator: in.leader, reviewAt: machine.Never, end: machine.Never}
	if f.For > 0 {
		a.end = now + f.For
	} else if f.Do.harmsMessages() {
		// It may cost an adjacency, and until that could have shown, rest means nothing.
		a.reviewAt = now + in.settings.Timing.Dead + in.settings.Timing.Hello
	}
	switch f.Do {
	case LinkUp:
		in.active = slices.DeleteFunc(in.active, func(other *injection) bool {
			return (other.Do == LinkDown || other.Do == Flap) && slices.Contains(other.Link, f.Link[0]) && slices.Contains(other.Link, f.Link[1])
		})
	case Restart:
		// Restarting a router that is up takes a crash first.
		if in.active = append(in.active, &injection{Fault: Fault{Do: Crash, Routers: f.Routers}}); !in.conditions.crashed[f.Routers[0]] {
			in.enact(now, eventlog.Fault, a)
		}
		in.active = slices.DeleteFunc(in.active, func(other *injection) bool { return other.Do == Crash && other.Routers[0] == f.Routers[0] })
		in.enact(now, eventlog.Heal, a)
		return
	case Flap:
		a.reviewAt = now + in.flapPeriod(a)
		fallthrough
	default:
		in.active = append(in.active, a)
	}
	in.enact(now, eventlog.Fault, a)
}

// flapPeriod is by default long enough for the routers to notice each change.
func (in *Injector) flapPeriod(a *injection) time.Duration {
	return cmp.Or(a.Every, in.settings.Timing.Dead+in.settings.Timing.Hello)
}

func (in *Injector) advance(now time.Duration, a *injection, due time.Duration) {
	if due == a.end {
		in.active = slices.DeleteFunc(in.active, func(other *injection) bool { return other == a })
		in.enact(now, eventlog.Heal, a)
		return
	}
	if a.Do != Flap {
		a.reviewAt = machine.Never
		return
	}
	a.reviewAt += in.flapPeriod(a)
	if a.dormant = !a.dormant; a.dormant {
		in.enact(now, eventlog.Heal, a)
	} else {
		in.enact(now, eventlog.Fault, a)
	}
}
