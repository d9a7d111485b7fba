package reliable

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
)

// maxPerBatch keeps a batch well under the transport's limit.
const maxPerBatch = 256

// Batch is what a Trunk sends. With number zero it only acknowledges.
type Batch[Item any] struct {
	Number, Ack uint64
	Items       []Item
}

// Trunk carries items to and from one neighbour, once each and in order. Its zero value is ready to use.
type Trunk[Item any] struct {
	unsent   []Item
	sender   Sender[Batch[Item]]
	receiver Receiver[[]Item]
}

// Add queues an item for the next Flush.
func (t *Trunk[Item]) Add(item Item) { t.unsent = append(t.unsent, item) }

// Receive passes on every item that is now in order.
func (t *Trunk[Item]) Receive(now time.Duration, batch Batch[Item], timing *machine.Timing, deliver func(Item)) {
	if t.sender.Acknowledge(now, batch.Ack, timing); batch.Number == 0 {
		return
	}
	t.receiver.Accept(now, batch.Number, batch.Items, timing, func(items []Item) {
		for _, item := range items {
			deliver(item)
		}
	})
}

// Flush sends what is new, overdue or owed.
func (t *Trunk[Item]) Flush(now time.Duration, timing *machine.Timing, send func(Batch[Item])) {
	for _, batch := range t.sender.Overdue(now, timing) {
		send(batch)
	}
	for len(t.unsent) > 0 && !t.sender.Full() {
		size := min(len(t.unsent), maxPerBatch)
		batch := Batch[Item]{t.sender.Next(), t.receiver.Ack(), t.unsent[:size:size]}
		t.unsent = t.unsent[size:]
		t.sender.Sent(now, batch, timing)
		send(batch)
	}
	if now >= t.receiver.Deadline() {
		send(Batch[Item]{Ack: t.receiver.Ack()})
	}
}

// Deadline is when Flush next has something to do, if nothing is added.
func (t *Trunk[Item]) Deadline() time.Duration {
	return min(t.sender.Deadline(), t.receiver.Deadline())
}

// Idle reports whether the neighbour has acknowledged every item.
func (t *Trunk[Item]) Idle() bool { return len(t.unsent) == 0 && t.sender.Idle() }
