package machine

import (
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Effects collects what a state machine did in one step. Its driver stores the
// events before it sends the messages, which keeps the log in causal order.
type Effects struct {
	Messages []wire.Message
	Events   []Event
	// Originated counts new advertisements.
	Originated int
}

// Send queues a message.
func (e *Effects) Send(from, to protocol.Address, body wire.Body) {
	e.Messages = append(e.Messages, wire.Message{From: from, To: to, Body: body})
}

// Log queues an event.
func (e *Effects) Log(event Event) { e.Events = append(e.Events, event) }

// Reset empties the effects and keeps their memory.
func (e *Effects) Reset() {
	clear(e.Messages)
	clear(e.Events)
	e.Messages, e.Events, e.Originated = e.Messages[:0], e.Events[:0], 0
}
