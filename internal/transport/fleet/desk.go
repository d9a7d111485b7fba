package fleet

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// silence is how long a member may go unheard before another may take its post.
const silence = 10 * beat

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
// member may take another run's invitation.
func (f *Fleet) invite(msg *nats.Msg) {
	r, ok := f.decode(msg)
	f.mu.Lock()
	defer f.mu.Unlock()
	if ok && !f.over && (f.hasRoom(r) || f.vacancyFor(r) != nil) {
		_ = msg.Respond(f.seal(answer{}))
	}
}

// isStranger keeps a group's agents out of a run that starts its own, and the reverse.
func (f *Fleet) isStranger(r report) bool {
	if f.config.Children == nil || r.Role != Agent {
		return isChildName(r.Name)
	}
	return f.config.Children.named(r.Name) == nil
}

func (f *Fleet) hasRoom(r report) bool {
	return f.mustering && !f.isStranger(r) && len(f.recruited(r.Role)) < f.wanted(r.Role)
}

func (f *Fleet) vacancyFor(r report) *post {
	for _, p := range f.posts {
		if p.child != nil && p.child.name == r.Name || p.child == nil && p.role == r.Role && (p.holder == nil || p.silent) && !f.isStranger(r) {
			return p
		}
	}
	return nil
}

func (f *Fleet) receive(msg *nats.Msg) {
	r, ok := f.decode(msg)
	if !ok {
		return
	}
	var a answer
	f.local.Supervise(func(now time.Duration, supervisor transport.Supervisor) {
		for _, mishap := range f.admit(r) {
			supervisor.Notice(now, mishap)
		}
		a.Stored = r.Batch != nil && f.store(now, supervisor, r)
	})
	f.mu.Lock()
	defer f.mu.Unlock()
	switch p := f.heldBy(r.Member); {
	case p != nil:
		p.holder.heard, p.holder.Obeyed = time.Now(), max(p.holder.Obeyed, r.Obeyed)
		a.Orders, a.Dismissed = f.ordersFor(p), f.over
		f.count(p, r)
	case f.mustering && !f.over:
		a.Dismissed = !f.enrol(r)
	default:
		a.Dismissed = true
	}
	_ = msg.Respond(f.seal(a))
}

func (f *Fleet) enrol(r report) bool {
	defer f.wake()
	i := slices.IndexFunc(f.recruits, func(known *recruit) bool { return known.Member == r.Member })
	switch {
	case i >= 0:
		f.recruits[i] = &recruit{r, time.Now()}
	case f.hasRoom(r):
		f.recruits = append(f.recruits, &recruit{r, time.Now()})
	default:
		return false
	}
	return true
}

func (f *Fleet) count(p *post, r report) {
	// A member's machines report side by side, so an older tally can come after a newer.
	if known := f.tallies[r.Member]; !f.final[r.Member] && (r.Leaving || r.Tally.Messages() >= known.Messages()) {
		f.tallies[r.Member], f.final[r.Member] = r.Tally, r.Leaving
	}
	if r.Leaving {
		p.holder, p.lost = nil, true
		f.wake()
	}
	if r.Failure != "" {
		go f.fail(fmt.Errorf("%s %s: %s", r.Role, r.Name, r.Failure))
	}
}

// admit notes that a member is alive, or gives it a post, and returns what the supervisor must learn.
func (f *Fleet) admit(r report) (mishaps []transport.Mishap) {
	f.mu.Lock()
	defer f.mu.Unlock()
	p := f.heldBy(r.Member)
	if p == nil {
		// One that has obeyed this run before was replaced, and its machines with it.
		if p = f.vacancyFor(r); p == nil || r.Obeyed > 0 || r.Leaving {
			return nil
		}
		if p.lost || p.holder != nil {
			mishaps = append(mishaps, transport.Mishap{Kind: transport.Replaced, Process: p.name, Addresses: p.booted()})
			// Until the supervisor boots them anew, the newcomer must not run the old incarnations.
			clear(p.orders.Up)
		}
		p.holder, p.lost = &recruit{r, time.Now()}, false
		defer func() { p.name = r.Name }()
	}
	if p.silent {
		p.silent = false
		mishaps = append(mishaps, transport.Mishap{Kind: transport.Heard, Process: p.name, Addresses: p.addresses})
	}
	return mishaps
}

func (p *post) booted() []protocol.Address {
	return slices.DeleteFunc(slices.Clone(p.addresses), func(address protocol.Address) bool { return p.orders.Up[address] == 0 })
}

// store passes a batch on once, and reports whether the log has it.
func (f *Fleet) store(now time.Duration, supervisor transport.Supervisor, r report) bool {
	b := r.Batch
	f.mu.Lock()
	p := f.heldBy(r.Member)
	if p == nil || b.Incarnation == 0 || p.orders.Up[b.Address] != b.Incarnation {
		f.mu.Unlock()
		return false
	}
	last := p.batches[b.Address]
	p.batches[b.Address] = max(last, b.Number)
	f.mu.Unlock()
	if b.Number > last+1 {
		supervisor.Notice(now, transport.Mishap{Kind: transport.EventsMissing, Process: r.Name, Addresses: []protocol.Address{b.Address}})
	}
	if b.Number > last {
		supervisor.Witness(now, b.Address, b.Events)
	}
	return true
}

func (f *Fleet) noticeSilences(now time.Duration, supervisor transport.Supervisor) {
	var mishaps []transport.Mishap
	f.mu.Lock()
	for _, p := range f.posts {
		if p.child != nil {
			f.reviveChild(p)
		} else if !p.silent && (p.holder == nil || time.Since(p.holder.heard) > silence) {
			p.silent = true
			mishaps = append(mishaps, transport.Mishap{Kind: transport.Silent, Process: p.name, Addresses: p.addresses})
		}
	}
	f.mu.Unlock()
	for _, mishap := range mishaps {
		supervisor.Notice(now, mishap)
	}
}
