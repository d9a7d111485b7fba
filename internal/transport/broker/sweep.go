package broker

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// bucketExpiry is how long a bucket may go without a heartbeat, if its run's process cannot be
// looked up. It is long because a run that is suspended has no heartbeat either.
const bucketExpiry = 24 * time.Hour

// owner is the process that made a bucket. It is the bucket's description, which also marks it as Spillway's.
type owner struct {
	pid int
	// system tells apart the systems, and the containers, that number their processes separately.
	system string
}

const ownerFormat, unknownSystem = "Token of a Spillway run: process %d on %s", "unknown"

func (o owner) String() string { return fmt.Sprintf(ownerFormat, o.pid, o.system) }

// thisProcess knows its system on Linux only.
func thisProcess() owner {
	boot, noBoot := os.ReadFile("/proc/sys/kernel/random/boot_id")
	namespace, noNamespace := os.Readlink("/proc/self/ns/pid")
	if noBoot != nil || noNamespace != nil {
		return owner{os.Getpid(), unknownSystem}
	}
	return owner{os.Getpid(), strings.TrimSpace(string(boot)) + "/" + namespace}
}

// isAbandoned reports whether a stream is the bucket of a run that is dead.
func isAbandoned(stream *jetstream.StreamInfo, self owner) bool {
	var o owner
	if _, err := fmt.Sscanf(stream.Config.Description, ownerFormat, &o.pid, &o.system); err != nil || !strings.HasPrefix(stream.Config.Name, streamPrefix+bucketPrefix) {
		return false
	}
	if o.system == self.system && o.system != unknownSystem {
		process, err := os.FindProcess(o.pid)
		if err != nil {
			return false
		}
		defer func() { _ = process.Release() }()
		return errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
	}
	// All three times are the server's. A stream with no leader may have no state.
	return stream.State.Msgs > 0 && min(stream.TimeStamp.Sub(stream.Created), stream.TimeStamp.Sub(stream.State.LastTime)) > bucketExpiry
}

// sweep removes the buckets that killed runs have left.
func (b *Bucket) sweep(ctx context.Context) error {
	var abandoned []string
	self, streams := thisProcess(), b.js.ListStreams(ctx, jetstream.WithStreamListSubject("$KV.*."+recordKey))
	for stream := range streams.Info() {
		if isAbandoned(stream, self) {
			abandoned = append(abandoned, stream.Config.Name)
		}
	}
	for _, name := range abandoned {
		// Another run may be sweeping too.
		_ = b.js.DeleteStream(ctx, name)
	}
	return streams.Err()
}
