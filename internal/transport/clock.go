package transport

import (
	"runtime"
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
	// renewed is closed when there is a newer one.
	renewed chan struct{}
}

func (c *clock) begin(slack time.Duration) {
	c.start = time.Now()
	c.lease.Store(&lease{until: slack, renewed: make(chan struct{})})
}

func (c *clock) real() time.Duration { return time.Since(c.start) }

// now also returns, while the clock stands still, a channel that closes when it goes on.
func (c *clock) now() (now time.Duration, stalled <-chan struct{}) {
	for {
		l, elapsed := c.lease.Load(), c.real()
		switch {
		case l != c.lease.Load():
		case elapsed > l.until:
			return l.until - l.lost, l.renewed
		default:
			return elapsed - l.lost, nil
		}
	}
}

func (c *clock) renew(slack time.Duration) {
	old, elapsed := c.lease.Load(), c.real()
	c.lease.Store(&lease{until: elapsed + slack, lost: old.lost + max(elapsed-old.until, 0), renewed: make(chan struct{})})
	close(old.renewed)
}

// keepTime renews the clock's lease each time a probe has been through all the queues that a
// message goes through: the broker's, the client's, and the scheduler's.
func (h *Host) keepTime() {
	slack := h.config.Slack
	for ticker := time.NewTicker(slack / 3); ; {
		select {
		case <-h.running.Done():
			ticker.Stop()
			return
		case <-ticker.C:
		}
		dispatched := make(chan struct{})
		if h.config.Conn.FlushTimeout(drainTimeout) != nil || h.config.Conn.Barrier(func() { close(dispatched) }) != nil {
			continue
		}
		select {
		case <-dispatched:
			runtime.Gosched()
			h.clock.renew(slack)
		case <-h.running.Done():
		}
	}
}
