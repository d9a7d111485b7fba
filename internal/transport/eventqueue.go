package transport

import (
	"container/heap"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// arrival is a message due at a virtual time. One with no body wakes its recipient.
type arrival struct {
	at      time.Duration
	order   uint64
	message wire.Message
}

// eventQueue is a heap of arrivals. Those due together keep the order they were added in.
type eventQueue struct {
	arrivals []arrival
	added    uint64
}

func (q *eventQueue) add(at time.Duration, m wire.Message) {
	q.added++
	q.arrivals = append(q.arrivals, arrival{at, q.added, m})
	heap.Fix(q, len(q.arrivals)-1)
}

func (q *eventQueue) next() time.Duration {
	if len(q.arrivals) == 0 {
		return machine.Never
	}
	return q.arrivals[0].at
}

func (q *eventQueue) Len() int      { return len(q.arrivals) }
func (q *eventQueue) Swap(i, j int) { q.arrivals[i], q.arrivals[j] = q.arrivals[j], q.arrivals[i] }
func (q *eventQueue) Push(x any)    { q.arrivals = append(q.arrivals, x.(arrival)) }

func (q *eventQueue) Less(i, j int) bool {
	x, y := &q.arrivals[i], &q.arrivals[j]
	return x.at < y.at || x.at == y.at && x.order < y.order
}

func (q *eventQueue) Pop() any {
	last := q.arrivals[len(q.arrivals)-1]
	q.arrivals = q.arrivals[:len(q.arrivals)-1]
	return last
}
