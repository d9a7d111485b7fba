package emulation

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies"
)

func TestARunThatCannotFitIsRefusedAsBadInput(t *testing.T) {
	network, err := topologies.LoadNetwork("grid:100x100", 1)
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv(memory.Variable, "1GB")
	if _, err := Run(t.Context(), Config{Network: network}); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), "a run of 10000 routers needs") {
		t.Errorf("got %v", err)
	}
	t.Setenv(memory.Variable, "unlimited")
	need := func(c Config) int64 {
		c.Network = network
		bytes, err := c.Memory()
		if err != nil {
			t.Fatal(err)
		}
		return bytes
	}
	elsewhere, sparse, dense, children := need(Config{Agents: 8}), need(Config{Traffic: &topologies.Traffic{}}), need(Config{}), need(Config{Processes: 8})
	if elsewhere >= sparse || sparse >= dense || dense >= children {
		t.Errorf("with agents %d, sparse %d, dense %d and with children %d do not rise", elsewhere, sparse, dense, children)
	}
}

func TestAStoredRunThatCannotFitIsRefused(t *testing.T) {
	const routers = 3000
	dir := t.TempDir()
	network, err := topologies.LoadNetwork("ring:3000", 1)
	if err != nil {
		t.Fatal(err)
	}
	// The tables are left empty, since the refusal comes before they are looked at.
	content, err := json.Marshal(map[string]any{"format": 1, "network": network, "next_hop": make([][]int32, routers), "first_hop": make([][]int32, routers)})
	for _, name := range []string{rundir.InputFile, rundir.RoutesFile} {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), content, 0o666))
	}
	if err := errors.Join(err, os.WriteFile(filepath.Join(dir, rundir.ResultFile), []byte(`{"format": 1}`), 0o666)); err != nil {
		t.Fatal(err)
	}
	t.Setenv(memory.Variable, "70MB")
	refuses := func(want string) {
		t.Helper()
		_, verifyErr := Verify(dir)
		_, reportErr := Report(dir)
		for _, err := range []error{verifyErr, reportErr} {
			if !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
	refuses("not enough memory: auditing 3000 routers")
	if err := os.Truncate(filepath.Join(dir, rundir.InputFile), 100e6); err != nil {
		t.Fatal(err)
	}
	refuses("not enough memory: reading the run")
}
