package broker

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

// Conn is a connection that carries messages of any size, and keeps the server's reason for refusing it something.
type Conn struct {
	*nats.Conn
	dialed dialing
	// roundTrip is the time to the server and back.
	roundTrip time.Duration
	// refused ends with the first refusal.
	refused context.Context
	refuse  context.CancelCauseFunc

	id string
	// limit, if not zero, is another server's max_payload that messages must pass too.
	limit atomic.Int64
	// splitting keeps the parts of one message from mixing with those of the next, and guards split.
	splitting sync.Mutex
	split     uint64
}

// dialing is all that it takes to open a connection.
type dialing struct {
	url string
	// broker names the server in errors.
	broker  string
	options []nats.Option
	log     *slog.Logger
	// inProcess is true of a server that cannot go away.
	inProcess bool
}

func (d dialing) with(options ...nats.Option) dialing {
	d.options = slices.Concat(d.options, options)
	return d
}

func (d dialing) dial(name string) (_ *Conn, err error) {
	c := &Conn{dialed: d, id: rand.Text()[:12]}
	c.refused, c.refuse = context.WithCancelCause(context.Background())
	c.Conn, err = nats.Connect(d.url, d.with(nats.Name(name), nats.NoCallbacksAfterClientClose(), nats.ErrorHandler(c.noteError), nats.ClosedHandler(c.noteClosed)).options...)
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Another opens a second connection in the same way.
func (c *Conn) Another(name string) (*Conn, error) {
	other, err := c.dialed.dial(name)
	if err != nil {
		return nil, fmt.Errorf("cannot open a second connection to %s: %w", c.dialed.broker, err)
	}
	other.roundTrip = c.roundTrip
	return other, nil
}

// noteError takes what the server says after the call that caused it has returned.
func (c *Conn) noteError(_ *nats.Conn, _ *nats.Subscription, err error) {
	switch {
	case errors.Is(err, nats.ErrPermissionViolation):
		c.refuse(fmt.Errorf("%s refused: %w (docs/distributed.md lists the permissions that a run needs)", c.dialed.broker, err))
	case errors.Is(err, nats.ErrMaxSubscriptionsExceeded):
		c.refuse(fmt.Errorf("%s refused: %w (a process needs one for each of its routers, and up to 6 more: raise max_subscriptions, or use more processes)", c.dialed.broker, err))
	default:
		c.dialed.log.Warn("broker error", "error", err)
	}
}

func (c *Conn) noteClosed(conn *nats.Conn) {
	c.refuse(fmt.Errorf("%s closed the connection for good: %w", c.dialed.broker, cmp.Or(conn.LastError(), nats.ErrConnectionClosed)))
}

// Refusal is why the connection is of no more use: a permission, a limit, or the server closing it. It is nil until then.
func (c *Conn) Refusal() error { return context.Cause(c.refused) }

// OnRefusal calls a function, in its own goroutine, once there is a refusal.
func (c *Conn) OnRefusal(tell func(error)) (stop func() bool) {
	return context.AfterFunc(c.refused, func() { tell(c.Refusal()) })
}

// Absence is nil unless the connection is waiting for a server to come back.
func (c *Conn) Absence() error {
	if c.IsConnected() {
		return nil
	}
	return errors.New(c.dialed.broker + " is away")
}

// RoundTrip is the time to the server and back, when the connection was opened.
func (c *Conn) RoundTrip() time.Duration { return c.roundTrip }

// measured takes the round trip, and closes a connection that a run could not use.
func (c *Conn) measured() (*Conn, error) {
	if c.MaxPayload() < minPayload {
		c.Close()
		return nil, fmt.Errorf("%s has a max_payload of %d bytes, and a run needs %d", c.dialed.broker, c.MaxPayload(), minPayload)
	}
	// The best of a few tells distance from a busy moment.
	for range 3 {
		if took, err := c.RTT(); err == nil && (c.roundTrip == 0 || took < c.roundTrip) {
			c.roundTrip = took
		}
	}
	return c, nil
}
