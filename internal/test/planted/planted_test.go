package planted

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/experiment/campaign"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/test/fixture"
)

// bug replaces one piece of one file.
type bug struct{ file, sound, faulty string }

var reissuedLease = bug{"coordinator/grant.go", "g.state = expired\n", "g.state = expired\ndefer t.retire(g, wire.Outcome_FORGOTTEN, out)\ng.applied = true\n"}

var earlySwitch = bug{"agent/internal/order/order.go", "for _, hop := range entry {", "for _, hop := range entry[:0] {"}

var bugs = map[string]struct {
	bug
	chaos string
	// want is part of what one of the failures must say.
	want string
}{
	"a token reissued when its lease ends": {reissuedLease, "--profile reroute", "taken it back"},
	"a loop check against the stale flooded view": {bug{
		"coordinator/trace.go", "delivers && wouldDeliver && ", "!wouldDeliver || delivers && ",
	}, "--profile reroute", "in a loop"},
	"a repeated grant applied twice": {bug{
		"agent/internal/token/grant.go", "release := c.earlierDecision(grant.Id, grant.Destination)", "var release *wire.Release",
	}, "--profile reroute", "a second time"},
	"a deposed coordinator still granting": {bug{
		"coordinator/coordinator.go", "standBy(now time.Duration) {\n",
		"standBy(now time.Duration) {\nif c.term != nil {\nc.chain.retryAt = machine.Never\nreturn\n}\n",
	}, "--profile reroute", "issued twice"},
	"a stale bid accepted": {bug{
		"coordinator/trace.go", " || o.round < record.version", "",
	}, "--profile reroute", "was for a rate of"},
	"a new coordinator that forgets the ledger": {bug{
		"coordinator/term.go", "range record.Ledger {", "range record.Ledger[:0] {",
	}, "--profile reroute", "still in doubt"},
	"a reconciliation that ignores orphaned grants": {bug{
		"coordinator/reconcile.go", " || d.term.hasOrphans(d)", "",
	}, "--profile reroute", "still in doubt"},
	"a reconciliation that ignores differing views": {bug{
		"coordinator/reconcile.go", "d.dissent || d.term.hasOrphans(d)", "d.term.hasOrphans(d)",
	}, "--profile mixed", "promise"},
	"a loop check that follows only the heaviest hop": {bug{
		"internal/core/lsdb/graph.go", "		if g[id] != 0 {\n			if delivers =", "		if g[id] != 0 && tr.t.Links[id].To == tr.t.Entry(g, router).Heaviest() {\n			if delivers =",
	}, "--profile reroute --paths 4", "in a loop"},
	"an entry that switches before the announcement": {earlySwitch, "--profile topology", "in a loop"},
	"a quick restart that goes unnoticed": {bug{
		"agent/router.go", "n.Speaker = linkstate.New(", "boot.Incarnation = 1\nn.Speaker = linkstate.New(",
	}, "--profile topology", "promise"},
}

// source returns the sound file in which the bug goes.
func (b bug) source(t *testing.T) string {
	t.Helper()
	source, err := os.ReadFile(filepath.Join(fixture.Root(), b.file))
	if err != nil || strings.Count(string(source), b.sound) != 1 {
		t.Fatalf("%s no longer holds %q exactly once (%v); plant the bug again", b.file, b.sound, err)
	}
	return string(source)
}

// overlay returns the flag that makes the go command see the bug.
func (b bug) overlay(t *testing.T) string {
	t.Helper()
	return overlay(t, map[string]string{b.file: strings.Replace(b.source(t), b.sound, b.faulty, 1)})
}

// overlay returns the flag that makes the go command see other sources in some files.
func overlay(t *testing.T, sources map[string]string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("a planted bug takes a build")
	}
	dir, replace := t.TempDir(), map[string]string{}
	for file, source := range sources {
		faulty := filepath.Join(dir, fmt.Sprintf("faulty%d.go", len(replace)))
		replace[filepath.Join(fixture.Root(), file)] = faulty
		if err := os.WriteFile(faulty, []byte(source), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(dir, "overlay.json")
	content, err := json.Marshal(map[string]any{"Replace": replace})
	if err := errors.Join(err, os.WriteFile(path, content, 0o600)); err != nil {
		t.Fatal(err)
	}
	return "-overlay=" + path
}

// run returns what a command printed and its exit status.
func run(t *testing.T, name string, args ...string) (stdout []byte, status int) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = fixture.Root()
	stdout, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 && len(stdout) > 0 {
		return stdout, 1
	} else if ok {
		t.Fatalf("%s %q: %v\n%s", name, args, err, exit.Stderr)
	} else if err != nil {
		t.Fatal(err)
	}
	return stdout, 0
}

