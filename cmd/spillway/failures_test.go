package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/experiment/failures"
)

// awkwardLinks has names that a shell or YAML would act on.
const awkwardLinks = `source,target,capacity
O'Hare,$(exit 1) *,100
$(exit 1) *,"a, ""b"": #c",100
"a, ""b"": #c",null,100
null,Zürich\,100
Zürich\,O'Hare,100
O'Hare,"a, ""b"": #c",40
null,a leaf with a name that is long enough to need more than one line of a terminal,900
`

func shell(t *testing.T, command string) []byte {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("no POSIX shell")
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "sh", "-c", command)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, &stderr)
	}
	return out
}

func decodeOutput[T any](t *testing.T, command string) (value T) {
	t.Helper()
	if err := json.Unmarshal(shell(t, command+" --json"), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func TestEachFailureReplaysToTheSameFigures(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return shellWord(filepath.Join(dir, name))
	}
	awkward := write("it's here.csv", awkwardLinks)
	groups := write("groups.yaml", "groups:\n- links: [[Denver, Seattle], [Denver, Sunnyvale]]\n- {links: [Chicago, New York], routers: [Houston, Seattle]}\n")
	for name, args := range map[string]string{
		"awkward links":   awkward + " --seed 5 --load 0.912345678",
		"awkward routers": awkward + " --fail routers --paths 3 --traffic uniform --load 90%",
		"groups":          "abilene --fail " + groups + " --delay links --detect signal --coordinator-at 'Kansas City'",
		"plain":           "ring:5 --convergence plain --delay 3ms --hello 0.1 --algorithm rsne --threshold adaptive --timeout 1h",
		"scenario":        "--scenario " + write("scenario.yaml", "network: waxman:6\nfail: routers\nseed: 9\nsample: 50%\nno-detours: true\n"),
	} {
		t.Run(name, func(t *testing.T) {
			s := decodeOutput[failures.Summary](t, "spillway failures "+args)
			if len(s.Cases) < 2 {
				t.Fatalf("%d cases", len(s.Cases))
			}
			for _, c := range s.Cases {
				r := decodeOutput[emulation.Result](t, foldCommand(c.Replay))
				if len(r.Recoveries) != 1 {
					t.Fatalf("%s: recoveries %+v", c.Replay, r.Recoveries)
				}
				recovery, u := r.Recoveries[0], r.Utilization
				want := []any{c.Utilization, c.Lost, c.Unroutable, c.Loops, c.Moves, *c.Reconverged, c.Rebalanced, c.Outcome}
				got := []any{
					failures.Utilization{Before: recovery.PeakBefore, ShortestPath: u.ShortestPath, Worst: recovery.WorstPeak, Final: u.Final, LowerBound: u.LowerBound},
					recovery.Lost, r.Unroutable, r.Loops.Transient, r.Moves - s.Intact.Moves, *recovery.Reconverged, recovery.Rebalanced, r.Outcome,
				}
				if !reflect.DeepEqual(got, want) {
					t.Errorf("%s\n gives %+v\nand not %+v", c.Replay, got, want)
				}
			}
		})
	}
}

func TestAFoldedCommandFitsAndKeepsItsWords(t *testing.T) {
	for length := 60; length < 170; length += 3 {
		words := []string{strings.Repeat("x", length), "it's", strings.Repeat("é '\\", length)[:length/5*5], strings.Repeat("y", length) + "'z"}
		command := `printf '%s\n'`
		for _, word := range words {
			command += " " + shellWord(word)
		}
		folded := foldCommand(command)
		if got := string(shell(t, folded)); got != strings.Join(words, "\n")+"\n" {
			t.Fatalf("%s\nprints %s", folded, got)
		}
		for line := range strings.SplitSeq(folded, "\n") {
			if utf8.RuneCountInString(line) > columns {
				t.Fatalf("too long: %s", line)
			}
		}
	}
}
