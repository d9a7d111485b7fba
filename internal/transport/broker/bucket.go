package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	bucketPrefix = "spillway-"
	// streamPrefix makes the name of a bucket that of its stream.
	streamPrefix = "KV_"
	recordKey    = "token"
	// attemptTimeout is short, because a cluster with no leader does not answer at all.
	attemptTimeout = 2 * time.Second
	// electionTime is how long a cluster may take to find a leader.
	electionTime = 20 * time.Second
)

// Bucket is the JetStream key-value bucket that holds one run's token.
type Bucket struct {
	conn *Conn
	js   jetstream.JetStream
	name string
	// unfit takes the reason why the record can never be written.
	unfit chan error

	mu sync.Mutex
	kv jetstream.KeyValue
	// newest is the highest revision that this process has written.
	newest uint64
	// drafts are the writes in parts that this process has not cleared away.
	drafts []draft
	// trouble is why the last heartbeat failed, if it did.
	trouble error
}

// BucketOf returns the bucket of a run, without asking the server anything.
func BucketOf(conn *Conn, run string) (*Bucket, error) {
	js, err := jetstream.New(conn.Conn)
	return &Bucket{conn: conn, js: js, name: bucketPrefix + run, unfit: make(chan error, 1)}, err
}

// Create makes the bucket in a form that the server and the account allow, and returns its number
// of replicas. A cluster that is still forming gets at least the given time. The buckets of dead runs go first.
func (b *Bucket) Create(ctx context.Context, wait time.Duration) (replicas int, err error) {
	if enabled, _ := b.conn.ConnectedServerJetStream(); !enabled && b.conn.ConnectedClusterName() == "" {
		return 0, errNoJetStream
	}
	form, swept := newForm(b.conn, b.name), b.conn.dialed.inProcess
	err = b.persist(ctx, max(wait, electionTime), func(ctx context.Context) (err error) {
		if !swept {
			// A sweep that fails leaves its work to the next run.
			err = b.sweep(ctx)
			if swept = ctx.Err() == nil && !isPassing(err); !swept {
				return cmp.Or(err, ctx.Err())
			}
		}
		kv, err := b.js.CreateKeyValue(ctx, form.KeyValueConfig)
		for ; err != nil; kv, err = b.js.CreateKeyValue(ctx, form.KeyValueConfig) {
			if !form.yield(err) {
				return err
			}
		}
		b.kv = kv
		return nil
	})
	if err == nil {
		// With a first record in place, a bucket that has lost its data cannot pass for a new one.
		err = b.persist(ctx, electionTime, func(ctx context.Context) error {
			if _, err := b.Swap(ctx, nil, 0); !errors.Is(err, jetstream.ErrKeyRevisionMismatch) {
				return err
			}
			return nil
		})
		if err != nil {
			_ = b.Remove(context.WithoutCancel(ctx), false)
		}
	}
	if err != nil && !errors.Is(err, errNoJetStream) {
		err = fmt.Errorf("cannot create the token's bucket: %w", err)
	}
	return form.Replicas, err
}

var errNoJetStream = errors.New("the broker has no JetStream for this account, and a coordinator keeps its record there " +
	"(start nats-server with -js, use \"spillway broker\", or do without a coordinator: --token path)")

// Remove deletes the bucket. If it is patient, it waits a little for a broker that is away.
func (b *Bucket) Remove(ctx context.Context, patient bool) (err error) {
	remove := func(ctx context.Context) error {
		if err := b.js.DeleteKeyValue(ctx, b.name); !errors.Is(err, jetstream.ErrBucketNotFound) {
			return err
		}
		return nil
	}
	if patient {
		err = b.persist(ctx, electionTime, remove)
	} else {
		err = b.attempt(ctx, remove)
	}
	if err != nil {
		return fmt.Errorf("the bucket %s is left on the broker, for a later run to remove: %w", b.name, cmp.Or(b.conn.Absence(), err))
	}
	return nil
}

// attempt gives a request time for a few round trips.
func (b *Bucket) attempt(ctx context.Context, request func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout+4*b.conn.roundTrip)
	defer cancel()
	return request(ctx)
}

// persist repeats a request until it succeeds, cannot succeed, or time is up.
func (b *Bucket) persist(ctx context.Context, patience time.Duration, request func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	defer b.conn.OnRefusal(func(error) { cancel() })()
	for began := time.Now(); ; {
		switch err := b.attempt(ctx, request); {
		case err == nil:
			return nil
		case b.conn.Refusal() != nil:
			return b.conn.Refusal()
		case errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount), b.lacksJetStream(err) && time.Since(began) > attemptTimeout:
			return errNoJetStream
		case !isPassing(err), !b.conn.IsConnected() && time.Since(began) > startWait, !pause(ctx):
			return cmp.Or(b.conn.Refusal(), err)
		}
	}
}

// lacksJetStream reports whether a request found no JetStream, on a server that has none of its own.
func (b *Bucket) lacksJetStream(err error) bool {
	enabled, _ := b.conn.ConnectedServerJetStream()
	return !enabled && b.conn.IsConnected() && (errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled))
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

func (b *Bucket) wrote(revision uint64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.newest = max(b.newest, revision)
}

func (b *Bucket) reject(reason error) {
	select {
	case b.unfit <- reason:
	default:
	}
}