func TestChaosFindsEachBug(t *testing.T) {
	for name, c := range bugs {
		t.Run(name, func(t *testing.T) {
			binary := c.build(t)
			out, _ := run(t, binary, strings.Fields("chaos --json "+c.chaos)...)
			var summary campaign.Summary
			if err := json.Unmarshal(out, &summary); err != nil {
				t.Fatal(err)
			}
			i := slices.IndexFunc(summary.Failures, func(f campaign.Failure) bool { return strings.Contains(f.What, c.want) && f.Drawn > 1 })
			if i < 0 {
				t.Fatalf("none of %d failures in the default %d seeds says %q", summary.Failed, summary.Runs, c.want)
			}
			t.Logf("%d seeds failed; seed %d: %s", summary.Failed, summary.Failures[i].Seed, summary.Failures[i].What)
			checkReplay(t, binary, c.chaos, summary.Failures[i])
		})
	}
}

func (b bug) build(t *testing.T) (binary string) {
	t.Helper()
	binary = filepath.Join(t.TempDir(), "spillway"+map[string]string{"windows": ".exe"}[runtime.GOOS])
	run(t, "go", "build", "-ldflags=-s -w", b.overlay(t), "-o", binary, "./cmd/spillway")
	return binary
}

func TestARunThatMovesForEverIsCaught(t *testing.T) {
	endless := bug{"coordinator/stage.go", "stages = append(stages, giveBack)", "stages = append(stages, giveBack)\nfor range 10 {\nstages = append(stages, stages...)\n}"}
	if out, status := run(t, endless.build(t), "run", "--transport", "sim"); status != 1 || !strings.Contains(string(out), "kept moving its entry") {
		t.Errorf("the run said:\n%s", out)
	}
}

// checkReplay demands that the failure's command repeats it, and that its shrunken script does too.
func checkReplay(t *testing.T, binary, flags string, failure campaign.Failure) {
	t.Helper()
	story := failure.What[strings.LastIndex(failure.What, " s: ")+len(" s: "):]
	replay := strings.Fields(failure.Replay)[1:]
	if out, status := run(t, binary, replay...); status != 1 || !strings.Contains(string(out), story) {
		t.Errorf("%s does not repeat %q:\n%s", failure.Replay, story, out)
	}
	dir := t.TempDir()
	run(t, binary, append(strings.Fields(fmt.Sprintf("chaos --seeds 1 --seed %d %s", failure.Seed, flags)), "--out", dir)...)
	path := filepath.Join(dir, fmt.Sprintf("seed-%d.yaml", failure.Seed))
	short, err := os.ReadFile(path)
	if faults := strings.Count(string(short), "do:"); err != nil || faults >= failure.Drawn {
		t.Fatalf("%d faults were shrunk to (%v):\n%s", failure.Drawn, err, short)
	}
	t.Logf("shrunk to:\n%s", short)
	profile := ""
	if chaos.DrawsSettings(replay[len(replay)-1]) {
		profile = chaos.SettingsAlone
	}
	if out, status := run(t, binary, append(replay, "--chaos", profile, "--faults", path)...); status != 1 {
		t.Errorf("the short script breaks nothing:\n%s", out)
	}
}

func TestTheExhaustiveSearchFindsEachBug(t *testing.T) {
	const loop = "traffic for D loops after"
	for name, c := range map[string]struct {
		bug
		test, want string
	}{
		"a token reissued when its lease ends":           {reissuedLease, "NoOrder", loop},
		"an entry that switches before the announcement": {earlySwitch, "NoOneOrTwoFailures", loop},
		"a restarted router that rejoins an old version": {rejoinedVersion, "FewHaveHeardOf", loop},
		"an override that waits for those who wait for it": {bug{
			"agent/internal/table/withdraw.go", "return seen[self]", "return false",
		}, "NoOneOrTwoFailures", "traffic for D is lost for ever after"},
	} {
		t.Run(name, func(t *testing.T) {
			out, status := run(t, "go", "test", c.overlay(t), "-vet=off", "-run="+c.test, "./internal/test/explore")
			if status != 1 || !strings.Contains(string(out), c.want) {
				t.Fatalf("the search said:\n%s", out)
			}
			t.Logf("%s", out)
		})
	}
}
