package emulation

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/spillway-te/spillway/internal/broker"
	"github.com/spillway-te/spillway/internal/transport"
)

const setupTimeout = 10 * time.Second

// inspectBroker lets a test read the server's own counters before it closes.
var inspectBroker = func(*broker.Embedded) {}

// openNATS starts a broker of the run's own. The store has its own connection, so
// that a grant's record does not queue behind a flood.
func (p *plan) openNATS(ctx context.Context) (carrier transport.Transport, closeAll func() error, err error) {
	embedded, err := broker.Start()
	if err != nil {
		return nil, nil, err
	}
	messages, messagesErr := embedded.Connect("spillway-messages")
	store, storeErr := embedded.Connect("spillway-store")
	closeAll = func() error {
		inspectBroker(embedded)
		messages.Close()
		store.Close()
		return embedded.Close()
	}
	run := rand.Text()[:12]
	var bucket jetstream.KeyValue
	if err = errors.Join(messagesErr, storeErr); err == nil {
		// A run that is cut short at once should still end as any other does.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), setupTimeout)
		defer cancel()
		var js jetstream.JetStream
		if js, err = jetstream.New(store); err == nil {
			bucket, err = js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: "spillway-" + run})
		}
	}
	if err != nil {
		return nil, nil, errors.Join(fmt.Errorf("setting up the broker: %w", err), closeAll())
	}
	return transport.NewNATS(messages, bucket, run, p.Settings.Routers, p.Settings.Seed, p.factory()), closeAll, nil
}
