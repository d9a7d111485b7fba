package broker

import (
	"cmp"
	"fmt"

	"github.com/nats-io/nats.go"
)

const (
	// partHeader marks a part of a message that is over the server's max_payload. Its
	// value is the sender, the message's number, the part's offset and the whole size.
	partHeader, partFormat = "Spillway-Part", "%s %d %d %d"
	// headerRoom is what the server counts of a part besides its data, at most.
	headerRoom = 128
	// minPayload leaves room for JetStream's own requests.
	minPayload = 1 << 10
	// maxJoined and maxSenders bound what a subscriber holds of messages that are not whole yet.
	maxJoined, maxSenders = 64 << 20, 1 << 10
)

// LimitPayload keeps parts within another server's max_payload too. Zero lifts that limit.
func (c *Conn) LimitPayload(size int64) {
	if size != 0 {
		size = max(size, minPayload)
	}
	c.limit.Store(size)
}

func (c *Conn) payloadLimit() int {
	own := c.MaxPayload()
	return int(min(own, cmp.Or(c.limit.Load(), own)))
}

// Send publishes a message, in parts if it is too large for the server. Like any message, it may be lost.
// The reply subject may be empty. The only error is a message that can never be sent.
func (c *Conn) Send(subject, reply string, data []byte) error {
	limit := c.payloadLimit()
	// A server that is away loses the message, and one that has shut the connection has left a Refusal.
	switch {
	case len(data) <= limit:
		_ = c.PublishMsg(&nats.Msg{Subject: subject, Reply: reply, Data: data})
		return nil
	case len(data) > maxJoined:
		return fmt.Errorf("a message of %d bytes is over the limit of %d", len(data), maxJoined)
	}
	c.splitting.Lock()
	defer c.splitting.Unlock()
	c.split++
	for offset, room := 0, max(limit, minPayload)-headerRoom; offset < len(data); offset += room {
		header := nats.Header{partHeader: {fmt.Sprintf(partFormat, c.id, c.split, offset, len(data))}}
		_ = c.PublishMsg(&nats.Msg{Subject: subject, Reply: reply, Header: header, Data: data[offset:min(offset+room, len(data))]})
	}
	return nil
}

// Listen subscribes to the messages of Send, and hands each one over whole.
func (c *Conn) Listen(subject string, handle nats.MsgHandler) (*nats.Subscription, error) {
	pending := joiner{}
	subscription, err := c.Subscribe(subject, func(msg *nats.Msg) {
		if pending.join(msg) {
			handle(msg)
		}
	})
	if err == nil {
		// A large network's first flood is far more than the usual 64 MB. The senders' windows bound it.
		err = subscription.SetPendingLimits(-1, -1)
	}
	if err != nil {
		return nil, fmt.Errorf("subscribing to %s: %w", subject, cmp.Or(c.Refusal(), err))
	}
	return subscription, nil
}

// joiner holds each sender's unfinished message. NATS keeps a sender's order, so a part out of turn means that one was lost.
type joiner map[string]unfinished

type unfinished struct {
	number uint64
	data   []byte
}

// join reports whether the message now holds a whole one. A part that makes no sense passes as it is, to be counted as garbled.
func (j joiner) join(msg *nats.Msg) bool {
	part := msg.Header.Get(partHeader)
	if part == "" {
		return true
	}
	var sender string
	var number uint64
	var offset, size int
	if _, err := fmt.Sscanf(part, partFormat, &sender, &number, &offset, &size); err != nil || size > maxJoined {
		return true
	}
	known := j[sender]
	if delete(j, sender); offset == 0 {
		known = unfinished{number: number}
	}
	if known.number != number || len(known.data) != offset {
		return false
	}
	if known.data = append(known.data, msg.Data...); len(known.data) >= size {
		msg.Data = known.data
		return true
	}
	if len(j) >= maxSenders {
		clear(j)
	}
	j[sender] = known
	return false
}
