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
	abandonAfter = int(20 * time.Second / beat)
	// maxBatchEvents keeps a report well under the broker's limit.
	maxBatchEvents = 2000
)

var (
	errDismissed = errors.New("dismissed")
	errAbandoned = errors.New("the run stopped answering")
)

// stint is a member's part in one run.
type stint struct {
	member   *Member
	run      string
	identity report
	ctx      context.Context
	end      context.CancelCauseFunc

	mu     sync.Mutex
	share  *Share
	host   *transport.Host
	obeyed uint64
	// batches counts the batches sent by each incarnation of each machine.
	batches map[[2]int64]uint64
}

func newStint(ctx context.Context, m *Member, run string, identity report) *stint {
	s := &stint{member: m, run: run, identity: identity, batches: map[[2]int64]uint64{}}
	s.ctx, s.end = context.WithCancelCause(ctx)
	return s
}

func (s *stint) serve() (tally transport.Tally, hosted bool) {
	subscription, err := s.member.Conn.Subscribe(memberSubject(s.run, s.identity.Member), func(msg *nats.Msg) {
		if a, ok := s.member.decode(msg.Data); ok {
			s.obey(a)
		}
	})
	if err != nil {
		s.end(err)
		return tally, false
	}
	defer func() { _ = subscription.Unsubscribe() }()
	for missed := 0; s.ctx.Err() == nil; {
		if _, answered := s.tell(s.ctx, nil); answered {
			missed = 0
			pause(s.ctx)
		} else if missed++; missed == abandonAfter {
			s.end(errAbandoned)
		}
	}
	return s.leave()
}

func (s *stint) leave() (tally transport.Tally, hosted bool) {
	s.mu.Lock()
	host := s.host
	s.mu.Unlock()
	var failure error
	if host != nil {
		failure = host.Close()
	}
	last := s.report()
	if last.Leaving = true; failure != nil {
		last.Failure = failure.Error()
	}
	for range 3 {
		if _, answered := s.member.ask(context.WithoutCancel(s.ctx), deskSubject(s.run), last); answered {
			break
		}
	}
	if host != nil {
		s.member.Log.Info("left the run", "run", s.run, "why", errors.Join(failure, context.Cause(s.ctx)))
	} else {
		s.member.Log.Info("the run did not begin", "run", s.run, "why", context.Cause(s.ctx))
	}
	return last.Tally, host != nil
}

func (s *stint) report() report {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := s.identity
	if r.Obeyed = s.obeyed; s.host != nil {
		r.Tally = s.host.Tally()
	}
	return r
}

func (s *stint) machines() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.share == nil {
		return 0
	}
	return len(s.share.Ports)
}

// tell reports to the run, and obeys its answer.
func (s *stint) tell(ctx context.Context, events *batch) (stored, answered bool) {
	r := s.report()
	r.Batch = events
	a, answered := s.member.ask(ctx, deskSubject(s.run), r)
	if answered {
		s.obey(a)
	}
	return a.Stored, answered
}

// witness holds a machine until the run has its events, however long that takes.
func (s *stint) witness(ctx context.Context, address protocol.Address, incarnation uint32, events []machine.Event) {
	for some := range slices.Chunk(events, maxBatchEvents) {
		s.mu.Lock()
		key, host := [2]int64{int64(address), int64(incarnation)}, s.host
		s.batches[key]++
		b := &batch{Address: address, Incarnation: incarnation, Number: s.batches[key], Events: some}
		s.mu.Unlock()
		for ctx.Err() == nil && host.Incarnation(address) == incarnation {
			if stored, answered := s.tell(ctx, b); stored {
				break
			} else if answered {
				pause(ctx)
			}
		}
	}
}

func (s *stint) obey(a answer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if a.Dismissed {
		s.end(errDismissed)
	}
	o := a.Orders
	if o == nil || o.Number <= s.obeyed || s.ctx.Err() != nil || s.host == nil && (o.Share == nil || !s.open(o.Share)) {
		return
	}
	s.obeyed = o.Number
	s.host.Impair(o.Rules)
	for address := range s.share.Ports {
		switch wanted := o.Up[address]; {
		case wanted == 0:
			s.host.Crash(address)
		case wanted != s.host.Incarnation(address):
			s.host.Boot(address, wanted)
		}
		if o.Paused[address] {
			s.host.Pause(address)
		} else {
			s.host.Resume(address)
		}
	}
}

func (s *stint) open(share *Share) bool {
	bucket, err := broker.BucketOf(s.member.Conn, s.run)
	if err != nil {
		s.end(err)
		return false
	}
	addresses := append([]protocol.Address{}, slices.Sorted(maps.Keys(share.Ports))...)
	host := transport.NewHost(transport.HostConfig{
		Conn: s.member.Conn, Store: bucket, Run: s.run, Routers: share.Settings.Routers, Addresses: addresses,
		Seed:    wire.Mix(share.Settings.Seed, uint64(slices.Min(append(addresses, protocol.Address(maxRouters))))),
		Slack:   share.Settings.Timing.Retry / 2,
		Factory: share.factory(),
	}, s.witness)
	s.share, s.host = share, host
	if err := host.Open(s.ctx); err != nil {
		host.Fail(err)
	}
	go func() {
		<-host.Done()
		s.end(nil)
	}()
	s.member.Log.Info("joined a run", "run", s.run, "machines", len(addresses))
	return true
}
