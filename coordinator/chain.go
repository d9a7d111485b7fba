package coordinator

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// chain is the coordinator's hold on the record, a chain of compare-and-set
// revisions. A failed write may have applied and a read may be stale, so a read
// only suggests the revision to try next: nothing counts but a successful write.
type chain struct {
	operation uint64
	revision  uint64
	// writing is the record that the operation in flight would store, or nil for a read.
	writing *wire.Record
	// claim is the record that a standby is trying to take over with.
	claim *wire.Record
	// retryAt is when to give up on the operation in flight, and Never if there is none.
	retryAt time.Duration
	// renewAt is when to write even with nothing new. A deposed coordinator that
	// routers ignore has no grants to record, and this is how it finds out.
	renewAt time.Duration
}

func (ch *chain) busy() bool { return ch.retryAt != machine.Never }

func (c *coordinator) tickChain(now time.Duration, out *machine.Effects) {
	switch {
	case c.chain.busy():
		if now >= c.chain.retryAt {
			c.request(now, nil, out)
		}
	case c.term == nil:
		if now >= c.takeOverAt {
			c.request(now, nil, out)
		}
	case c.term.hasUnrecorded() || now >= c.chain.renewAt:
		c.request(now, c.term.record(), out)
	}
}

// request writes a record, or reads the current one if given nil.
func (c *coordinator) request(now time.Duration, record *wire.Record, out *machine.Effects) {
	c.chain.operation++
	c.chain.writing, c.chain.retryAt = record, now+c.timing.Lease
	request := &wire.StoreRequest{Operation: c.chain.operation}
	if record != nil {
		record.Holder, record.Incarnation = c.address, c.incarnation
		request.Revision, request.Value = c.chain.revision, wire.MustMarshal(record)
	}
	out.Send(c.address, protocol.Store, request)
}

func (c *coordinator) receiveStoreReply(now time.Duration, reply *wire.StoreReply, out *machine.Effects) {
	if reply.Operation != c.chain.operation || !c.chain.busy() {
		return
	}
	// Any repeat of this reply is now out of date.
	c.chain.operation++
	switch written := c.chain.writing; {
	case !reply.Ok:
		c.chain.retryAt = now + c.timing.Retry
	case written == nil:
		c.receiveRead(now, reply, out)
	default:
		c.chain.revision, c.chain.retryAt, c.chain.claim = reply.Revision, machine.Never, nil
		c.chain.renewAt = now + c.timing.Takeover
		if c.term == nil {
			c.term = newTerm(c, written)
			out.Log(machine.Event{Type: machine.EventTakeover, Epoch: written.Epoch})
		}
		c.term.recordedSearches = written.Searches
		c.term.sendRecorded(now, written.LastGrant, out)
	}
}

func (c *coordinator) receiveRead(now time.Duration, reply *wire.StoreReply, out *machine.Effects) {
	stored, err := wire.DecodeRecord(reply.Value, c.settings.Routers)
	if err != nil || reply.Revision < c.chain.revision {
		c.chain.retryAt = now + c.timing.Retry
		return
	}
	ours := stored.Holder == c.address && stored.Incarnation == c.incarnation
	moved := reply.Revision > c.chain.revision
	c.chain.revision = reply.Revision
	switch {
	case moved && !ours && (c.term != nil || c.chain.claim != nil):
		c.standBy(now)
	case c.term != nil:
		c.request(now, c.term.record(), out)
	default:
		// A standby adds to the chain before it does anything else. That is what
		// leaves a deposed coordinator unable to grant.
		stored.Epoch++
		c.chain.claim = stored
		c.request(now, stored, out)
	}
}
