// Package stock gives tests nats-servers that are set up as a user would, and slow or broken ways to them.
package stock

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Server starts nats-server on loopback from a configuration file, as its own command would.
// The word JETSTREAM in it turns that on, with a temporary store.
func Server(t testing.TB, configuration string) *server.Server {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, "server.conf")
	configuration = strings.NewReplacer("JETSTREAM {", fmt.Sprintf("jetstream {store_dir: %q, ", dir), "JETSTREAM", fmt.Sprintf("jetstream {store_dir: %q}", dir)).Replace(configuration)
	check(t, os.WriteFile(path, []byte("listen: \"127.0.0.1:-1\"\n"+configuration), 0o600))
	options, err := server.ProcessConfigFile(path)
	check(t, err)
	options.NoSigs, options.NoLog = true, true
	s, err := server.NewServer(options)
	check(t, err)
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	if s.Start(); !s.ReadyForConnections(time.Minute) {
		t.Fatal("the server did not start")
	}
	return s
}

// Streams counts those of a server, a bucket being one.
func Streams(t testing.TB, s *server.Server) int {
	t.Helper()
	info, err := s.Jsz(nil)
	check(t, err)
	return info.Streams
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
