package fleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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
	abandonAfter = int(20 * time.Second / maxRoundTrip)
	// maxBatchEvents keeps the run from being held up long by one report.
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

	mu    sync.Mutex
	share *Share
	host  *transport.Host
	// store is nil unless the member hosts a coordinator.
	store   *broker.Bucket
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
	subscription, err := p.member.Conn.Listen(memberSubject(p.run, p.identity.Member), func(msg *nats.Msg) {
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
		} else if missed++; p.member.Conn.Absence() != nil {
			// The run may be waiting for the broker too, and gets some time to come back after it.
			missed = min(missed, abandonAfter-2)
		} else if missed == abandonAfter {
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
	failure = cmp.Or(p.member.Conn.Refusal(), failure)
	last := p.report()
	if last.Leaving = true; failure != nil {
		last.Failure = failure.Error()
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(p.ctx), 3*p.member.asker.interval())
	defer cancel()
	_, _, _ = p.member.ask(ctx, reportSubject(p.run), last)
	switch {
	case failure != nil:
		p.member.Log.Warn("cannot serve the run", "run", p.run, "why", failure)
	case host != nil:
		p.member.Log.Info("left the run", "run", p.run, "why", context.Cause(p.ctx))
	default:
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
	if r.RoundTrip = p.member.asker.roundTrip(); p.store != nil {
		if trouble := p.store.Trouble(); trouble != nil {
			r.Trouble = trouble.Error()
		}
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
	a, answered, err := p.member.ask(ctx, reportSubject(p.run), r)
	if answered {
		p.apply(a)
	} else if err != nil && events != nil {
		p.host.Fail(fmt.Errorf("reporting events: %w", err))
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
	p.member.Conn.LimitPayload(share.MaxPayload)
	if err = host.Open(p.ctx); err == nil && p.member.Role == Agent {
		err = share.checkMemory()
	}
	if err != nil {
		host.Fail(err)
	}
	if p.member.Role == Coordinator {
		p.store = bucket
		go func() {
			if err := bucket.Watch(p.ctx); err != nil {
				host.Fail(err)
			}
		}()
	}
	go func() {
		<-host.Done()
		p.end(nil)
	}()
	p.member.Log.Info("joined a run", "run", p.run, "machines", len(addresses))
	return true
}
