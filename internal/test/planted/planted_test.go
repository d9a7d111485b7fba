package planted

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/experiment/campaign"
	"github.com/spillway-te/spillway/internal/run/chaos"
)

var reissuedLease = bug{"coordinator/grant.go", "g.state = expired\n", "g.state = expired\ndefer t.retire(g, wire.Outcome_FORGOTTEN, out)\ng.applied = true\n"}

var earlySwitch = bug{"agent/internal/order/order.go", "for _, hop := range entry {", "for _, hop := range entry[:0] {"}

const locks = "agent/internal/pathtoken/lock.go"

// These are bugs in the path token.
var (
	// The prober's own entry is left open to other probes.
	unlockedProber = bug{locks, "isMoving || ", "isMoving && false || "}
	unlockedPath   = bug{locks, "return slices.ContainsFunc(l.holds,", "return false && slices.ContainsFunc(l.holds,"}
	unreservedGain = bug{locks, "if b.Via == via {", "if false && b.Via == via {"}
	// Other probers still count the gain when they score their moves, which mostly keeps them off the link.
	uncheckedGain = bug{locks, "reserved+b.Reserve,", "reserved,"}
	// A hold has no field for the time, so the bug keeps it in one that only probes on their way use.
	timedLock = bug{"agent/internal/pathtoken/client.go", "c.tickAttempt(now, out)\n", `c.tickAttempt(now, out)
for _, h := range append([]*hold{}, c.holds...) {
	if h.answer.Topology == 0 {
		h.answer.Topology = uint64(now + c.node.Timing.Lease)
	} else if uint64(now) >= h.answer.Topology {
		c.free(h)
	}
}
`}
)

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
	"moves for one destination that meet": {bug{
		"coordinator/trace.go", "	t.movers.Add(mover)\n", "	route = &tracing{}\n",
	}, "--profile reroute", "promise"},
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
	"a lock freed on a timer":     {timedLock, "--profile reroute --token path", "promise"},
	"a probe that takes no lock":  {unlockedPath, "--profile reroute --token path", "promise"},
	"a gain that is not reserved": {unreservedGain, "--profile reroute --token path", "above the starting peak"},
}

// defaultSeeds is how many "spillway chaos" runs, counting from 1.
const defaultSeeds = 100

// The seeds are taken one at a time, since most bugs fall to one of the first.
func TestChaosFindsEachBug(t *testing.T) {
	binary := buildSpillway(t)
	for name, c := range bugs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := 1; seed <= defaultSeeds; seed++ {
				dir := t.TempDir()
				out, _ := c.run(t, binary, append(strings.Fields(fmt.Sprintf("chaos --json --seeds 1 --seed %d %s", seed, c.chaos)), "--out", dir)...)
				var summary campaign.Summary
				if err := json.Unmarshal(out, &summary); err != nil {
					t.Fatal(err)
				}
				if f := summary.Failures; len(f) > 0 && strings.Contains(f[0].What, c.want) && f[0].Kept < f[0].Drawn {
					t.Logf("seed %d: %s", seed, f[0].What)
					c.checkReplay(t, binary, f[0], filepath.Join(dir, fmt.Sprintf("seed-%d.yaml", seed)))
					return
				}
			}
			t.Fatalf("no failure in the default %d seeds says %q", defaultSeeds, c.want)
		})
	}
}

var endless = bug{"coordinator/stage.go", "stages = append(stages, giveBack)", "stages = append(stages, giveBack)\nfor range 10 {\nstages = append(stages, stages...)\n}"}

func TestARunThatMovesForEverIsCaught(t *testing.T) {
	if out, status := endless.run(t, buildSpillway(t), "run", "--transport", "sim"); status != 1 || !strings.Contains(string(out), "kept moving its entry") {
		t.Errorf("the run said:\n%s", out)
	}
}

// checkReplay demands that the failure's command repeats it, that the shrunken script at path does too, and that the bug is to blame.
func (b bug) checkReplay(t *testing.T, binary string, failure campaign.Failure, path string) {
	t.Helper()
	story := failure.What[strings.LastIndex(failure.What, " s: ")+len(" s: "):]
	replay := strings.Fields(failure.Replay)[1:]
	// The summary folds its lines.
	if out, status := b.run(t, binary, replay...); status != 1 || !strings.Contains(strings.Join(strings.Fields(string(out)), " "), story) {
		t.Errorf("%s does not repeat %q:\n%s", failure.Replay, story, out)
	}
	if out, status := (bug{}).run(t, binary, replay...); status != 0 {
		t.Errorf("%s fails without the bug too:\n%s", failure.Replay, out)
	}
	short, err := os.ReadFile(path)
	if faults := strings.Count(string(short), "do:"); err != nil || faults != failure.Kept {
		t.Fatalf("%d faults were shrunk to (%v):\n%s", failure.Drawn, err, short)
	}
	t.Logf("shrunk to:\n%s", short)
	profile := ""
	if chaos.DrawsSettings(replay[len(replay)-1]) {
		profile = chaos.SettingsAlone
	}
	if out, status := b.run(t, binary, append(replay, "--chaos", profile, "--faults", path)...); status != 1 {
		t.Errorf("the short script breaks nothing:\n%s", out)
	}
}

const (
	loop        = "traffic for D loops after"
	overCeiling = "a link passes the ceiling"
)

// searched are the bugs for internal/test/explore, each with the test there that must find it.
var searched = map[string]struct {
	bug
	test, want string
}{
	"a token reissued when its lease ends":           {reissuedLease, "NoOrder", loop},
	"an entry that switches before the announcement": {earlySwitch, "NoOneOrTwoFailures", loop},
	"a restarted router that rejoins an old version": {rejoinedVersion, "FewHaveHeardOf", loop},
	"an override that waits for those who wait for it": {bug{
		"agent/internal/table/withdraw.go", "return seen[self]", "return false",
	}, "NoOneOrTwoFailures", "traffic for D is lost for ever after"},
	"a lock freed on a timer":                {timedLock, "TwoProbes/chain", overCeiling},
	"a probe that takes no lock":             {unlockedPath, "TwoProbes/chain", overCeiling},
	"a prober that takes no lock":            {unlockedProber, "TwoProbes/opposite", loop},
	"a gain that is not reserved":            {unreservedGain, "TwoProbes/same_link", overCeiling},
	"a gain that the ceiling does not count": {uncheckedGain, "TwoProbes/same_link", overCeiling},
	"a lock that outlives its topology": {bug{
		"agent/internal/pathtoken/client.go", "c.topology, c.holds = topology, nil", "c.topology = topology",
	}, "TwoProbes", "a lock is held for ever"},
}

func TestTheExhaustiveSearchFindsEachBug(t *testing.T) {
	const pkg = "internal/test/explore"
	binaries := buildTests(t, "./"+pkg)
	for name, c := range searched {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			out, err := c.bug.test(t, binaries, pkg, c.test)
			if err == nil || !strings.Contains(string(out), c.want) {
				t.Fatalf("the search said (%v):\n%s", err, out)
			}
			t.Logf("%s", out)
		})
	}
}
