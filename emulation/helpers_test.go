package emulation

import (
	"os"
	"strconv"
	"testing"

	"go.uber.org/goleak"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/internal/transport/fleet"
	"github.com/spillway-te/spillway/protocol"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// mustRun demands a run that comes to rest with every promise kept.
func mustRun(t testing.TB, config Config) Result {
	t.Helper()
	result, err := Run(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	if result.Outcome != Converged && result.Outcome != MoveLimit || len(result.Violations) > 0 {
		t.Fatalf("seed %d: outcome %s, violations %v, faults:\n%s", config.Seed, result.Outcome, result.Violations, result.Faults.Script)
	}
	return result
}

// simulate is mustRun in virtual time, with the stored run.
func simulate(t *testing.T, config Config) (Result, *rundir.Run, []eventlog.Event) {
	t.Helper()
	config.Transport, config.SkipBound = transportSim, true
	return runAndRead(t, config)
}

func runAndRead(t *testing.T, config Config) (result Result, stored *rundir.Run, events []eventlog.Event) {
	t.Helper()
	config.Out = t.TempDir()
	result = mustRun(t, config)
	stored, err := rundir.Open(config.Out, new(Result))
	if err == nil {
		err = stored.Events(func(e *eventlog.Event) error { events = append(events, *e); return nil })
	}
	if err != nil {
		t.Fatal(err)
	}
	return result, stored, events
}

func only(events []eventlog.Event, keep func(eventlog.Event) bool) (kept []eventlog.Event) {
	for _, e := range events {
		if keep(e) {
			kept = append(kept, e)
		}
	}
	return kept
}

func isReroute(e eventlog.Event) bool { return e.Cause == eventlog.Reroute }

// seeds is how many seeds a chaos test runs for each network and profile.
func seeds(fallback int) int {
	if n, err := strconv.Atoi(os.Getenv("SPILLWAY_SEEDS")); err == nil {
		return n
	}
	return fallback
}

// tappedSim is a plan's simulator, with every router and coordinator inside a wrapper.
func tappedSim(p *plan, wrap func(machine.Machine) machine.Machine) *transport.Sim {
	build := fleet.Factory(p.Settings, nil, func(router protocol.RouterID) []lsdb.Port { return p.Ports[router] })
	return transport.NewSim(p.Settings.Routers, 0, p.wiring, func(address protocol.Address, incarnation uint32) machine.Machine {
		return wrap(build(address, incarnation))
	})
}
