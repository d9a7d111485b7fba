package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// heartbeatKey is written all through a run. That shows later runs that it lives, and this one that its bucket does.
	heartbeatKey      = "alive"
	heartbeatInterval = 500 * time.Millisecond
	// missingLimit is how many heartbeats in a row must find no bucket. A cluster's new leader may be behind for a moment.
	missingLimit = 3
)

// Watch returns the reason why the bucket is of no more use, or nil when the context ends.
//
// A lost bucket is never made anew. Its chain of revisions is all that keeps a deposed
// coordinator from granting, and epochs and grants would be numbered from one again.
func (b *Bucket) Watch(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer b.conn.OnRefusal(func(error) { cancel() })()
	for missing := 0; ; {
		if !b.conn.dialed.inProcess {
			err := b.attempt(ctx, b.beat)
			if missing++; !errors.Is(err, jetstream.ErrBucketNotFound) && !errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount) && !b.lacksJetStream(err) {
				missing = 0
			}
			if missing == missingLimit {
				return b.loss(err)
			}
			if missing == 0 {
				b.mu.Lock()
				b.trouble = err
				b.mu.Unlock()
			}
		}
		select {
		case <-ctx.Done():
			return b.conn.Refusal()
		case reason := <-b.unfit:
			return reason
		case <-time.After(heartbeatInterval):
		}
	}
}

func (b *Bucket) beat(ctx context.Context) error {
	kv, err := b.open(ctx)
	if err != nil {
		return err
	}
	b.mu.Lock()
	newest := b.newest
	b.mu.Unlock()
	revision, err := kv.Put(ctx, heartbeatKey, nil)
	switch {
	case errors.Is(err, jetstream.ErrNoStreamResponse), errors.Is(err, nats.ErrNoResponders):
		// Only JetStream itself can tell a bucket that is gone from one with no leader.
		_, why := b.js.KeyValue(ctx, b.name)
		return cmp.Or(why, err)
	case isOverLimit(err):
		b.reject(fmt.Errorf("%s will not write to the run's bucket: %w", b.conn.dialed.broker, err))
	case err == nil && revision <= newest:
		b.reject(fmt.Errorf("%s has lost writes to the run's bucket %s, which went back from revision %d to %d; %s", b.conn.dialed.broker, b.name, newest, revision-1, noWayOn))
	case err == nil:
		b.wrote(revision)
	}
	return err
}

const noWayOn = "without the token's record, no grant is safe"

func (b *Bucket) loss(cause error) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.kv != nil {
		return fmt.Errorf("%s has lost the run's bucket %s: %w; %s (\"spillway broker --store DIR\" keeps buckets through a restart)", b.conn.dialed.broker, b.name, cause, noWayOn)
	}
	return fmt.Errorf("%s does not have the run's bucket %s: %w (a coordinator must be in the run's JetStream domain, which a leaf node may not be)", b.conn.dialed.broker, b.name, cause)
}

// Trouble is nil unless the bucket is out of reach for now, as far as Watch knows.
func (b *Bucket) Trouble() error {
	if b == nil {
		return nil
	}
	if err := b.conn.Absence(); err != nil {
		return err
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.trouble != nil {
		return fmt.Errorf("the JetStream of %s does not answer (%w)", b.conn.dialed.broker, b.trouble)
	}
	return nil
}
