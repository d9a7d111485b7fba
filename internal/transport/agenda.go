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

// agenda is a heap of arrivals. Those due together keep the order they were added in.
type agenda struct {
	arrivals []arrival
	added    uint64
}

func (a *agenda) add(at time.Duration, m wire.Message) {
	a.added++
	a.arrivals = append(a.arrivals, arrival{at, a.added, m})
	heap.Fix(a, len(a.arrivals)-1)
}

func (a *agenda) next() time.Duration {
	if len(a.arrivals) == 0 {
		return machine.Never
	}
	return a.arrivals[0].at
}

func (a *agenda) Len() int      { return len(a.arrivals) }
func (a *agenda) Swap(i, j int) { a.arrivals[i], a.arrivals[j] = a.arrivals[j], a.arrivals[i] }
func (a *agenda) Push(x any)    { a.arrivals = append(a.arrivals, x.(arrival)) }

func (a *agenda) Less(i, j int) bool {
	x, y := &a.arrivals[i], &a.arrivals[j]
	return x.at < y.at || x.at == y.at && x.order < y.order
}

func (a *agenda) Pop() any {
	last := a.arrivals[len(a.arrivals)-1]
	a.arrivals = a.arrivals[:len(a.arrivals)-1]
	return last
}
