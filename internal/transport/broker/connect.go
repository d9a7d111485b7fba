package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// DefaultWait lets a broker start a little late, and still fails a wrong address quickly.
	DefaultWait = 5 * time.Second
	retryPause  = 200 * time.Millisecond
)

// clientOptions make a connection notice a dead server within seconds, and never
// give up on coming back. While it is away its messages are lost, as on a real
// link, and not sent late in a heap.
func clientOptions(name string, log *slog.Logger) []nats.Option {
	return []nats.Option{
		nats.Name(name), nats.Timeout(time.Second), nats.FlusherTimeout(5 * time.Second),
		nats.PingInterval(time.Second), nats.MaxPingsOutstanding(4),
		nats.MaxReconnects(-1), nats.ReconnectWait(retryPause), nats.ReconnectBufSize(-1), nats.NoCallbacksAfterClientClose(),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn("broker error", "error", err) }),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) { log.Warn("lost the broker", "error", err) }),
		nats.ReconnectHandler(func(c *nats.Conn) { log.Info("reconnected", "broker", c.ConnectedAddr()) }),
	}
}

// Connect opens a named connection. It waits for a server that is not there yet,
// but not for one that turns it away.
func Connect(ctx context.Context, a Access, name string, log *slog.Logger) (*nats.Conn, error) {
	options, err := a.options()
	if err != nil {
		return nil, err
	}
	wait := cmp.Or(a.Wait, DefaultWait)
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	for attempt := 0; ; attempt++ {
		conn, err := nats.Connect(cmp.Or(a.URL, DefaultURL), append(clientOptions(name, log), options...)...)
		switch {
		case err == nil:
			return conn, nil
		case errors.Is(err, nats.ErrAuthorization) || strings.Contains(strings.ToLower(err.Error()), "authorization"):
			return nil, a.refusal()
		case !isAbsence(err):
			return nil, fmt.Errorf("cannot connect to the broker at %s: %w", a, err)
		case attempt == 0:
			log.Warn("waiting for the broker", "broker", a.String(), "for", wait)
		}
		if !pause(ctx) {
			return nil, fmt.Errorf("cannot reach the broker at %s: %w (start one with \"spillway broker\", or raise --wait)", a, err)
		}
	}
}

func (a *Access) refusal() error {
	if _, err := readSecret(a.TokenFile); a.TokenFile != "" && err != nil {
		return fmt.Errorf("the broker at %s wants credentials: %w", a, err)
	}
	return fmt.Errorf("the broker at %s refused the credentials (give the right ones by --nats-token, --nats-user and --nats-password, --nats-creds, or the NATS_* variables)", a)
}

func isAbsence(err error) bool {
	if failed, ok := errors.AsType[*net.OpError](err); ok {
		// A TLS alert comes in the same wrapping.
		return failed.Op != "remote error"
	}
	_, lookup := errors.AsType[*net.DNSError](err)
	return lookup || errors.Is(err, nats.ErrNoServers) || errors.Is(err, io.EOF)
}

// pause waits before another attempt, and is false if there is no time for one.
func pause(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(retryPause):
		return true
	}
}
