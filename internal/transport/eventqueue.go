package transport

import (
	"container/heap"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
)

// timed is something that is due at a time.
type timed[T any] struct {
	at    time.Duration
	order uint64
	value T
}

// eventQueue is a heap. What is due together keeps the order that it was added in.
type eventQueue[T any] struct {
	items []timed[T]
	added uint64
}

func (q *eventQueue[T]) add(at time.Duration, value T) {
	q.added++
	q.items = append(q.items, timed[T]{at, q.added, value})
	heap.Fix(q, len(q.items)-1)
}

func (q *eventQueue[T]) next() time.Duration {
	if len(q.items) == 0 {
		return machine.Never
	}
	return q.items[0].at
}

func (q *eventQueue[T]) take() T {
	first := q.items[0].value
	heap.Pop(q)
	return first
}

func (q *eventQueue[T]) Len() int      { return len(q.items) }
func (q *eventQueue[T]) Swap(i, j int) { q.items[i], q.items[j] = q.items[j], q.items[i] }
func (q *eventQueue[T]) Push(x any)    { q.items = append(q.items, x.(timed[T])) }

func (q *eventQueue[T]) Less(i, j int) bool {
	x, y := &q.items[i], &q.items[j]
	return x.at < y.at || x.at == y.at && x.order < y.order
}

// Pop returns nothing, which spares an allocation: take has read the item already.
func (q *eventQueue[T]) Pop() any {
	last := len(q.items) - 1
	q.items[last], q.items = timed[T]{}, q.items[:last]
	return nil
}
