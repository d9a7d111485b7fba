package fleet

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/protocol"
)

const (
	// abandonAfter is how many reports in a row may go unanswered before a member takes
	// its run for dead. It counts attempts, not time, so that being stopped costs nothing.
	abandonAfter = int(20 * time.Second / heartbeat)
	// maxBatchEvents keeps a report well under the broker's limit.
	maxBatchEvents = 2000
)

var (
	errReleased  = errors.New("dismissed")
	errAbandoned = errors.New("the run stopped answering")
)

// participation is a member's part in one run.
type participation struct {
	member   *Member
	run      string
	identity report
	ctx      context.Context
	end      context.CancelCauseFunc

	mu      sync.Mutex
	share   *Share
	host    *transport.Host
	applied uint64
	// batches counts the batches sent by each incarnation of each machine.
	batches map[[2]int64]uint64
}

func newParticipation(ctx context.Context, m *Member, run string, identity report) *participation {
	p := &participation{member: m, run: run, identity: identity, batches: map[[2]int64]uint64{}}
	p.ctx, p.end = context.WithCancelCause(ctx)
	return p
}

func (p *participation) serve() (tally transport.Tally, hosted bool) {
	subscription, err := p.member.Conn.Subscribe(memberSubject(p.run, p.identity.Member), func(msg *nats.Msg) {
		if a, ok := p.member.decode(msg.Data); ok {
			p.apply(a)
		}
	})
	if err != nil {
		p.end(err)
		return tally, false
	}
	defer func() { _ = subscription.Unsubscribe() }()
	for missed := 0; p.ctx.Err() == nil; {
		if _, answered := p.tell(p.ctx, nil); answered {
			missed = 0
			pause(p.ctx)
		} else if missed++; missed == abandonAfter {
			p.end(errAbandoned)
		}
	}
	return p.leave()
}

func (p *participation) leave() (tally transport.Tally, hosted bool) {
	p.mu.Lock()
	host := p.host
	p.mu.Unlock()
	var failure error
	if host != nil {
		failure = host.Close()
	}
	last := p.report()
	if last.Leaving = true; failure != nil {
		last.Failure = failure.Error()
	}
	for range 3 {
		if _, answered := p.member.ask(context.WithoutCancel(p.ctx), reportSubject(p.run), last); answered {
			break
		}
	}
	if host != nil {
		p.member.Log.Info("left the run", "run", p.run, "why", errors.Join(failure, context.Cause(p.ctx)))
	} else {
		p.member.Log.Info("the run did not begin", "run", p.run, "why", context.Cause(p.ctx))
	}
	return last.Tally, host != nil
}

func (p *participation) report() report {
	p.mu.Lock()
	defer p.mu.Unlock()
	r := p.identity
	if r.Applied = p.applied; p.host != nil {
		r.Tally = p.host.Tally()
	}
	return r
}

func (p *participation) machines() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.share == nil {
		return 0
	}
	return len(p.share.Ports)
}

// tell reports to the run, and applies its answer.
func (p *participation) tell(ctx context.Context, events *batch) (stored, answered bool) {
	r := p.report()
	r.Batch = events
	a, answered := p.member.ask(ctx, reportSubject(p.run), r)
	if answered {
		p.apply(a)
	}
	return a.Stored, answered
}

// witness holds a machine until the run has its events, however long that takes.
func (p *participation) witness(ctx context.Context, address protocol.Address, incarnation uint32, events []machine.Event) {
	for some := range slices.Chunk(events, maxBatchEvents) {
		p.mu.Lock()
		key, host := [2]int64{int64(address), int64(incarnation)}, p.host
		p.batches[key]++
		b := &batch{Address: address, Incarnation: incarnation, Number: p.batches[key], Events: some}
		p.mu.Unlock()
		for ctx.Err() == nil && host.Incarnation(address) == incarnation {
			if stored, answered := p.tell(ctx, b); stored {
				break
			} else if answered {
				pause(ctx)
			}
		}
	}
}

func (p *participation) apply(a answer) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if a.Released {
		p.end(errReleased)
	}
	desired := a.Desired
	if desired == nil || desired.Number <= p.applied || p.ctx.Err() != nil || p.host == nil && (desired.Share == nil || !p.open(desired.Share)) {
		return
	}
	p.applied = desired.Number
	p.host.Impair(desired.Rules)
	for address := range p.share.Ports {
		switch wanted := desired.Up[address]; {
		case wanted == 0:
			p.host.Crash(address)
		case wanted != p.host.Incarnation(address):
			p.host.Boot(address, wanted)
		}
		if desired.Paused[address] {
			p.host.Pause(address)
		} else {
			p.host.Resume(address)
		}
	}
}

func (p *participation) open(share *Share) bool {
	bucket, err := broker.BucketOf(p.member.Conn, p.run)
	if err != nil {
		p.end(err)
		return false
	}
	addresses := append([]protocol.Address{}, slices.Sorted(maps.Keys(share.Ports))...)
	host := transport.NewHost(transport.HostConfig{
		Conn: p.member.Conn, Store: bucket, Run: p.run, Routers: share.Settings.Routers, Addresses: addresses,
		Seed:    wire.Mix(share.Settings.Seed, uint64(slices.Min(append(addresses, protocol.Address(maxRouters))))),
		Slack:   share.Settings.Timing.Slack(),
		Wiring:  share.Wiring,
		Factory: share.factory(),
	}, p.witness)
	p.share, p.host = share, host
	if err = host.Open(p.ctx); err == nil && p.member.Role == Agent {
		err = share.checkMemory()
	}
	if err != nil {
		host.Fail(err)
	}
	go func() {
		<-host.Done()
		p.end(nil)
	}()
	p.member.Log.Info("joined a run", "run", p.run, "machines", len(addresses))
	return true
}
