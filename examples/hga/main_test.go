package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWritesBothExperiments(t *testing.T) {
	dir := t.TempDir()
	if err := run(t.Context(), []string{"--out", dir, "--networks", "waxman:8", "--budget", "5ms", "--levels", "3", "--runs", "2"}, io.Discard); err != nil {
		t.Fatal(err)
	}
	for name, lines := range map[string]int{"cost.csv": 4, "time-to-target.csv": 7, "report.html": 1, "plots/cost-1.svg": 1} {
		if text, err := os.ReadFile(filepath.Join(dir, name)); err != nil || strings.Count(string(text), "\n") < lines {
			t.Errorf("%s has fewer than %d lines: %v", name, lines, err)
		}
	}
}

func TestRefusesBadSettings(t *testing.T) {
	for _, args := range [][]string{{"--out", ""}, {"--levels", "0"}, {"--networks", "absent"}, {"stray"}} {
		if run(t.Context(), append([]string{"--out", t.TempDir()}, args...), io.Discard) == nil {
			t.Error("accepted", args)
		}
	}
}
