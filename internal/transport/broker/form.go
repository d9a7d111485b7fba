package broker

import (
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// mostBytes holds the largest record twice, and leastBytes that of a small network.
	mostBytes, leastBytes = 2 << 20, 16 << 10
	// peerTime is how long a server of a cluster may start after the others, and still get a replica.
	peerTime = 5 * time.Second
)

// form is the bucket to ask for. It begins as the safest, on disk and with three replicas on a
// cluster. A client cannot see all the limits that apply, so it goes by the server's objections.
type form struct {
	jetstream.KeyValueConfig
	conn *Conn
	// shortSince is when the cluster first had too few servers.
	shortSince time.Time
}

func newForm(conn *Conn, name string) *form {
	f := &form{KeyValueConfig: jetstream.KeyValueConfig{Bucket: name, Description: thisProcess().String(), Replicas: 1}, conn: conn}
	if conn.ConnectedClusterName() != "" {
		f.Replicas = 3
	}
	return f
}

// yield changes the form to meet an objection, and is false if it cannot, or not yet.
func (f *form) yield(objection error) bool {
	switch code := codeOf(objection); {
	case code == maxBytesRequired && f.MaxBytes == 0:
		f.MaxBytes = mostBytes
	case code == maxBytesTooLarge, code == noStorage, code == noMemory, code == noPeers && strings.Contains(objection.Error(), "insufficient storage"):
		return f.shrink()
	case code == noPeers && f.awaitsPeer():
		return false
	case (code == noPeers || code == replicasNotSupported || code == noTier) && f.Replicas > 1:
		// A cluster's name does not make JetStream clustered, and an account may have limits for one replica only.
		f.Replicas--
	default:
		return false
	}
	return true
}

func (f *form) shrink() bool {
	switch {
	case f.MaxBytes > leastBytes:
		f.MaxBytes /= 2
	case f.Storage == jetstream.FileStorage:
		f.Storage, f.MaxBytes = jetstream.MemoryStorage, 0
	default:
		return false
	}
	return true
}

// awaitsPeer is true for a while if the client knows of enough servers.
func (f *form) awaitsPeer() bool {
	if f.shortSince.IsZero() {
		f.shortSince = time.Now()
	}
	return len(f.conn.Servers()) >= f.Replicas && time.Since(f.shortSince) < peerTime
}
