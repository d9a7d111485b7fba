package transport

import (
	"sync"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// delayLine holds the messages of a host that are on their way over a link, or that a fault has held
// back. It goes by the machines' clock, so a busy host does not make links seem shorter than timers.
type delayLine struct {
	mu    sync.Mutex
	queue eventQueue[heldMessage]
	added chan struct{}
}

type heldMessage struct {
	wire.Message
	pass func(wire.Message)
}

func (h *Host) hold(delay time.Duration, m wire.Message, pass func(wire.Message)) {
	d := &h.delayed
	d.mu.Lock()
	defer d.mu.Unlock()
	// The clock is read under the lock, which keeps the messages of one link in order.
	now, _ := h.clock.now()
	isFirst := now+delay < d.queue.next()
	if d.queue.add(now+delay, heldMessage{m, pass}); isFirst && len(d.added) == 0 {
		d.added <- struct{}{}
	}
}

// takeDue also returns when the next message after those is due.
func (d *delayLine) takeDue(now time.Duration, due []heldMessage) ([]heldMessage, time.Duration) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for d.queue.next() <= now {
		due = append(due, d.queue.take())
	}
	return due, d.queue.next()
}

func (h *Host) passDelayed() {
	timer := time.NewTimer(machine.Never)
	defer timer.Stop()
	var due []heldMessage
	for {
		now, stalled := h.clock.now()
		var next time.Duration
		due, next = h.delayed.takeDue(now, due[:0])
		h.awake.Add(1)
		for _, m := range due {
			m.pass(m.Message)
		}
		if h.awake.Add(-1); len(due) > 0 && h.running.Err() == nil {
			continue
		}
		if timer.Reset(next - now); stalled != nil {
			timer.Reset(max(next-now, time.Millisecond))
		}
		select {
		case <-h.running.Done():
			return
		case <-h.delayed.added:
		case <-timer.C:
		}
	}
}
