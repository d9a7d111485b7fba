package transport

import (
	"sync"
	"sync/atomic"
	"time"
)

// clock is the time that a host's routers and coordinators go by. It is real time, but it stands
// still while the host is behind with its work. So a busy or suspended machine slows a run down,
// and does not make its timers fire: no neighbour looks dead, and nothing is sent again, merely
// because its message is still in a queue.
type clock struct {
	start time.Time
	lease atomic.Pointer[lease]
}

// lease lets the clock run up to a real time.
type lease struct {
	until, lost time.Duration
	stall       *stall
}

// stall is one time that the clock stands still. Thousands of machines may wait for its end, and on a shared channel they would queue for its lock.
type stall struct {
	mu      sync.Mutex
	isOver  bool
	waiting []*worker
}

// await has a worker nudged when the host has caught up.
func (s *stall) await(w *worker) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.waiting = append(s.waiting, w); s.isOver {
		w.nudge()
	}
}

func (s *stall) end() {
	s.mu.Lock()
	s.isOver = true
	waiting := s.waiting
	s.mu.Unlock()
	for _, w := range waiting {
		w.nudge()
	}
}

func (c *clock) begin(slack time.Duration) {
	c.start = time.Now()
	c.lease.Store(&lease{until: slack, stall: new(stall)})
}

func (c *clock) real() time.Duration { return time.Since(c.start) }

// now also returns the stall, while the clock stands still.
func (c *clock) now() (now time.Duration, stalled *stall) {
	for {
		l, elapsed := c.lease.Load(), c.real()
		switch {
		case l != c.lease.Load():
		case elapsed > l.until:
			return l.until - l.lost, l.stall
		default:
			return elapsed - l.lost, nil
		}
	}
}

func (c *clock) renew(slack time.Duration, hasCaughtUp bool) {
	old, elapsed := c.lease.Load(), c.real()
	next := &lease{until: max(elapsed+slack, old.until), lost: old.lost + max(elapsed-old.until, 0), stall: old.stall}
	if hasCaughtUp {
		next.stall = new(stall)
		defer old.stall.end()
	}
	c.lease.Store(next)
}

// crawl is how far the clock of a busy host moves for each probe, so that it never quite stops.
func (h *Host) crawl() time.Duration {
	if h.config.MayBlock {
		return 100 * time.Nanosecond
	}
	return 50 * time.Microsecond
}

// keepTime renews the clock's lease each time a probe has been through the broker and the client's
// queues. A host that has the whole network can also tell whether any machine has work to do.
// It lets time pass only when none has, so that a hold-down gathers as much as in virtual time.
func (h *Host) keepTime() {
	slack, strict := h.config.Slack, h.config.Addresses == nil && h.config.Strict
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case <-h.running.Done():
			return
		case <-timer.C:
		}
		switch {
		case !h.probe():
			timer.Reset(slack)
		case strict && h.awake.Load() > 0:
			h.clock.renew(h.crawl(), false)
			timer.Reset(time.Millisecond)
		default:
			h.clock.renew(slack, true)
			timer.Reset(slack / 3)
		}
	}
}

func (h *Host) probe() bool {
	dispatched := make(chan struct{})
	if h.config.Conn.FlushTimeout(h.brokerTimeout()) != nil || h.config.Conn.Barrier(func() { close(dispatched) }) != nil {
		return false
	}
	select {
	case <-dispatched:
		return true
	case <-h.running.Done():
		return false
	}
}
