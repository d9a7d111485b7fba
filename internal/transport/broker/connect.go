package broker

import (
	"cmp"
	"context"
	"crypto/tls"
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
	// startWait lets a broker start a little late, and still fails a wrong address quickly.
	startWait = 5 * time.Second
	// outageWait outlasts a restart or an election, since a run under way has more to lose.
	outageWait = time.Minute
	retryPause = 200 * time.Millisecond
	// A server that is near, and speaks first, is through its handshake in quickHandshake.
	quickHandshake, slowHandshake = time.Second, 8 * time.Second
	dialTimeout                   = 3 * time.Second
)

// Patience is how long a run under way waits for a broker that has gone away.
func Patience(a Access) time.Duration { return cmp.Or(a.Wait, outageWait) }

// clientOptions make a connection notice a dead server within seconds, and never
// give up on coming back. While it is away its messages are lost, as on a real
// link, and not sent late in a heap.
func clientOptions(log *slog.Logger) []nats.Option {
	return []nats.Option{
		nats.SetCustomDialer(&net.Dialer{Timeout: dialTimeout}), nats.FlusherTimeout(5 * time.Second),
		nats.PingInterval(time.Second), nats.MaxPingsOutstanding(4),
		nats.MaxReconnects(-1), nats.ReconnectWait(retryPause), nats.ReconnectBufSize(-1),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) { log.Warn("lost the broker", "error", err) }),
		nats.ReconnectHandler(func(c *nats.Conn) { log.Info("reconnected", "broker", c.ConnectedAddr()) }),
	}
}

// Connect opens a named connection. It waits for a server that is not there yet,
// but not for one that turns it away.
func Connect(ctx context.Context, a Access, name string, log *slog.Logger) (*Conn, error) {
	options, err := a.options()
	if err != nil {
		return nil, err
	}
	to := dialing{url: cmp.Or(a.URL, DefaultURL), broker: "the broker at " + a.String(), options: append(clientOptions(log), options...), log: log}
	wait := cmp.Or(a.Wait, startWait)
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	for attempt := 0; ; attempt++ {
		conn, err := to.negotiate(name)
		switch {
		case err == nil:
			return conn.measured()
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

// negotiate finds the handshake that a server needs, which the connection then keeps for coming
// back. One that says nothing at first is either far away, or waits for the client to begin TLS.
func (d dialing) negotiate(name string) (*Conn, error) {
	began, slow := time.Now(), d.with(nats.Timeout(slowHandshake))
	conn, err := d.with(nats.Timeout(quickHandshake)).dial(name)
	if err == nil && time.Since(began) > quickHandshake/2 {
		// It might not make it the next time.
		conn.Close()
		return slow.dial(name)
	}
	if failed, ok := errors.AsType[*net.OpError](err); !ok || failed.Op == "dial" || !failed.Timeout() {
		return conn, err
	}
	conn, err = slow.with(nats.TLSHandshakeFirst()).dial(name)
	if _, spokeFirst := errors.AsType[tls.RecordHeaderError](err); spokeFirst {
		return slow.dial(name)
	}
	return conn, err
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
