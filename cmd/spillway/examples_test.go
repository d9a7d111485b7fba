package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/experiment/study"
)

func TestEveryExampleRunsByItsStatedCommand(t *testing.T) {
	// The figure must be lower in the last combination than in the first.
	cuts := map[string]struct {
		flags        string
		combinations int
		figure       string
	}{
		"rsne-static.yaml":           {"--seeds 4", 2, "best_peak"},
		"rsne-draft-dynamic.yaml":    {"--seeds 1 --traffic dynamic:3,paper=draft", 4, "step_peak"},
		"rsne-dynamic.yaml":          {"--traffic dynamic:2", 5, "step_peak"},
		"control-loop.yaml":          {"--traffic drift:6,change=10% --step-every 10s", 4, "mean_peak"},
		"costs.yaml":                 {"nsfnet --seeds 1", 10, ""},
		"coordinator.yaml":           {"grid:3x3 --seeds 1 --delay 1ms", 3, ""},
		"coordinator-partition.yaml": {"grid:7x4 --seeds 1 --delay 1ms", 3, ""},
		"dylba-example1.yaml":        {"", 2, "lsps_mean_hops"},
		"dylba-example2.yaml":        {"", 2, "lsps_mean_hops"},
		"dylba-table1.yaml":          {"--seeds 1 --lsps poisson:count=60", 4, ""},
	}
	t.Chdir("../..")
	paths, _ := filepath.Glob("examples/*.yaml")
	if len(paths) != len(cuts) {
		t.Fatalf("found %q, and know how to cut down %d", paths, len(cuts))
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			comment, _, _ := strings.Cut(string(text), "\n")
			args, cut := strings.Fields(strings.TrimPrefix(comment, "# spillway")), cuts[filepath.Base(path)]
			if !slices.Contains(args, filepath.ToSlash(path)) {
				t.Fatalf("the first line, %q, does not run this file", comment)
			}
			var stdout, stderr bytes.Buffer
			if status := execute(t.Context(), slices.Concat(args, strings.Fields(cut.flags), []string{"--json", "--out", t.TempDir()}), &stdout, &stderr); status != exitOK {
				t.Fatalf("exit status %d: %s%s", status, &stdout, &stderr)
			}
			var s study.Summary
			if err := json.Unmarshal(stdout.Bytes(), &s); err != nil || len(s.Groups) != cut.combinations {
				t.Fatalf("%d combinations, want %d (%v)", len(s.Groups), cut.combinations, err)
			}
			if first, last := s.Groups[0].Figures[cut.figure], s.Groups[len(s.Groups)-1].Figures[cut.figure]; cut.figure != "" && last.Mean >= first.Mean {
				t.Errorf("%s went from %v to %v", cut.figure, first, last)
			}
		})
	}
}
