package transport

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/spillway-te/spillway/protocol"
)

// drainTimeout bounds the wait for the broker to deliver the last messages of a run.
const drainTimeout = 5 * time.Second

// NATS is the transport in real time. All machines share one connection and one
// subscription, which costs a quarter of a connection each.
type NATS struct {
	conn     *nats.Conn
	bucket   jetstream.KeyValue
	factory  Factory
	routers  int
	subjects []string                 // by address − protocol.LowestAddress
	workers  []atomic.Pointer[worker] // likewise
	start    time.Time

	// supervising is held around every call of the supervisor.
	supervising sync.Mutex
	supervisor  Supervisor
	finish      context.CancelCauseFunc
	// running ends with the run, and cuts short whatever is waiting in the background.
	running    context.Context
	background sync.WaitGroup

	impaired atomic.Bool
	// mu guards the weather and the tally.
	mu      sync.Mutex
	weather *weather
	tally   Tally
}

// NewNATS returns a transport for one run on a connection. The bucket holds the token's record.
func NewNATS(conn *nats.Conn, bucket jetstream.KeyValue, run string, routers int, seed uint64, factory Factory) *NATS {
	n := &NATS{conn: conn, bucket: bucket, factory: factory, routers: routers, weather: newWeather(seed)}
	for address := protocol.LowestAddress; int(address) < routers; address++ {
		n.subjects = append(n.subjects, protocol.Subject(run, address))
	}
	n.workers = make([]atomic.Pointer[worker], len(n.subjects))
	return n
}

func (n *NATS) now() time.Duration { return time.Since(n.start) }

func (n *NATS) slot(address protocol.Address) *atomic.Pointer[worker] {
	return &n.workers[address-protocol.LowestAddress]
}

// Boot implements Controls.
func (n *NATS) Boot(address protocol.Address, incarnation uint32) {
	n.launch(newWorker(address, incarnation, n.factory(address, incarnation)))
}

func (n *NATS) launch(w *worker) {
	n.Crash(w.address)
	if n.running.Err() == nil {
		n.slot(w.address).Store(w)
		n.background.Go(func() { w.run(n) })
	}
}

// Crash implements Controls.
func (n *NATS) Crash(address protocol.Address) {
	if w := n.slot(address).Swap(nil); w != nil {
		w.change(func() { w.stopped = true })
	}
}

// Pause implements Controls.
func (n *NATS) Pause(address protocol.Address) { n.setPaused(address, true) }

// Resume implements Controls.
func (n *NATS) Resume(address protocol.Address) { n.setPaused(address, false) }

func (n *NATS) setPaused(address protocol.Address, paused bool) {
	if w := n.slot(address).Load(); w != nil {
		w.change(func() { w.paused = paused })
	}
}

// Impair implements Controls.
func (n *NATS) Impair(rules []Rule) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.weather.rules = rules
	n.impaired.Store(len(rules) > 0)
}

// Run implements Transport.
func (n *NATS) Run(ctx context.Context, supervisor Supervisor) (Tally, error) {
	everyone := n.subjects[0][:strings.LastIndexByte(n.subjects[0], '.')] + ".*"
	subscription, err := n.conn.Subscribe(everyone, n.dispatch)
	if err != nil {
		return Tally{}, fmt.Errorf("subscribing to %s: %w", everyone, err)
	}
	n.supervisor, n.start = supervisor, time.Now()
	n.running, n.finish = context.WithCancelCause(ctx)
	observer := newWorker(protocol.Observer, 1, supervisor)
	observer.guard = &n.supervising
	n.launch(observer)
	<-n.running.Done()

	elapsed := n.now()
	n.supervising.Lock()
	for i := range n.workers {
		n.Crash(protocol.Address(i) + protocol.LowestAddress)
	}
	n.supervising.Unlock()
	n.background.Wait()
	lost, _ := subscription.Dropped()
	n.drain(subscription)

	n.mu.Lock()
	defer n.mu.Unlock()
	n.tally.Elapsed, n.tally.Harmed = elapsed, n.weather.harmed
	n.tally.Overflowed += int64(max(lost, 0))
	if failure, ok := errors.AsType[sendFailure](context.Cause(n.running)); ok {
		return n.tally, failure.error
	}
	return n.tally, nil
}

