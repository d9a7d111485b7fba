package fleet

import (
	"context"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/spillway-te/spillway/internal/transport/broker"
)

const (
	// maxRoundTrip is how long a question stays open.
	maxRoundTrip = 5 * time.Second
	// tripPeriod is long beside any busy moment. The shortest round trip of one or two periods is a measure of distance.
	tripPeriod = 10 * time.Second
)

// asker makes a member's requests. Unlike those of nats.go, their answers may come in parts, and after the next attempt.
type asker struct {
	conn  *broker.Conn
	inbox string

	mu       sync.Mutex
	attempts uint64
	open     map[string]attempt // by reply subject
	// shortest holds the shortest round trip of each of the last two periods that had any.
	shortest    []time.Duration
	periodBegan time.Time
}

type attempt struct {
	sent    time.Time
	replies chan<- []byte
}

func newAsker(conn *broker.Conn) (a *asker, stop func(), err error) {
	a = &asker{conn: conn, inbox: conn.NewInbox() + ".", open: map[string]attempt{}}
	subscription, err := conn.Listen(a.inbox+"*", a.receive)
	return a, func() { _ = subscription.Unsubscribe() }, err
}

func (a *asker) receive(msg *nats.Msg) {
	a.mu.Lock()
	defer a.mu.Unlock()
	// An empty message is the server saying that nobody listens.
	if asked, ok := a.open[msg.Subject]; ok && len(msg.Data) > 0 {
		a.noteTrip(time.Since(asked.sent))
		select {
		case asked.replies <- msg.Data:
		default:
		}
	}
}

func (a *asker) noteTrip(trip time.Duration) {
	if last := len(a.shortest) - 1; last >= 0 && time.Since(a.periodBegan) < tripPeriod {
		a.shortest[last] = min(a.shortest[last], trip)
	} else {
		a.shortest, a.periodBegan = append(a.shortest[max(last, 0):], trip), time.Now()
	}
}

// roundTrip is zero before the first answer.
func (a *asker) roundTrip() time.Duration {
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.shortest) == 0 {
		return 0
	}
	return slices.Min(a.shortest)
}

// forgetTrips is for when the next answer may come from another run.
func (a *asker) forgetTrips() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.shortest = nil
}

// interval is the wait for an answer before asking again.
func (a *asker) interval() time.Duration { return heartbeat + 2*a.roundTrip() }

// ask repeats a request, and returns the first reply to any attempt, or nil if none came in time.
func (a *asker) ask(ctx context.Context, subject string, request []byte) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, maxRoundTrip)
	defer cancel()
	replies := make(chan []byte, 1)
	var subjects []string
	defer func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		for _, subject := range subjects {
			delete(a.open, subject)
		}
	}()
	for ctx.Err() == nil {
		a.mu.Lock()
		a.attempts++
		replyTo := a.inbox + strconv.FormatUint(a.attempts, 10)
		a.open[replyTo], subjects = attempt{time.Now(), replies}, append(subjects, replyTo)
		a.mu.Unlock()
		if err := a.conn.Send(subject, replyTo, request); err != nil {
			return nil, err
		}
		select {
		case reply := <-replies:
			return reply, nil
		case <-time.After(a.interval()):
		case <-ctx.Done():
		}
	}
	return nil, nil
}
