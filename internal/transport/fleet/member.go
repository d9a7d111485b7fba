package fleet

import (
	"context"
	"crypto/rand"
	"log/slog"
	"sync"
	"time"

	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/protocol"
)

// Member is a process that hosts machines for one run after another.
type Member struct {
	Conn        *broker.Conn
	Role        Role
	Group, Name string
	Log         *slog.Logger

	asker *asker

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

// Serve returns when the context ends, or with the broker's reason for refusing the member something.
func (m *Member) Serve(ctx context.Context) (err error) {
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	defer m.Conn.OnRefusal(end)()
	var stop func()
	if m.asker, stop, err = newAsker(m.Conn); err != nil {
		return err
	}
	defer stop()
	m.Log.Info("waiting for a run", "group", m.Group)
	invited := false
	for ctx.Err() == nil && m.Conn.Refusal() == nil {
		m.asker.forgetTrips()
		m.Conn.LimitPayload(0)
		var invitation answer
		offer := m.newOffer()
		if invitation, invited, _ = m.ask(ctx, poolSubject(m.Group), offer); invited {
			m.serveRun(ctx, invitation.Run, offer)
		}
	}
	refusal := m.Conn.Refusal()
	if refusal != nil && !invited {
		// No run has been told, and one may be waiting for this member.
		last := m.newOffer()
		last.Failure = refusal.Error()
		_ = m.Conn.Send(poolSubject(m.Group), "", encode(last))
		_ = m.Conn.FlushTimeout(maxRoundTrip)
	}
	return refusal
}

func (m *Member) newOffer() report {
	return report{Version: protocol.WireVersion, Member: rand.Text(), Name: m.Name, Role: m.Role, MaxPayload: m.Conn.MaxPayload()}
}

// ask takes at least a heartbeat if it gets no answer, so that its callers need no pause of their own.
func (m *Member) ask(ctx context.Context, subject string, r report) (a answer, answered bool, err error) {
	reply, err := m.asker.ask(ctx, subject, encode(r))
	if reply != nil {
		a, answered = m.decode(reply)
	}
	if !answered {
		pause(ctx)
	}
	return a, answered, err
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
