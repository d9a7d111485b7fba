package broker

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/spillway-te/spillway/internal/test/stock"
)

func TestARecordOverMaxPayloadGoesInParts(t *testing.T) {
	t.Parallel()
	bucket := must(BucketOf(connect(t, stock.Server(t, "JETSTREAM\nmax_payload: 1KB").ClientURL()), "run"))
	must(bucket.Create(t.Context(), 0))
	for _, size := range []int{1, 1024 - storeHeaderRoom, 1024, 9000, 3000, 1} {
		_, revision, _ := bucket.Read(t.Context())
		record := bytes.Repeat([]byte{8}, size)
		must(bucket.Swap(t.Context(), record, revision))
		if _, err := bucket.Swap(t.Context(), bytes.Repeat([]byte{9}, 5000), revision); !errors.Is(err, jetstream.ErrKeyRevisionMismatch) {
			t.Errorf("a write from an old revision gave %v", err)
		}
		if got, _, err := bucket.Read(t.Context()); !bytes.Equal(got, record) {
			t.Errorf("%d bytes came back as %d: %v", size, len(got), err)
		}
	}
	_, revision, _ := bucket.Read(t.Context())
	must(bucket.Swap(t.Context(), []byte{8}, revision))
	if left := must(bucket.kv.Status(t.Context())).Values(); left != 1 {
		t.Errorf("%d values are left", left)
	}
}

func TestAnEmptiedBucketStartsNoNewChain(t *testing.T) {
	t.Parallel()
	bucket := must(BucketOf(connect(t, stock.Server(t, "JETSTREAM").ClientURL()), "run"))
	must(bucket.Create(t.Context(), 0))
	if err := must(bucket.js.Stream(t.Context(), "KV_spillway-run")).Purge(t.Context()); err != nil {
		t.Fatal(err)
	}
	if _, revision, err := bucket.Read(t.Context()); err == nil {
		t.Errorf("a standby was given revision %d to take over from", revision)
	}
}

func TestAnAccountsLimitIsToldInTheServersWords(t *testing.T) {
	t.Parallel()
	conn := connect(t, stock.Server(t, "JETSTREAM\nno_auth_user: me\naccounts {A {users: [{user: me}], jetstream {max_streams: 1, max_file: 10K}}}").ClientURL())
	first := must(BucketOf(conn, "first"))
	must(first.Create(t.Context(), 0))
	if _, err := must(BucketOf(conn, "second")).Create(t.Context(), time.Hour); err == nil || !strings.Contains(err.Error(), "maximum number of streams reached") {
		t.Errorf("a second bucket: %v", err)
	}
	if _, err := first.Swap(t.Context(), bytes.Repeat([]byte{8}, 20_000), 1); err == nil {
		t.Fatal("the record fitted")
	}
	if err := first.Watch(t.Context()); !strings.Contains(err.Error(), "resource limits exceeded") {
		t.Errorf("a large record: %v", err)
	}
}

func TestOnlyADeadRunsBucketIsAbandoned(t *testing.T) {
	self, elsewhere, now := owner{os.Getpid(), "here"}, owner{1, "elsewhere"}.String(), time.Now()
	for _, c := range []struct {
		what, name, description string
		silent                  time.Duration
		want                    bool
	}{
		{"suspended here", "KV_spillway-A", self.String(), 2 * bucketExpiry, false},
		{"alive elsewhere", "KV_spillway-A", elsewhere, time.Hour, false},
		{"expired elsewhere", "KV_spillway-A", elsewhere, 2 * bucketExpiry, true},
		{"somebody's own", "KV_spillway-A", "", 2 * bucketExpiry, false},
		{"somebody's copy", "KV_backup", elsewhere, 2 * bucketExpiry, false},
	} {
		stream := &jetstream.StreamInfo{
			Config: jetstream.StreamConfig{Name: c.name, Description: c.description},
			State:  jetstream.StreamState{Msgs: 2, LastTime: now.Add(-c.silent)}, Created: now.Add(-3 * bucketExpiry), TimeStamp: now,
		}
		if got := isAbandoned(stream, self); got != c.want {
			t.Errorf("%s: got %v", c.what, got)
		}
	}
}

func TestOnlyADeadServersStoreIsSwept(t *testing.T) {
	parent := t.TempDir()
	live, dead, adopted := must(newTempStore(parent)), must(newTempStore(parent)), must(newTempStore(parent))
	defer func() { _ = live.remove() }()
	_, _ = dead.lock.Unlock(), adopted.lock.Unlock()
	keepStore(adopted.dir)
	foreign := filepath.Join(parent, tempStorePrefix+"mine")
	if err := os.Mkdir(foreign, 0o700); err != nil {
		t.Fatal(err)
	}
	sweepTempStores(parent)
	for dir, want := range map[string]bool{live.dir: true, dead.dir: false, adopted.dir: true, foreign: true} {
		if _, err := os.Stat(dir); (err == nil) != want {
			t.Errorf("%s: %v", dir, err)
		}
	}
}
