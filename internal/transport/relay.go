package transport

import (
	"fmt"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

func (h *Host) dispatch(raw *nats.Msg) {
	to, err := protocol.Recipient(raw.Subject)
	var m wire.Message
	if err == nil {
		m, err = wire.Decode(raw.Data, to, h.config.Routers)
	}
	// The store's messages never cross the broker in this form.
	if err != nil || m.Body.Kind() == protocol.KindStoreRequest || m.Body.Kind() == protocol.KindStoreReply {
		h.CountGarbled()
		return
	}
	if to != protocol.Broadcast {
		h.deliver(m, len(raw.Data))
		return
	}
	// The broker fans a broadcast out to the hosts, and each host to its routers.
	for _, m.To = range h.routers {
		if m.To != m.From {
			h.passImpaired(m, func(m wire.Message) { h.deliver(m, len(raw.Data)) })
		}
	}
}

// CountGarbled counts a message that could not be understood.
func (h *Host) CountGarbled() { h.count(func(t *Tally) { t.Garbled++ }) }

func (h *Host) deliver(m wire.Message, size int) {
	// The sender may be in another process, so the path is found again. One that has just been cut counts as one link.
	h.count(func(t *Tally) {
		links := h.impairments.pathOf(m).Links
		if links < 0 {
			links = 1
		}
		t.deliver(m, size, links)
	})
	if w := h.slot(m.To).Load(); w != nil && !w.enqueue(m) {
		h.count(func(t *Tally) { t.Overflowed++ })
	}
}

func (h *Host) count(add func(*Tally)) {
	h.mu.Lock()
	add(&h.tally)
	h.mu.Unlock()
}

// emit carries out a step's effects, and is false if the worker has been stopped.
func (h *Host) emit(w *worker, effects *machine.Effects) bool {
	defer effects.Reset()
	if len(effects.Events) > 0 || w.address == protocol.Observer {
		h.witness(h.running, w.address, w.incarnation, effects.Events)
	}
	if originated := int64(effects.Originated); originated > 0 {
		h.count(func(t *Tally) { t.Originated += originated })
	}
	if !w.proceed() || h.running.Err() != nil {
		return false
	}
	for _, m := range effects.Messages {
		h.send(m)
	}
	return true
}

func (h *Host) send(m wire.Message) {
	if m.To == protocol.Broadcast {
		h.transmit(m)
	} else {
		h.passImpaired(m, h.transmit)
	}
}

// passImpaired passes on each copy of a message that the rules let through, when they do.
func (h *Host) passImpaired(m wire.Message, pass func(wire.Message)) {
	if !h.impaired.Load() {
		pass(m)
		return
	}
	h.mu.Lock()
	copies, _ := h.impairments.apply(m, nil)
	h.mu.Unlock()
	for _, delay := range copies {
		if delay == 0 {
			pass(m)
			continue
		}
		h.hold(delay, m, pass)
	}
}

// frames is room for encoding. The client copies what it publishes.
var frames = sync.Pool{New: func() any { return new([]byte) }}

func (h *Host) transmit(m wire.Message) {
	switch body := m.Body.(type) {
	case *wire.StoreRequest:
		h.deliver(m, wire.Size(m))
		h.background.Go(func() {
			h.send(wire.Message{From: protocol.Store, To: m.From, Body: ask(h.running, h.config.Store, body)})
		})
	case *wire.StoreReply:
		h.deliver(m, wire.Size(m))
	default:
		room := frames.Get().(*[]byte)
		defer frames.Put(room)
		data, err := wire.Encode((*room)[:0], m)
		*room = data
		if len(data) > wire.MaxMessageBytes {
			err = fmt.Errorf("the limit is %d", wire.MaxMessageBytes)
		}
		if err == nil {
			err = h.config.Conn.Send(h.subjects[m.To-protocol.LowestAddress], "", data)
		}
		if err != nil {
			h.Fail(fmt.Errorf("sending a %s message of %d bytes: %w", body.Kind(), len(data), err))
		}
	}
}
