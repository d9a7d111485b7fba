package transcript

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"
)

// Run checks each transcript in a directory, in a subtest that has the file's name without ".txt".
func Run(t *testing.T, dir string) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "*.txt"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no transcripts in %s (%v)", dir, err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txt"), func(t *testing.T) {
			s := new(story)
			datadriven.RunTest(t, path, func(t *testing.T, step *datadriven.TestData) string {
				first := step.Cmd
				for _, arg := range step.CmdArgs {
					first += " " + arg.String()
				}
				told, err := s.step(first + "\n" + step.Input)
				if err != nil {
					step.Fatalf(t, "%v", err)
				}
				return told
			})
		})
	}
}
