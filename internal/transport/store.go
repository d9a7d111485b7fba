package transport

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/spillway-te/spillway/protocol"
)

// MemoryStore is the token's store in virtual time: one value under compare-and-set.
type MemoryStore struct {
	revision uint64
	value    []byte
}

// Receive implements Machine.
func (s *MemoryStore) Receive(_ time.Duration, m protocol.Message, out *protocol.Effects) {
	request := m.Body.(*protocol.StoreRequest)
	reply := &protocol.StoreReply{Operation: request.Operation, Ok: true}
	switch {
	case len(request.Value) == 0:
		reply.Revision, reply.Value = s.revision, s.value
	case request.Revision == s.revision:
		s.revision, s.value = s.revision+1, request.Value
		reply.Revision = s.revision
	default:
		reply.Ok = false
	}
	out.Send(protocol.Store, m.From, reply)
}

// Tick implements Machine.
func (*MemoryStore) Tick(time.Duration, *protocol.Effects) {}

// Deadline implements Machine.
func (*MemoryStore) Deadline() time.Duration { return protocol.Never }

const (
	recordKey = "token"
	// storeTimeout only frees the goroutine. The coordinator has its own, shorter one.
	storeTimeout = 2 * time.Second
)

// askBucket carries out a request on a JetStream key-value bucket.
func askBucket(ctx context.Context, bucket jetstream.KeyValue, request *protocol.StoreRequest) *protocol.StoreReply {
	ctx, cancel := context.WithTimeout(ctx, storeTimeout)
	defer cancel()
	reply := &protocol.StoreReply{Operation: request.Operation}
	if len(request.Value) > 0 {
		revision, err := bucket.Update(ctx, recordKey, request.Value, request.Revision)
		reply.Ok, reply.Revision = err == nil, revision
		return reply
	}
	entry, err := bucket.Get(ctx, recordKey)
	if reply.Ok = err == nil || errors.Is(err, jetstream.ErrKeyNotFound); err == nil {
		reply.Revision, reply.Value = entry.Revision(), entry.Value()
	}
	return reply
}
