package coordinator

import (
	"time"

	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
)

// Config is everything that a coordinator knows when it boots.
type Config struct {
	// Index is zero for the coordinator that starts out active.
	Index int
	// Incarnation starts at one and rises with every restart.
	Incarnation uint32
	Settings    *protocol.Settings
}

// Coordinator is the active keeper of the token, or a standby.
type Coordinator struct {
	address     protocol.Address
	incarnation uint32
	settings    *protocol.Settings
	timing      *protocol.Timing
	cache       *linkstate.Cache

	chain chain
	// term is nil on a standby.
	term *term
	// takeOverAt is when a standby gives up on the active coordinator. It is
	// unset until the first tick, which tells the time.
	takeOverAt time.Duration
	booted     bool
}

// New returns a coordinator that has just booted. It may share a cache with routers.
func New(config Config, cache *linkstate.Cache) *Coordinator {
	return &Coordinator{
		address: protocol.Coordinator(config.Index), incarnation: config.Incarnation,
		settings: config.Settings, timing: &config.Settings.Timing, cache: cache,
		chain: chain{operation: protocol.FirstGeneration(config.Incarnation), retryAt: protocol.Never},
	}
}

// Receive takes one message. Call Tick after it, or after a batch of them.
func (c *Coordinator) Receive(now time.Duration, m protocol.Message, out *protocol.Effects) {
	switch body := m.Body.(type) {
	case *protocol.StoreReply:
		c.receiveStoreReply(now, body, out)
	case *protocol.Heartbeat:
		if c.term != nil && body.Epoch > c.term.epoch {
			c.standBy(now)
		}
		c.takeOverAt = now + c.patience()
	case *protocol.Poll:
		status := &protocol.Status{}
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

// Tick does whatever is due.
func (c *Coordinator) Tick(now time.Duration, out *protocol.Effects) {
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

// Deadline is when Tick next has something to do.
func (c *Coordinator) Deadline() time.Duration {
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
func (c *Coordinator) patience() time.Duration {
	return c.timing.Dead + time.Duration(protocol.CoordinatorIndex(c.address))*c.timing.Retry
}

func (c *Coordinator) standBy(now time.Duration) {
	c.term, c.takeOverAt = nil, now+c.patience()
	c.chain = chain{operation: c.chain.operation + 1, retryAt: protocol.Never}
}
