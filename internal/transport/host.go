package transport

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/protocol"
)

// HostConfig is what a process needs to take part in a run.
type HostConfig struct {
	Conn  *broker.Conn
	Store Store
	Run   string
	// Routers is the size of the whole network.
	Routers int
	// Addresses are those hosted here. Nil means all.
	Addresses []protocol.Address
	Seed      uint64
	Wiring    Wiring
	// Slack is how far behind the host may fall before its machines' clock waits for it.
	Slack time.Duration
	// Strict makes the clock of a host with every machine wait whenever any of them has work.
	Strict bool
	// MayBlock is true if a machine may be at work for minutes, as in a user's search. Its neighbours must not give it up.
	MayBlock bool
	Factory  Factory
}

// Host runs one process's machines in real time, a goroutine each. They share one
// connection, which costs a quarter of one each. Every message goes through the
// broker, even between machines of the same host.
type Host struct {
	config HostConfig
	// witness returns once a machine's events are stored, or the machine is stopped.
	witness       Witness
	subjects      []string                 // by address − protocol.LowestAddress
	workers       []atomic.Pointer[worker] // likewise
	subscriptions []*nats.Subscription
	routers       []protocol.RouterID
	clock         clock
	delayed       delayLine

	// running ends with the run, and cuts short whatever is waiting in the background.
	running context.Context
	finish  context.CancelCauseFunc
	// launching keeps a machine from booting while the host closes.
	launching  sync.Mutex
	background sync.WaitGroup

	// awake counts the machines at work.
	awake    atomic.Int64
	impaired atomic.Bool
	// mu guards the impairments and the tally.
	mu          sync.Mutex
	impairments *impairments
	tally       Tally
}

// Witness takes a machine's events before its messages leave.
type Witness func(ctx context.Context, address protocol.Address, incarnation uint32, events []machine.Event)

// NewHost returns a host that is not open yet.
func NewHost(config HostConfig, witness Witness) *Host {
	h := &Host{config: config, witness: witness, impairments: newImpairments(config.Seed, config.Wiring)}
	h.delayed.added = make(chan struct{}, 1)
	h.Impair(nil)
	for address := protocol.LowestAddress; int(address) < config.Routers; address++ {
		h.subjects = append(h.subjects, protocol.Subject(config.Run, address))
	}
	for router := range protocol.RouterID(config.Routers) {
		if config.Addresses == nil || slices.Contains(config.Addresses, router) {
			h.routers = append(h.routers, router)
		}
	}
	h.workers = make([]atomic.Pointer[worker], len(h.subjects))
	return h
}

// Relax replaces the slack, and makes the clock not strict, for a host that is far from others. It must come before Open.
func (h *Host) Relax(slack time.Duration) { h.config.Slack, h.config.Strict = slack, false }

// Open starts the clock and listens for messages. Close must follow, whatever it returns.
func (h *Host) Open(ctx context.Context) error {
	h.clock.begin(h.config.Slack)
	h.running, h.finish = context.WithCancelCause(ctx)
	h.background.Go(h.keepTime)
	h.background.Go(h.passDelayed)
	subjects := []string{protocol.Everyone(h.config.Run)}
	if h.config.Addresses != nil {
		subjects = nil
		if len(h.routers) > 0 {
			subjects = []string{protocol.Subject(h.config.Run, protocol.Broadcast)}
		}
		for _, address := range h.config.Addresses {
			subjects = append(subjects, protocol.Subject(h.config.Run, address))
		}
	}
	for _, subject := range subjects {
		subscription, err := h.config.Conn.Listen(subject, h.dispatch)
		if err != nil {
			return err
		}
		h.subscriptions = append(h.subscriptions, subscription)
	}
	return nil
}

// failure ends a run that cannot go on.
type failure struct{ error }

// Fail ends the run with an error.
func (h *Host) Fail(err error) { h.finish(failure{err}) }

// Done is closed when the run has failed or its context has ended.
func (h *Host) Done() <-chan struct{} { return h.running.Done() }

// Close stops every machine, and returns the error that ended the run, if one did.
func (h *Host) Close() error {
	h.launching.Lock()
	h.finish(nil)
	h.launching.Unlock()
	for i := range h.workers {
		h.Crash(protocol.Address(i) + protocol.LowestAddress)
	}
	h.background.Wait()
	h.drain()
	if failed, ok := errors.AsType[failure](context.Cause(h.running)); ok {
		return failed.error
	}
	return nil
}

// brokerTimeout bounds the wait for the broker to deliver what has been sent.
func (h *Host) brokerTimeout() time.Duration { return 2*time.Second + 2*h.config.Conn.RoundTrip() }

// drain lets every message that was sent arrive and be counted.
func (h *Host) drain() {
	flushed := h.config.Conn.IsConnected() && h.config.Conn.FlushTimeout(h.brokerTimeout()) == nil
	var closing []<-chan nats.SubStatus
	for _, subscription := range h.subscriptions {
		if lost, err := subscription.Dropped(); err == nil {
			h.count(func(t *Tally) { t.Overflowed += int64(lost) })
		}
		if closed := subscription.StatusChanged(nats.SubscriptionClosed); flushed && subscription.Drain() == nil {
			closing = append(closing, closed)
		} else {
			_ = subscription.Unsubscribe()
		}
	}
	timeout := time.After(h.brokerTimeout())
	for _, closed := range closing {
		select {
		case <-closed:
		case <-timeout:
			return
		}
	}
}

// Tally implements Controls.
func (h *Host) Tally() Tally {
	h.mu.Lock()
	defer h.mu.Unlock()
	tally := h.tally
	tally.Harmed, tally.Received = maps.Clone(h.impairments.harmed), maps.Clone(tally.Received)
	return tally
}

func (h *Host) slot(address protocol.Address) *atomic.Pointer[worker] {
	return &h.workers[address-protocol.LowestAddress]
}

// Incarnation is that of the machine at an address, and zero if none is up.
func (h *Host) Incarnation(address protocol.Address) uint32 {
	if w := h.slot(address).Load(); w != nil {
		return w.incarnation
	}
	return 0
}

// Boot implements Controls.
func (h *Host) Boot(address protocol.Address, incarnation uint32) {
	h.launch(newWorker(address, incarnation, h.config.Factory(address, incarnation)))
}

func (h *Host) launch(w *worker) {
	h.Crash(w.address)
	w.awake = &h.awake
	h.launching.Lock()
	defer h.launching.Unlock()
	if h.running.Err() == nil {
		h.slot(w.address).Store(w)
		h.background.Go(func() { w.run(h) })
	}
}

// Crash implements Controls.
func (h *Host) Crash(address protocol.Address) {
	if w := h.slot(address).Swap(nil); w != nil {
		w.change(func() { w.stopped = true })
	}
}

// Pause implements Controls.
func (h *Host) Pause(address protocol.Address) { h.setPaused(address, true) }

// Resume implements Controls.
func (h *Host) Resume(address protocol.Address) { h.setPaused(address, false) }

func (h *Host) setPaused(address protocol.Address, paused bool) {
	if w := h.slot(address).Load(); w != nil {
		w.change(func() { w.paused = paused })
	}
}

// Impair implements Controls.
func (h *Host) Impair(rules []Rule) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.impairments.set(rules)
	h.impaired.Store(len(rules) > 0 || h.config.Wiring.Neighbours != nil)
}

// Lag implements Controls.
func (h *Host) Lag() time.Duration {
	now, _ := h.clock.now()
	return h.clock.real() - now
}

// Colocated implements Controls.
func (*Host) Colocated(address protocol.Address) []protocol.Address {
	return []protocol.Address{address}
}
