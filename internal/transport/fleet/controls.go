package fleet

import (
	"time"

	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// amend marks a change in a post's orders. The changes of one step of the supervisor
// go out together: booting a thousand routers would otherwise send a thousand orders.
func (f *Fleet) amend(p *post) {
	p.orders.Number++
	if p.amended = true; !f.amending {
		f.amending = true
		go f.local.Supervise(func(time.Duration, transport.Supervisor) { f.sendAmendments() })
	}
}

func (f *Fleet) sendAmendments() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.amending = false
	for _, p := range f.posts {
		if p.amended && p.holder != nil {
			f.push(p.holder.Member, answer{Orders: f.ordersFor(p)})
		}
		p.amended = false
	}
}

// order changes the orders for a machine of another process, and is false for one of this process.
func (f *Fleet) order(address protocol.Address, change func(*post)) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	p := f.postOf[address]
	if p != nil {
		change(p)
		f.amend(p)
	}
	return p != nil
}

// Boot implements transport.Controls.
func (f *Fleet) Boot(address protocol.Address, incarnation uint32) {
	if !f.order(address, func(p *post) {
		if p.orders.Up[address], p.batches[address] = incarnation, 0; p.child != nil {
			f.reviveChild(p)
		}
	}) {
		f.local.Boot(address, incarnation)
	}
}

// Crash implements transport.Controls. In a child process it is a SIGKILL.
func (f *Fleet) Crash(address protocol.Address) {
	if !f.order(address, func(p *post) {
		wasUp := p.orders.Up[address] != 0
		delete(p.orders.Up, address)
		delete(p.orders.Paused, address)
		if p.child != nil && wasUp {
			p.child.kill()
			p.holder, p.lost = nil, false
		}
	}) {
		f.local.Crash(address)
	}
}

// Pause implements transport.Controls. In a child process it is a SIGSTOP.
func (f *Fleet) Pause(address protocol.Address) {
	if !f.order(address, func(p *post) { p.orders.Paused[address] = p.child == nil || !p.child.signal(true) }) {
		f.local.Pause(address)
	}
}

// Resume implements transport.Controls.
func (f *Fleet) Resume(address protocol.Address) {
	if !f.order(address, func(p *post) {
		if delete(p.orders.Paused, address); p.child != nil {
			p.child.signal(false)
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
	for _, p := range f.posts {
		f.amend(p)
	}
}

// Housemates implements transport.Controls.
func (f *Fleet) Housemates(address protocol.Address) []protocol.Address {
	f.mu.Lock()
	defer f.mu.Unlock()
	if p := f.postOf[address]; p != nil && p.child != nil {
		return p.addresses
	}
	return f.local.Housemates(address)
}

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
