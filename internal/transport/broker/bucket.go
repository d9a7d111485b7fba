package broker

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	recordKey = "token"
	// attemptTimeout is short, because a cluster with no leader does not answer at all.
	attemptTimeout = 2 * time.Second
	// electionTime is how long a cluster may take to find a leader.
	electionTime = 20 * time.Second
)

// Bucket is the JetStream key-value bucket that holds one run's token.
type Bucket struct {
	conn *nats.Conn
	js   jetstream.JetStream
	name string

	mu sync.Mutex
	kv jetstream.KeyValue
}

// BucketOf returns the bucket of a run, without asking the server anything.
func BucketOf(conn *nats.Conn, run string) (*Bucket, error) {
	js, err := jetstream.New(conn)
	return &Bucket{conn: conn, js: js, name: "spillway-" + run}, err
}

// Create makes the bucket, and returns its number of replicas: three on a cluster.
// A cluster that is still forming gets at least the given time.
func (b *Bucket) Create(ctx context.Context, wait time.Duration) (replicas int, err error) {
	if enabled, _ := b.conn.ConnectedServerJetStream(); !enabled && b.conn.ConnectedClusterName() == "" {
		return 0, errNoJetStream
	}
	if replicas = 1; b.conn.ConnectedClusterName() != "" {
		replicas = 3
	}
	err = b.persist(ctx, max(wait, electionTime), func(ctx context.Context) error {
		_, err := b.js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: b.name, Replicas: replicas})
		if failed, ok := errors.AsType[*jetstream.APIError](err); ok && failed.ErrorCode == replicasNotSupported {
			// A cluster's name does not make JetStream clustered.
			replicas = 1
		}
		return err
	})
	if err != nil && !errors.Is(err, errNoJetStream) {
		err = fmt.Errorf("cannot create the token's bucket with %d replicas: %w", replicas, err)
	}
	return replicas, err
}

const replicasNotSupported jetstream.ErrorCode = 10074

var errNoJetStream = errors.New("the broker has no JetStream for this account (start nats-server with -js, or use \"spillway broker\")")

// Remove deletes the bucket. If it is patient, it waits a little for a broker that is away.
func (b *Bucket) Remove(ctx context.Context, patient bool) error {
	if !patient && !b.conn.IsConnected() {
		return b.leftBehind(nil)
	}
	err := b.persist(ctx, electionTime, func(ctx context.Context) error {
		if err := b.js.DeleteKeyValue(ctx, b.name); !errors.Is(err, jetstream.ErrBucketNotFound) {
			return err
		}
		return nil
	})
	if err != nil {
		return b.leftBehind(err)
	}
	return nil
}

func (b *Bucket) leftBehind(cause error) error {
	if !b.conn.IsConnected() {
		return fmt.Errorf("the broker is gone, so the run's bucket %s is left on it", b.name)
	}
	return fmt.Errorf("the bucket %s could not be removed from the broker: %w", b.name, cause)
}

// persist repeats a request until it succeeds, cannot succeed, or time is up.
func (b *Bucket) persist(ctx context.Context, patience time.Duration, request func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for began := time.Now(); ; {
		attempt, cancel := context.WithTimeout(ctx, attemptTimeout)
		err := request(attempt)
		cancel()
		enabled, _ := b.conn.ConnectedServerJetStream()
		switch {
		case errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount),
			errors.Is(err, nats.ErrNoResponders) && !enabled && time.Since(began) > attemptTimeout:
			return errNoJetStream
		case err == nil || !b.conn.IsConnected() && time.Since(began) > DefaultWait || !pause(ctx):
			return err
		}
	}
}

func (b *Bucket) open(ctx context.Context) (jetstream.KeyValue, error) {
	b.mu.Lock()
	kv := b.kv
	b.mu.Unlock()
	if kv != nil {
		return kv, nil
	}
	kv, err := b.js.KeyValue(ctx, b.name)
	if err == nil {
		b.mu.Lock()
		b.kv = kv
		b.mu.Unlock()
	}
	return kv, err
}

// Read returns the record, which with replicas may be stale. Before the first write it is empty.
func (b *Bucket) Read(ctx context.Context) (value []byte, revision uint64, err error) {
	kv, err := b.open(ctx)
	if err != nil {
		return nil, 0, err
	}
	entry, err := kv.Get(ctx, recordKey)
	switch {
	case errors.Is(err, jetstream.ErrKeyNotFound):
		return nil, 0, nil
	case err != nil:
		return nil, 0, err
	}
	return entry.Value(), entry.Revision(), nil
}

// Swap replaces the record if it is still at a revision. After an error it may have done so.
func (b *Bucket) Swap(ctx context.Context, value []byte, revision uint64) (uint64, error) {
	kv, err := b.open(ctx)
	if err != nil {
		return 0, err
	}
	return kv.Update(ctx, recordKey, value, revision)
}
