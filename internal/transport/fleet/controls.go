package fleet

import (
	"time"

	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// markChanged notes a change in an assignment's desired state. The changes of one step of the supervisor
// go out together: booting a thousand routers would otherwise send a thousand messages.
func (f *Fleet) markChanged(a *assignment) {
	a.desired.Number++
	if a.unsent = true; !f.sendPending {
		f.sendPending = true
		go f.local.Supervise(func(time.Duration, transport.Supervisor) { f.sendChanges() })
	}
}

func (f *Fleet) sendChanges() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.sendPending = false
	for _, a := range f.assignments {
		if a.unsent && a.holder != nil {
			f.push(a.holder.Member, answer{Desired: f.desiredFor(a)})
		}
		a.unsent = false
	}
}

// update changes the desired state of a machine of another process, and is false for one of this process.
func (f *Fleet) update(address protocol.Address, change func(*assignment)) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	a := f.assignmentOf[address]
	if a != nil {
		change(a)
		f.markChanged(a)
	}
	return a != nil
}

// Boot implements transport.Controls.
func (f *Fleet) Boot(address protocol.Address, incarnation uint32) {
	if !f.update(address, func(a *assignment) {
		if a.desired.Up[address], a.batches[address] = incarnation, 0; a.child != nil {
			f.restartChild(a)
		}
	}) {
		f.local.Boot(address, incarnation)
	}
}

// Crash implements transport.Controls. In a child process it is a SIGKILL.
func (f *Fleet) Crash(address protocol.Address) {
	if !f.update(address, func(a *assignment) {
		wasUp := a.desired.Up[address] != 0
		delete(a.desired.Up, address)
		delete(a.desired.Paused, address)
		if a.child != nil && wasUp {
			a.child.kill()
			a.holder, a.lost = nil, false
		}
	}) {
		f.local.Crash(address)
	}
}

// Pause implements transport.Controls. In a child process it is a SIGSTOP.
func (f *Fleet) Pause(address protocol.Address) {
	if !f.update(address, func(a *assignment) { a.desired.Paused[address] = a.child == nil || !a.child.signal(true) }) {
		f.local.Pause(address)
	}
}

// Resume implements transport.Controls.
func (f *Fleet) Resume(address protocol.Address) {
	if !f.update(address, func(a *assignment) {
		if delete(a.desired.Paused, address); a.child != nil {
			a.child.signal(false)
		}
	}) {
		f.local.Resume(address)
	}
}

// Impair implements transport.Controls.
func (f *Fleet) Impair(rules []transport.Rule) {
	f.local.Impair(rules)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.rules = rules
	for _, a := range f.assignments {
		f.markChanged(a)
	}
}

// Colocated implements transport.Controls.
func (f *Fleet) Colocated(address protocol.Address) []protocol.Address {
	f.mu.Lock()
	defer f.mu.Unlock()
	if a := f.assignmentOf[address]; a != nil && a.child != nil {
		return a.addresses
	}
	return f.local.Colocated(address)
}

// Lag implements transport.Controls, for the machines of this process.
func (f *Fleet) Lag() time.Duration { return f.local.Lag() }

// Tally implements transport.Controls. Other processes' counts are as they last reported them.
func (f *Fleet) Tally() transport.Tally {
	total := f.local.Tally()
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, tally := range f.tallies {
		total.Add(tally)
	}
	return total
}
