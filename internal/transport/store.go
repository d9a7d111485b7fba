package transport

import (
	"context"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// MemoryStore is the token's store in virtual time: one value under compare-and-set.
type MemoryStore struct {
	revision uint64
	value    []byte
}

// Receive implements machine.Machine.
func (s *MemoryStore) Receive(_ time.Duration, m wire.Message, out *machine.Effects) {
	request := m.Body.(*wire.StoreRequest)
	reply := &wire.StoreReply{Operation: request.Operation, Ok: true}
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

// Tick implements machine.Machine.
func (*MemoryStore) Tick(time.Duration, *machine.Effects) {}

// Deadline implements machine.Machine.
func (*MemoryStore) Deadline() time.Duration { return machine.Never }

// Store is the token's store in real time. A coordinator repeats whatever fails, so the
// store's owner must end the run on an error that will last.
type Store interface {
	Read(ctx context.Context) (value []byte, revision uint64, err error)
	Swap(ctx context.Context, value []byte, revision uint64) (uint64, error)
}

// storeTimeout only frees the goroutine. The coordinator keeps its own time.
const storeTimeout = 15 * time.Second

func ask(ctx context.Context, store Store, request *wire.StoreRequest) *wire.StoreReply {
	ctx, cancel := context.WithTimeout(ctx, storeTimeout)
	defer cancel()
	reply := &wire.StoreReply{Operation: request.Operation}
	var err error
	if len(request.Value) > 0 {
		reply.Revision, err = store.Swap(ctx, request.Value, request.Revision)
	} else {
		reply.Value, reply.Revision, err = store.Read(ctx)
	}
	reply.Ok = err == nil
	return reply
}
