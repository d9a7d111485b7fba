package transport

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// maxInbox bounds a machine's backlog. The protocol repeats whatever overflows.
const maxInbox = 1 << 16

const stalledNap = 100 * time.Millisecond

// worker is the goroutine of one incarnation of a machine.
type worker struct {
	address     protocol.Address
	incarnation uint32
	machine     machine.Machine
	// guard is held around every call of the machine, if others call it too.
	guard sync.Locker
	wake  chan struct{}
	// alarm nudges the worker at alarmAt, which may be before its deadline. Setting it for every message would cost more than that.
	alarm   *time.Timer
	alarmAt time.Duration
	awaited *stall
	hasNews atomic.Bool
	// awake is the host's count of machines at work, and counted whether this one is in it.
	awake   *atomic.Int64
	counted atomic.Bool

	mu              sync.Mutex
	inbox           []wire.Message
	paused, stopped bool
}

func newWorker(address protocol.Address, incarnation uint32, m machine.Machine) *worker {
	return &worker{address: address, incarnation: incarnation, machine: m, guard: new(sync.Mutex), wake: make(chan struct{}, 1)}
}

// change alters the worker's state and has it take a look.
func (w *worker) change(alter func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	wasStopped := w.stopped
	if alter(); !wasStopped {
		w.wakeUp()
	}
}

// count keeps the worker in the host's count from the moment that it has work, not from when it gets a core.
func (w *worker) count(atWork bool) {
	if w.address != protocol.Observer && w.counted.CompareAndSwap(!atWork, atWork) {
		if atWork {
			w.awake.Add(1)
		} else {
			w.awake.Add(-1)
		}
	}
}

func (w *worker) wakeUp() {
	w.count(true)
	w.hasNews.Store(true)
	w.nudge()
}

func (w *worker) nudge() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// enqueue reports whether there was room for the message.
func (w *worker) enqueue(m wire.Message) (ok bool) {
	w.change(func() {
		if ok = len(w.inbox) < maxInbox; ok && !w.stopped {
			w.inbox = append(w.inbox, m)
		}
	})
	return ok
}

// proceed waits out a pause, and is false once the worker is stopped.
func (w *worker) proceed() bool {
	for waited := false; ; waited = true {
		w.mu.Lock()
		paused, stopped := w.paused, w.stopped
		w.mu.Unlock()
		if stopped || !paused {
			if waited {
				// The wake-ups used up here may have been for messages.
				w.wakeUp()
			}
			return !stopped
		}
		w.count(false)
		<-w.wake
	}
}

func (w *worker) take(spare []wire.Message) []wire.Message {
	clear(spare)
	w.mu.Lock()
	defer w.mu.Unlock()
	batch := w.inbox
	w.inbox = spare[:0]
	return batch
}

// run feeds the machine everything that has arrived before it looks at its timers.
// So a backlog makes batches larger, and does not pass for a neighbour's silence.
func (w *worker) run(h *Host) {
	w.alarm, w.alarmAt = time.AfterFunc(machine.Never, w.nudge), machine.Never
	defer w.alarm.Stop()
	defer w.count(false)
	var batch []wire.Message
	var now time.Duration
	var effects machine.Effects
	for w.proceed() {
		w.count(true)
		reading, _ := w.now(h)
		now = max(now, reading)
		batch = w.take(batch)
		for _, m := range batch {
			w.guard.Lock()
			w.machine.Receive(now, m, &effects)
			w.guard.Unlock()
			if len(effects.Events) > 0 && !h.emit(w, &effects) {
				return
			}
		}
		w.guard.Lock()
		w.machine.Tick(now, &effects)
		deadline := w.machine.Deadline()
		w.guard.Unlock()
		if !h.emit(w, &effects) {
			return
		}
		w.sleep(h, deadline)
	}
}

// now is real time for the observer, which times the run and its faults.
func (w *worker) now(h *Host) (now time.Duration, stalled *stall) {
	if w.address == protocol.Observer {
		return h.clock.real(), nil
	}
	return h.clock.now()
}

func (w *worker) sleep(h *Host, deadline time.Duration) {
	for !w.hasNews.Swap(false) {
		now, stalled := w.now(h)
		if now >= deadline {
			return
		}
		// The clock never runs ahead of real time, so the alarm is never late.
		wait := min(deadline-now, time.Hour)
		if stalled != nil && wait < stalledNap {
			// While the clock stands still, a near deadline would have every machine look again and again.
			if wait = stalledNap; stalled != w.awaited {
				w.awaited = stalled
				stalled.await(w)
			}
		}
		if at := h.clock.real(); w.alarmAt <= at || at+wait < w.alarmAt {
			w.alarmAt = at + wait
			w.alarm.Reset(wait)
		}
		if len(w.wake) == 0 {
			w.count(false)
		}
		<-w.wake
	}
}
