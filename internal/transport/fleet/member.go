package fleet

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// Member is a process that hosts machines for one run after another.
type Member struct {
	Conn        *nats.Conn
	Role        Role
	Group, Name string
	Log         *slog.Logger

	mu      sync.Mutex
	current *participation
	past    transport.Tally
	runs    int
}

// Stats is what a member has done since it started.
type Stats struct {
	Runs, Machines int
	Tally          transport.Tally
}

// Stats may be called at any time.
func (m *Member) Stats() (stats Stats) {
	m.mu.Lock()
	defer m.mu.Unlock()
	stats.Runs = m.runs
	if stats.Tally.Add(m.past); m.current != nil {
		stats.Tally.Add(m.current.report().Tally)
		stats.Machines = m.current.machines()
	}
	return stats
}

// Serve returns when the context ends, or the broker shuts the member out for good.
func (m *Member) Serve(ctx context.Context) error {
	m.Log.Info("waiting for a run", "group", m.Group)
	for ctx.Err() == nil {
		if m.Conn.IsClosed() {
			return errors.Join(errors.New("the broker closed the connection"), m.Conn.LastError())
		}
		offer := report{Version: protocol.WireVersion, Member: rand.Text(), Name: m.Name, Role: m.Role}
		if invitation, ok := m.ask(ctx, poolSubject(m.Group), offer); ok {
			m.serveRun(ctx, invitation.Run, offer)
		}
	}
	return nil
}

// ask takes a whole heartbeat if it gets no answer, so that its callers need no pause of their own.
func (m *Member) ask(ctx context.Context, subject string, r report) (answer, bool) {
	ctx, cancel := context.WithTimeout(ctx, heartbeat)
	defer cancel()
	if reply, err := m.Conn.RequestWithContext(ctx, subject, encode(r)); err == nil {
		if a, ok := m.decode(reply.Data); ok {
			return a, true
		}
	}
	<-ctx.Done()
	return answer{}, false
}

func (m *Member) decode(data []byte) (answer, bool) {
	a, err := decodeAnswer(data)
	if err != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		if m.past.Garbled++; m.past.Garbled == 1 {
			m.Log.Warn("dropped a message from a run", "error", err)
		}
	}
	return a, err == nil
}

func (m *Member) serveRun(ctx context.Context, run string, identity report) {
	p := newParticipation(ctx, m, run, identity)
	m.mu.Lock()
	m.current = p
	m.mu.Unlock()
	tally, hosted := p.serve()
	m.mu.Lock()
	defer m.mu.Unlock()
	m.current = nil
	if m.past.Add(tally); hosted {
		m.runs++
	}
}

// pause waits one heartbeat, and is false if the context ends first.
func pause(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(heartbeat):
		return true
	}
}
