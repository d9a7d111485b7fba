package fleet

import (
	"errors"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

func (f *Fleet) decode(msg *nats.Msg) (report, bool) {
	r, err := decodeReport(msg.Data, f.config.Settings.Routers)
	if err != nil {
		f.local.CountGarbled()
	}
	if errors.Is(err, errVersion) {
		f.warnOnce.Do(func() { f.config.Note("a process of another version of Spillway is in the group, and is ignored") })
	}
	return r, err == nil
}

// invite answers a free member if there is room for it. It binds nobody: the
// member may take another run's invitation. One that the broker has shut out says so here, if it can.
func (f *Fleet) invite(msg *nats.Msg) {
	r, ok := f.decode(msg)
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case !ok || f.over:
	case r.Failure != "" && f.hasRoom(r):
		f.fail(r.blame(r.Failure))
	case f.hasRoom(r) || f.vacancyFor(r) != nil:
		f.send(msg.Reply, answer{})
	}
}

// isIneligible keeps a group's agents out of a run that starts its own, and the reverse.
func (f *Fleet) isIneligible(r report) bool {
	if f.config.Children == nil || r.Role != Agent {
		return isChildName(r.Name)
	}
	return f.config.Children.named(r.Name) == nil
}

func (f *Fleet) hasRoom(r report) bool {
	return f.enrolling && !f.isIneligible(r) && len(f.enrolledAs(r.Role)) < f.wanted(r.Role)
}

func (f *Fleet) vacancyFor(r report) *assignment {
	for _, a := range f.assignments {
		if a.child != nil && a.child.name == r.Name || a.child == nil && a.role == r.Role && (a.holder == nil || a.silent) && !f.isIneligible(r) {
			return a
		}
	}
	return nil
}

func (f *Fleet) receive(msg *nats.Msg) {
	r, ok := f.decode(msg)
	if !ok {
		return
	}
	var reply answer
	f.local.Supervise(func(now time.Duration, supervisor transport.Supervisor) {
		for _, fault := range f.admit(r) {
			supervisor.Notice(now, fault)
		}
		reply.Stored = r.Batch != nil && f.store(now, supervisor, r)
	})
	f.mu.Lock()
	defer f.mu.Unlock()
	switch a := f.heldBy(r.Member); {
	case a != nil:
		a.holder.heard, a.holder.Applied = time.Now(), max(a.holder.Applied, r.Applied)
		a.holder.RoundTrip, a.holder.Trouble = r.RoundTrip, r.Trouble
		reply.Desired, reply.Released = f.desiredFor(a), f.over
		f.count(a, r)
	case f.enrolling && !f.over:
		reply.Released = !f.enrol(r)
	default:
		reply.Released = true
	}
	f.send(msg.Reply, reply)
}

func (f *Fleet) enrol(r report) bool {
	defer f.wake()
	i := slices.IndexFunc(f.enrolled, func(known *peer) bool { return known.Member == r.Member })
	switch {
	case r.Failure != "" && (i >= 0 || f.hasRoom(r)):
		f.fail(r.blame(r.Failure))
		return false
	case i >= 0:
		f.enrolled[i] = &peer{r, time.Now(), f.enrolled[i].reports + 1}
	case f.hasRoom(r):
		f.enrolled = append(f.enrolled, &peer{r, time.Now(), 1})
	default:
		return false
	}
	return true
}

func (f *Fleet) count(a *assignment, r report) {
	// A member's machines report side by side, so an older tally can come after a newer.
	if known := f.tallies[r.Member]; !f.final[r.Member] && (r.Leaving || r.Tally.Messages() >= known.Messages()) {
		f.tallies[r.Member], f.final[r.Member] = r.Tally, r.Leaving
	}
	if r.Leaving {
		a.holder, a.lost = nil, true
		f.wake()
	}
	if r.Failure != "" {
		f.fail(r.blame(r.Failure))
	}
}

// admit notes that a member is alive, or gives it an assignment, and returns what the supervisor must learn.
func (f *Fleet) admit(r report) (faults []transport.ProcessFault) {
	f.mu.Lock()
	defer f.mu.Unlock()
	a := f.heldBy(r.Member)
	if a == nil {
		// One that has applied a state of this run before was replaced, and its machines with it.
		if a = f.vacancyFor(r); a == nil || r.Applied > 0 || r.Leaving || f.isTooFar(r) {
			return nil
		}
		if a.lost || a.holder != nil {
			faults = append(faults, transport.ProcessFault{Kind: transport.Replaced, Process: a.name, Addresses: a.booted()})
			// Until the supervisor boots them anew, the newcomer must not run the old incarnations.
			clear(a.desired.Up)
		}
		a.holder, a.lost = &peer{report: r, heard: time.Now()}, false
		defer func() { a.name = r.Name }()
	}
	if a.silent && !f.isTooFar(r) {
		a.silent = false
		faults = append(faults, transport.ProcessFault{Kind: transport.Heard, Process: a.name, Addresses: a.addresses})
	}
	return faults
}

func (a *assignment) booted() []protocol.Address {
	return slices.DeleteFunc(slices.Clone(a.addresses), func(address protocol.Address) bool { return a.desired.Up[address] == 0 })
}

// store passes a batch on once, and reports whether the log has it.
func (f *Fleet) store(now time.Duration, supervisor transport.Supervisor, r report) bool {
	b := r.Batch
	f.mu.Lock()
	a := f.heldBy(r.Member)
	if a == nil || b.Incarnation == 0 || a.desired.Up[b.Address] != b.Incarnation {
		f.mu.Unlock()
		return false
	}
	last := a.batches[b.Address]
	a.batches[b.Address] = max(last, b.Number)
	f.mu.Unlock()
	if b.Number > last+1 {
		supervisor.Notice(now, transport.ProcessFault{Kind: transport.EventsMissing, Process: r.Name, Addresses: []protocol.Address{b.Address}})
	}
	if b.Number > last {
		supervisor.Witness(now, b.Address, b.Events)
	}
	return true
}

func (f *Fleet) noticeSilences(now time.Duration, supervisor transport.Supervisor) {
	var faults []transport.ProcessFault
	f.mu.Lock()
	for _, a := range f.assignments {
		if a.child != nil {
			f.restartChild(a)
		} else if !a.silent && (a.holder == nil || time.Since(a.holder.heard) > silenceLimit(a.holder.RoundTrip) || f.isTooFar(a.holder.report)) {
			a.silent = true
			faults = append(faults, transport.ProcessFault{Kind: transport.Silent, Process: a.name, Addresses: a.addresses})
		}
	}
	f.mu.Unlock()
	for _, fault := range faults {
		supervisor.Notice(now, fault)
	}
}
