package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/test/fixture"
)

// stateOf returns a process's state letter and parent, or "" if it is gone.
func stateOf(pid int) (state string, parent int) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
	if len(fields) < 2 || fields[0] == "Z" {
		return "", 0
	}
	parent, _ = strconv.Atoi(fields[1])
	return fields[0], parent
}

func (p *process) children() (pids []int) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil {
			if _, parent := stateOf(pid); parent == p.Process.Pid {
				pids = append(pids, pid)
			}
		}
	}
	return pids
}

func inState(want string) func(int) bool {
	return func(pid int) bool { state, _ := stateOf(pid); return state == want }
}

func faultFile(t *testing.T, faults ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "faults.yaml")
	if err := os.WriteFile(path, []byte("faults: ["+strings.Join(faults, ", ")+"]"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestReferenceNetworksReachTheirTargetsOverProcesses(t *testing.T) {
	targets := fixture.Reference(t, "target")
	for name, processes := range map[string]string{"Geant2012": "40", "rf1755": "4"} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			r := start(t, "run", fixture.Shared(t, "data/repetita/"+name+".graph"), "--processes", processes, "--out", dir, "--json").result()
			if target := targets[name]; r.Outcome != "converged" || r.Utilization.Final > target || r.Messages.Incomplete {
				t.Errorf("%s at %v against %v; %q", r.Outcome, r.Utilization.Final, target, r.Notes)
			}
			fixture.AuditIndependently(t, name, dir)
		})
	}
}

func TestRunsOverProcessesKeepTheirPromises(t *testing.T) {
	for _, processes := range []string{"20", "4"} {
		t.Run(processes, func(t *testing.T) {
			dir := t.TempDir()
			r := start(t, "run", "waxman:20", "--processes", processes, "--out", dir, "--json").result()
			if u := r.Utilization; r.Outcome != "converged" || u.Final >= u.Initial || r.Messages.Incomplete {
				t.Errorf("%s at %+v; %q", r.Outcome, u, r.Notes)
			}
			if grants := r.Messages.ByType["grant"].Count; grants < int64(r.Moves) {
				t.Errorf("the processes counted %d grants for %d moves", grants, r.Moves)
			}
			start(t, "verify", dir).exits(0)
		})
	}
}

func TestFaultsAreRealSignals(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run := start(t, "run", "--processes", "7", "--out", dir, "--json", "--faults",
		faultFile(t, "{at: applied, nth: 3, do: pause, for: 1s}", "{at: converged, do: crash, router: 4, for: 1s}"))
	fixture.Eventually(t, "a stopped child", func() bool { return slices.ContainsFunc(run.children(), inState("T")) })
	first := run.children()
	fixture.Eventually(t, "a dead child", func() bool { return slices.ContainsFunc(first, inState("")) })
	r := run.result()
	if fixture.Logged(dir, `"crashed":["4","5"]`) != 1 || r.Unroutable.Demands > 0 || !r.Messages.Incomplete {
		t.Errorf("routers 4 and 5 share a process, and did not crash and return together: %+v", r)
	}
	start(t, "verify", dir).exits(0)
}

func TestLocksEndWithTheirProbersProcess(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	r := start(t, "run", "--token", "path", "--processes", "4", "--out", dir, "--json", "--faults",
		faultFile(t, "{at: probed, nth: 3, do: pause, for: 500ms}", "{at: granted, nth: 10, do: crash, for: 500ms}")).result()
	if f := r.Faults.Injected; f["pause"] != 1 || f["crash"] != 1 || r.Utilization.Final > 0.9 || r.Unroutable.Demands > 0 {
		t.Errorf("%v; %+v; %+v", f, r.Utilization, r.Unroutable)
	}
	start(t, "verify", dir).exits(0)
}

func TestAChildKilledFromOutsideIsReplaced(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run := start(t, "run", "--processes", "3", "--algorithm", "rsne", "--max-moves", "300", "--out", dir, "--json")
	fixture.Eventually(t, "some moves", func() bool { return fixture.Logged(dir, `"reroute"`) > 10 })
	if err := syscall.Kill(run.children()[1], syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	if r := run.result(); r.Faults.Injected["process-lost"] != 1 || r.Recoveries[0].Reconverged == nil {
		t.Errorf("%+v, %+v", r.Faults, r.Recoveries)
	}
}

// A process that gets no processor for longer than the dead interval is the worst that a busy machine can do.
func TestAStarvedRunDropsNoAdjacency(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run := start(t, "run", "--algorithm", "rsne", "--max-moves", "1000000000", "--out", dir)
	for _, signal := range []syscall.Signal{syscall.SIGSTOP, syscall.SIGINT} {
		before := fixture.Logged(dir, `"reroute"`)
		fixture.Eventually(t, "more moves", func() bool { return fixture.Logged(dir, `"reroute"`) > before+40 })
		if err := run.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		if signal == syscall.SIGSTOP {
			time.AfterFunc(machine.TimingFor(14, 42).Dead+time.Second, func() { _ = run.Process.Signal(syscall.SIGCONT) })
		}
	}
	run.exits(3)
	if fixture.Logged(dir, `"adjacency"`) > 0 || fixture.Logged(dir, `"takeover"`) != 1 {
		t.Errorf("a neighbour or the coordinator was given up:\n%s", &run.stdout)
	}
}

func TestNoChildOutlivesAKilledParent(t *testing.T) {
	t.Parallel()
	run := start(t, "TMPDIR="+t.TempDir(), "run", "--processes", "3", "--faults", faultFile(t, "{at: applied, do: pause, for: 1h}"))
	fixture.Eventually(t, "a stopped child", func() bool { return slices.ContainsFunc(run.children(), inState("T")) })
	children := run.children()
	for _, pid := range children {
		environment, _ := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid))
		arguments, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
		_, secret, _ := strings.Cut(string(environment), "NATS_TOKEN=")
		if secret, _, _ = strings.Cut(secret, "\x00"); len(secret) < 20 || strings.Contains(string(arguments), secret) {
			t.Errorf("the secret has %d characters, and the arguments are %q", len(secret), arguments)
		}
	}
	if err := run.Process.Kill(); err != nil || len(children) != 3 {
		t.Fatal(err, children)
	}
	fixture.Eventually(t, "the children to die", func() bool { return len(slices.DeleteFunc(slices.Clone(children), inState(""))) == 0 })
}

func TestSecretFlagsLeaveTheProcessList(t *testing.T) {
	t.Parallel()
	address := fixture.FreeAddress(t)
	for _, p := range []*process{
		start(t, "broker", "--listen", address, "--nats-user", "me", "--nats-password=hunter2", "--log-level", "debug"),
		start(t, "agent", "--nats", "nats://me:hunter2@"+address, "--wait", "1m"),
	} {
		fixture.Eventually(t, "a start", func() bool {
			return strings.Contains(p.stderr.String(), "listening") || strings.Contains(p.stderr.String(), "waiting for a run")
		})
		arguments, err := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", p.Process.Pid))
		if shown := string(arguments) + p.stderr.String(); err != nil || strings.Contains(shown, "hunter2") {
			t.Errorf("%v:\n%s", err, shown)
		}
		defer p.stopsCleanly()
	}
}
