package broker

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go/jetstream"
)

// A record that is over max_payload is stored in parts, under keys that are never used again, and
// recordKey then holds their index. One compare-and-set still decides: the parts are all in place
// before it, and stay until it has been superseded. A reader gets a whole record, or an error.
const (
	// indexFormat begins with a byte that no protobuf message can.
	indexFormat   = "\x00%s %d"
	partKeyFormat = "part.%s.%v"
	// storeHeaderRoom is for the headers of a write, and the larger ones of the answer to a read.
	storeHeaderRoom = 320
)

// draft is the parts of one write, and the revision that it was to replace.
type draft struct {
	id       string
	replaces uint64
}

// Read returns the record, which with replicas may be stale. Before a coordinator's first write it is empty.
func (b *Bucket) Read(ctx context.Context) (value []byte, revision uint64, err error) {
	kv, err := b.open(ctx)
	if err != nil {
		return nil, 0, err
	}
	entry, err := kv.Get(ctx, recordKey)
	if err != nil {
		return nil, 0, err
	}
	if value = entry.Value(); len(value) == 0 || value[0] != indexFormat[0] {
		return value, entry.Revision(), nil
	}
	var id string
	var parts int
	if _, err := fmt.Sscanf(string(value), indexFormat, &id, &parts); err != nil {
		return nil, 0, fmt.Errorf("the record's index is garbled: %w", err)
	}
	value = nil
	for i := range parts {
		part, err := kv.Get(ctx, fmt.Sprintf(partKeyFormat, id, i))
		if err != nil {
			return nil, 0, err
		}
		value = append(value, part.Value()...)
	}
	return value, entry.Revision(), nil
}

// Swap replaces the record if it is still at a revision. After an error it may have done so.
// An error that no repeat can cure also ends Watch.
func (b *Bucket) Swap(ctx context.Context, value []byte, revision uint64) (uint64, error) {
	written, err := b.write(ctx, value, revision)
	if err == nil {
		b.wrote(written)
	} else if isOverLimit(err) {
		b.reject(fmt.Errorf("%s will not store the token's record of %d bytes: %w", b.conn.dialed.broker, len(value), err))
	}
	return written, err
}

func (b *Bucket) write(ctx context.Context, value []byte, revision uint64) (uint64, error) {
	kv, err := b.open(ctx)
	if err != nil {
		return 0, err
	}
	var own draft
	if room := b.conn.payloadLimit() - storeHeaderRoom; len(value) > room {
		own = draft{rand.Text()[:12], revision}
		b.mu.Lock()
		b.drafts = append(b.drafts, own)
		b.mu.Unlock()
		parts := slices.Collect(slices.Chunk(value, room))
		for i, part := range parts {
			if _, err := kv.Put(ctx, fmt.Sprintf(partKeyFormat, own.id, i), part); err != nil {
				return 0, err
			}
		}
		value = fmt.Appendf(nil, indexFormat, own.id, len(parts))
	}
	written, err := kv.Update(ctx, recordKey, value, revision)
	if err == nil {
		b.discard(ctx, func(d draft) bool { return d != own && d.replaces <= revision })
	}
	return written, err
}

// discard removes the parts of drafts that are not the record, and can never become it. Any that it misses go with the bucket.
func (b *Bucket) discard(ctx context.Context, isDead func(draft) bool) {
	b.mu.Lock()
	dead := slices.DeleteFunc(slices.Clone(b.drafts), func(d draft) bool { return !isDead(d) })
	b.drafts = slices.DeleteFunc(b.drafts, isDead)
	b.mu.Unlock()
	if len(dead) == 0 {
		return
	}
	// Deleting the keys would leave a marker for each.
	if stream, err := b.js.Stream(ctx, streamPrefix+b.name); err == nil {
		for _, d := range dead {
			_ = stream.Purge(ctx, jetstream.WithPurgeSubject("$KV."+b.name+"."+fmt.Sprintf(partKeyFormat, d.id, "*")))
		}
	}
}
