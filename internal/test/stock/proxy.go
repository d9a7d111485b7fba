package stock

import (
	"context"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Proxy stands between a server and its clients, on loopback.
type Proxy struct {
	// URL is for the clients.
	URL string

	mu sync.Mutex
	// up ends when the way is cut.
	up  context.Context
	cut context.CancelFunc
}

// NewProxy puts a server a round trip away.
func NewProxy(t testing.TB, s *server.Server, roundTrip time.Duration) *Proxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	p := &Proxy{URL: "nats://" + listener.Addr().String()}
	p.Mend()
	var running sync.WaitGroup
	t.Cleanup(func() { _ = listener.Close(); p.Cut(); running.Wait() })
	running.Go(func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			p.mu.Lock()
			up := p.up
			p.mu.Unlock()
			upstream, err := new(net.Dialer).DialContext(up, "tcp", s.Addr().String())
			if err != nil {
				_ = client.Close()
				continue
			}
			context.AfterFunc(up, func() { _, _ = client.Close(), upstream.Close() })
			running.Go(func() { relay(client, upstream, roundTrip/2) })
			running.Go(func() { relay(upstream, client, roundTrip/2) })
		}
	})
	return p
}

// Cut drops every connection, and each new one until Mend.
func (p *Proxy) Cut() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.cut()
}

// Mend undoes Cut.
func (p *Proxy) Mend() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.up, p.cut = context.WithCancel(context.Background())
}

func relay(from, to net.Conn, delay time.Duration) {
	type chunk struct {
		due  time.Time
		data []byte
	}
	underWay := make(chan chunk, 1<<14)
	go func() {
		defer close(underWay)
		buffer := make([]byte, 1<<16)
		for n, err := from.Read(buffer); err == nil; n, err = from.Read(buffer) {
			underWay <- chunk{time.Now().Add(delay), append([]byte{}, buffer[:n]...)}
		}
	}()
	for c := range underWay {
		time.Sleep(time.Until(c.due))
		_, _ = to.Write(c.data)
	}
	_ = to.Close()
}
