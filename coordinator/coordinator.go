package coordinator

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// coordinator is the active keeper of the token, or a standby.
type coordinator struct {
	address     protocol.Address
	incarnation uint32
	settings    *machine.Settings
	timing      *machine.Timing
	cache       *lsdb.Cache

	chain chain
	// term is nil on a standby.
	term *term
	// takeOverAt is when a standby gives up on the active coordinator. It is
	// unset until the first tick, which tells the time.
	takeOverAt time.Duration
	booted     bool
}

// New returns a coordinator that has just booted, for Spillway's own transports to drive. The one
// with index zero starts out active.
func New(boot machine.Boot) machine.Machine {
	return &coordinator{
		address: boot.Address, incarnation: boot.Incarnation,
		settings: boot.Settings, timing: &boot.Settings.Timing, cache: boot.Cache,
		chain: chain{operation: wire.FirstGeneration(boot.Incarnation), retryAt: machine.Never},
	}
}

func (c *coordinator) Receive(now time.Duration, m wire.Message, out *machine.Effects) {
	switch body := m.Body.(type) {
	case *wire.StoreReply:
		c.receiveStoreReply(now, body, out)
	case *wire.Heartbeat:
		if c.term != nil && body.Epoch > c.term.epoch {
			c.standBy(now)
		}
		c.takeOverAt = now + c.patience()
	case *wire.Poll:
		status := &wire.Status{}
		if c.term != nil {
			status = c.term.status()
		}
		status.Poll = body.Id
		out.Send(c.address, m.From, status)
	default:
		if c.term != nil {
			c.term.receive(now, m, out)
		}
	}
}

func (c *coordinator) Tick(now time.Duration, out *machine.Effects) {
	if !c.booted {
		c.booted = true
		if c.address != protocol.Coordinator(0) || c.incarnation > 1 {
			c.takeOverAt = now + c.patience()
		}
	}
	if c.term != nil {
		c.term.tick(now, out)
	}
	c.tickChain(now, out)
}

func (c *coordinator) Deadline() time.Duration {
	switch {
	case c.term != nil && c.chain.busy():
		return min(c.chain.retryAt, c.term.deadline())
	case c.term != nil:
		return min(c.chain.renewAt, c.term.deadline())
	case c.chain.busy():
		return c.chain.retryAt
	}
	return c.takeOverAt
}

// patience grows with the index, so that standbys do not all take over at once.
func (c *coordinator) patience() time.Duration {
	return c.timing.Takeover + time.Duration(protocol.CoordinatorIndex(c.address))*c.timing.Retry
}

func (c *coordinator) standBy(now time.Duration) {
	c.term, c.takeOverAt = nil, now+c.patience()
	c.chain = chain{operation: c.chain.operation + 1, retryAt: machine.Never}
}
