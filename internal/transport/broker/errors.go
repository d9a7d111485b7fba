package broker

import (
	"errors"
	"slices"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// JetStream's own error codes.
const (
	accountExceeded      jetstream.ErrorCode = 10002
	clusterIncomplete    jetstream.ErrorCode = 10004
	noPeers              jetstream.ErrorCode = 10005
	clusterUnavailable   jetstream.ErrorCode = 10008
	notLeader            jetstream.ErrorCode = 10009
	noResources          jetstream.ErrorCode = 10023
	noMemory             jetstream.ErrorCode = 10028
	noStorage            jetstream.ErrorCode = 10047
	messageTooLarge      jetstream.ErrorCode = 10054
	replicasNotSupported jetstream.ErrorCode = 10074
	notEnabled           jetstream.ErrorCode = 10076
	storeFailed          jetstream.ErrorCode = 10077
	maxBytesRequired     jetstream.ErrorCode = 10113
	streamOffline        jetstream.ErrorCode = 10118
	noTier               jetstream.ErrorCode = 10120
	maxBytesTooLarge     jetstream.ErrorCode = 10122
)

// codeOf is zero for an error that is no answer of JetStream's.
func codeOf(err error) jetstream.ErrorCode {
	if answer, ok := errors.AsType[*jetstream.APIError](err); ok {
		return answer.ErrorCode
	}
	return 0
}

// isPassing reports whether the same request may succeed a little later.
func isPassing(err error) bool {
	return err != nil && slices.Contains([]jetstream.ErrorCode{0, clusterIncomplete, noPeers, clusterUnavailable, notLeader, notEnabled, streamOffline}, codeOf(err))
}

// isOverLimit reports whether a write ran into a limit of the server, the account or the bucket.
func isOverLimit(err error) bool {
	code := codeOf(err)
	// A store also fails because its server is shutting down.
	return slices.Contains([]jetstream.ErrorCode{accountExceeded, noResources, noMemory, noStorage, messageTooLarge}, code) ||
		code == storeFailed && (strings.Contains(err.Error(), "exceeded") || strings.Contains(err.Error(), "too large"))
}
