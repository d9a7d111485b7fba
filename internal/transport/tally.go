package transport

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Volume is a number of messages and their encoded size, without NATS's framing.
type Volume struct {
	Count, Bytes int64
}

// Add counts another volume in.
func (v *Volume) Add(other Volume) {
	v.Count += other.Count
	v.Bytes += other.Bytes
}

// Tally is what a transport counted.
type Tally struct {
	// Elapsed is the time on the run's clock.
	Elapsed time.Duration
	// Delivered counts each arrival at a machine's address, whether or not it was up.
	Delivered [protocol.Kinds]Volume
	// Crossings counts the control messages among them, each times the links that it crossed.
	Crossings Volume
	// Received counts the control messages among them that went to each router.
	Received map[protocol.RouterID]Volume
	// Originated counts new advertisements, and Transmitted their crossings of a link.
	Originated, Transmitted int64
	// Harmed counts the messages that rules acted on, by the rule's name.
	Harmed map[string]int64
	// Garbled counts undecodable messages, and Overflowed those that found a queue full.
	Garbled, Overflowed int64
	// Incomplete is true if a process died with some of its counts.
	Incomplete bool
}

// IsControl reports whether a kind counts as a control message. Rates do not: they stand in for packets.
func IsControl(kind protocol.Kind) bool { return kind.IsPeer() && kind != protocol.KindRates }

// Messages is the number of deliveries of all kinds.
func (t *Tally) Messages() (count int64) {
	for _, volume := range t.Delivered {
		count += volume.Count
	}
	return count
}

// Add counts another process's tally in.
func (t *Tally) Add(other Tally) {
	for kind, volume := range other.Delivered {
		t.Delivered[kind].Add(volume)
	}
	for router, volume := range other.Received {
		t.receive(router, volume)
	}
	t.Crossings.Add(other.Crossings)
	t.Originated += other.Originated
	t.Transmitted += other.Transmitted
	t.Garbled += other.Garbled
	t.Overflowed += other.Overflowed
	t.Incomplete = t.Incomplete || other.Incomplete
	for name, count := range other.Harmed {
		if t.Harmed == nil {
			t.Harmed = map[string]int64{}
		}
		t.Harmed[name] += count
	}
}

func (t *Tally) receive(router protocol.RouterID, volume Volume) {
	if t.Received == nil {
		t.Received = map[protocol.RouterID]Volume{}
	}
	volume.Add(t.Received[router])
	t.Received[router] = volume
}

func (t *Tally) deliver(m wire.Message, size, links int) {
	kind, volume := m.Body.Kind(), Volume{1, int64(size)}
	if t.Delivered[kind].Add(volume); m.To >= 0 && IsControl(kind) {
		t.receive(m.To, volume)
	}
	if IsControl(kind) {
		t.Crossings.Add(Volume{int64(links), int64(links * size)})
	}
	if update, ok := m.Body.(*wire.Update); ok {
		t.Transmitted += int64(update.Count)
	}
}