// drain lets every message that was sent arrive and be counted.
func (n *NATS) drain(subscription *nats.Subscription) {
	closed := subscription.StatusChanged(nats.SubscriptionClosed)
	if n.conn.FlushTimeout(drainTimeout) != nil || subscription.Drain() != nil {
		_ = subscription.Unsubscribe()
		return
	}
	select {
	case <-closed:
	case <-time.After(drainTimeout):
	}
}

func (n *NATS) dispatch(raw *nats.Msg) {
	to, err := protocol.Recipient(raw.Subject)
	var m protocol.Message
	if err == nil {
		m, err = protocol.Decode(raw.Data, to, n.routers)
	}
	if err != nil {
		n.count(func(t *Tally) { t.Garbled++ })
		return
	}
	n.deliver(m, len(raw.Data))
}

func (n *NATS) deliver(m protocol.Message, size int) {
	n.count(func(t *Tally) { t.deliver(m.Body, size) })
	if w := n.slot(m.To).Load(); w != nil && !w.post(m) {
		n.count(func(t *Tally) { t.Overflowed++ })
	}
}

func (n *NATS) count(add func(*Tally)) {
	n.mu.Lock()
	add(&n.tally)
	n.mu.Unlock()
}

// emit carries out a step's effects, and is false if the worker has been stopped.
func (n *NATS) emit(w *worker, effects *protocol.Effects) bool {
	defer effects.Reset()
	if len(effects.Events) > 0 || w.address == protocol.Observer {
		n.witness(w, effects.Events)
	}
	if originated := int64(effects.Originated); originated > 0 {
		n.count(func(t *Tally) { t.Originated += originated })
	}
	if !w.proceed() {
		return false
	}
	for _, m := range effects.Messages {
		n.send(m)
	}
	return true
}

func (n *NATS) witness(w *worker, events []protocol.Event) {
	n.supervising.Lock()
	defer n.supervising.Unlock()
	// A machine that crashed in mid-step never took that step.
	if len(events) > 0 && n.slot(w.address).Load() == w {
		n.supervisor.Witness(n.now(), w.address, w.incarnation, events)
		if observer := n.slot(protocol.Observer).Load(); observer != nil {
			observer.nudge()
		}
	}
	if n.supervisor.Done() {
		n.finish(nil)
	}
}

func (n *NATS) send(m protocol.Message) {
	if !n.impaired.Load() {
		n.transmit(m)
		return
	}
	n.mu.Lock()
	copies := n.weather.judge(m, nil)
	n.mu.Unlock()
	for _, delay := range copies {
		if delay == 0 {
			n.transmit(m)
			continue
		}
		n.background.Go(func() {
			select {
			case <-time.After(delay):
				n.transmit(m)
			case <-n.running.Done():
			}
		})
	}
}

// sendFailure ends a run whose messages cannot be sent.
type sendFailure struct{ error }

func (n *NATS) transmit(m protocol.Message) {
	switch body := m.Body.(type) {
	case *protocol.StoreRequest:
		n.deliver(m, protocol.Size(m))
		n.background.Go(func() {
			n.send(protocol.Message{From: protocol.Store, To: m.From, Body: askBucket(n.running, n.bucket, body)})
		})
	case *protocol.StoreReply:
		n.deliver(m, protocol.Size(m))
	default:
		data, err := protocol.Encode(m)
		if err == nil {
			err = n.conn.Publish(n.subjects[m.To-protocol.LowestAddress], data)
		}
		if err != nil {
			n.finish(sendFailure{fmt.Errorf("sending a %s message: %w", body.Kind(), err)})
		}
	}
}
