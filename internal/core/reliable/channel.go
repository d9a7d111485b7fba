package reliable

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
)

const (
	// window bounds the batches in flight. Past it the sender lets changes merge,
	// so a silent peer costs a bounded amount of memory.
	window = 64
	// maxBackoff bounds the doubling of the retry interval.
	maxBackoff = 2
	// maxPatience bounds how many times the usual delay an acknowledgement waits. The end of a run waits for the last.
	maxPatience = 4
)

// Sender numbers batches and repeats them until they are acknowledged. Its zero
// value is ready to use.
type Sender[T any] struct {
	acked    uint64
	unacked  []T
	resendAt time.Duration
	backoff  uint
}

// Idle reports whether everything sent has been acknowledged.
func (s *Sender[T]) Idle() bool { return len(s.unacked) == 0 }

// Full reports whether the next batch must wait for an acknowledgement.
func (s *Sender[T]) Full() bool { return len(s.unacked) >= window }

// Acknowledged is the number up to which all batches have been.
func (s *Sender[T]) Acknowledged() uint64 { return s.acked }

// Next is the number that the next batch must carry.
func (s *Sender[T]) Next() uint64 { return s.acked + uint64(len(s.unacked)) + 1 }

// Sent keeps a batch until it is acknowledged.
func (s *Sender[T]) Sent(now time.Duration, batch T, timing *machine.Timing) {
	if s.Idle() {
		s.resendAt = now + timing.Retry
	}
	s.unacked = append(s.unacked, batch)
}

// Acknowledge forgets the batches up to a number.
func (s *Sender[T]) Acknowledge(now time.Duration, through uint64, timing *machine.Timing) {
	if through <= s.acked || through >= s.Next() {
		return
	}
	clear(s.unacked[:through-s.acked])
	s.unacked = s.unacked[through-s.acked:]
	s.acked, s.backoff, s.resendAt = through, 0, now+timing.Retry
}

// Overdue returns the batches to send again now, if any.
func (s *Sender[T]) Overdue(now time.Duration, timing *machine.Timing) []T {
	if now < s.Deadline() {
		return nil
	}
	s.backoff = min(s.backoff+1, maxBackoff)
	s.resendAt = now + timing.Retry<<s.backoff
	return s.unacked
}

// Deadline is when Overdue next has something to return.
func (s *Sender[T]) Deadline() time.Duration {
	if s.Idle() {
		return machine.Never
	}
	return s.resendAt
}

// Receiver delivers a Sender's batches once each and in order. Its zero value
// is ready to use.
type Receiver[T any] struct {
	delivered uint64
	early     map[uint64]T
	owed      int
	ackAt     time.Duration
}

// Accept takes a batch and passes on every batch that is now in order.
func (r *Receiver[T]) Accept(now time.Duration, number uint64, batch T, timing *machine.Timing, deliver func(T)) {
	// Acknowledge duplicates too: our first acknowledgement may have been lost.
	r.owed++
	switch r.owed {
	case 1:
		// On a link that has been busy, something to ride on is likely to come. Large networks have the time to wait for it.
		r.ackAt = now + min(timing.AckDelay*time.Duration(min(1+r.delivered/32, maxPatience)), max(timing.AckDelay, timing.Retry/8))
	case window / 4:
		r.ackAt = now
	}
	if number <= r.delivered || number > r.delivered+window {
		return
	}
	if number > r.delivered+1 {
		if r.early == nil {
			r.early = map[uint64]T{}
		}
		r.early[number] = batch
		return
	}
	for ready := true; ready; batch, ready = r.early[r.delivered+1] {
		r.delivered++
		delete(r.early, r.delivered)
		deliver(batch)
	}
}

// Hasten makes the acknowledgement that is owed due at once.
func (r *Receiver[T]) Hasten(now time.Duration) { r.ackAt = now }

// Delivered is the number of batches passed on so far.
func (r *Receiver[T]) Delivered() uint64 { return r.delivered }

// Ack returns the number to acknowledge, which the caller must send.
func (r *Receiver[T]) Ack() uint64 {
	r.owed = 0
	return r.delivered
}

// Deadline is when an acknowledgement must go out by itself.
func (r *Receiver[T]) Deadline() time.Duration {
	if r.owed == 0 {
		return machine.Never
	}
	return r.ackAt
}
