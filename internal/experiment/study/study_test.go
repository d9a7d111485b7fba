package study

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/topologies"
)

func axis(flag string, values ...string) (a Axis) {
	for _, value := range values {
		a = append(a, Setting{Flag: flag, Value: value})
	}
	return a
}

func ringPlan(dir string, jobs int) Plan {
	return Plan{
		Design: Design{Networks: axis("network", "ring:4", "ring:5", "ring:6"), Seeds: []uint64{1, 2}}, Dir: dir, Jobs: jobs,
		Configure: func(c Combination, seed uint64) (emulation.Config, error) {
			network, err := topologies.LoadNetwork(c.Network.Value, seed)
			return emulation.Config{Network: network, Seed: seed, Transport: "sim"}, err
		},
	}
}

// runUpTo interrupts a study once so many runs are done, and returns how many it made.
func runUpTo(t *testing.T, plan Plan, limit int) (made int) {
	t.Helper()
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	s, err := Open(ctx, plan)
	if err == nil {
		_, err = s.Run(ctx, func(done int, _ *emulation.Result) {
			if made++; done == limit {
				interrupt()
			}
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return made
}

func TestAResumedStudyRepeatsNothingAndEndsAsAnUnbrokenOne(t *testing.T) {
	whole, broken := t.TempDir(), t.TempDir()
	runUpTo(t, ringPlan(whole, 2), 6)
	if made := runUpTo(t, ringPlan(broken, 1), 4); made != 4 {
		t.Fatalf("made %d runs before the interruption, want 4", made)
	}
	// A power cut can leave a renamed file without its content.
	if err := os.Truncate(filepath.Join(broken, recordName(0, 1)), 100); err != nil {
		t.Fatal(err)
	}
	if made := runUpTo(t, ringPlan(broken, 2), 6); made != 3 {
		t.Errorf("made %d runs, want the two that were missing and the damaged one", made)
	}
	for _, name := range []string{runsFile, summaryFile, growthFile, "report.html"} {
		want, _ := os.ReadFile(filepath.Join(whole, name))
		if got, err := os.ReadFile(filepath.Join(broken, name)); err != nil || string(got) != string(want) {
			t.Errorf("%s differs from that of the unbroken study (%v)", name, err)
		}
	}
}

func TestOnlyARunWithNoTokenMayBreakAPromise(t *testing.T) {
	for token, want := range map[string]int{"none": 0, "global": 1} {
		var s Summary
		s.judge("run", &emulation.Result{Violations: []emulation.Violation{{Promise: 1}}, Settings: map[string]any{"token": token}})
		if s.Broken != want {
			t.Errorf("token %s: %d broken, want %d", token, s.Broken, want)
		}
	}
}

func TestStalenessIsPlottedOnlyIfThereIsAny(t *testing.T) {
	for views, want := range map[emulation.Views]bool{{}: false, {Rounds: 3, LagSeconds: 0.01}: true} {
		s, err := Open(t.Context(), ringPlan(t.TempDir(), 1))
		if err != nil {
			t.Fatal(err)
		}
		s.results[0][0] = &emulation.Result{Views: views}
		if err := s.writeReport(s.summarize()); err != nil {
			t.Fatal(err)
		}
		if _, err := os.Stat(filepath.Join(s.plan.Dir, "plots", "views-lag.svg")); (err == nil) != want {
			t.Errorf("%+v: %v", views, err)
		}
	}
}

func TestANewFlagLeavesAStudyResumableAndAChangedDefaultDoesNot(t *testing.T) {
	plan := ringPlan(t.TempDir(), 2)
	plan.Defaults = map[string]string{"flood": "tree"}
	runUpTo(t, plan, 6)
	plan.Defaults = map[string]string{"flood": "tree", "novelty": "on"}
	if made := runUpTo(t, plan, 6); made != 0 {
		t.Errorf("%d runs were made again", made)
	}
	plan.Defaults["flood"] = "hop"
	if _, err := Open(t.Context(), plan); err == nil || !strings.Contains(err.Error(), "--flood") {
		t.Errorf("got %v", err)
	}
}

func TestForceKeepsTheOldStudyUntilThereIsANewRun(t *testing.T) {
	plan := ringPlan(t.TempDir(), 2)
	runUpTo(t, plan, 6)
	plan.Force = true
	s, err := Open(t.Context(), plan)
	if err != nil {
		t.Fatal(err)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := s.Run(stopped, nil); err == nil || !strings.Contains(err.Error(), "still holds the earlier study") {
		t.Fatal(err)
	}
	if plan.Force = false; runUpTo(t, plan, 6) != 0 {
		t.Error("the old runs are gone")
	}
	if plan.Force = true; runUpTo(t, plan, 6) != 6 {
		t.Error("the old runs were kept")
	}
}
