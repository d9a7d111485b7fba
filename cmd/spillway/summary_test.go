package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/topologies"
)

// printed runs a command in this process.
func printed(t *testing.T, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	execute(t.Context(), args, &out, &errs)
	return out.String(), errs.String()
}

func checkWidth(t *testing.T, text string) {
	t.Helper()
	for line := range strings.SplitSeq(text, "\n") {
		if cells(line) > 80 {
			t.Errorf("%d columns: %s", cells(line), line)
		}
	}
}

// checkScreen demands that text fits a terminal above its prompt, and ends as the pattern does.
func checkScreen(t *testing.T, text, ending string) {
	t.Helper()
	checkWidth(t, text)
	if rows := strings.Count(text, "\n"); rows > 23 || !regexp.MustCompile(ending+`\n\z`).MatchString(text) {
		t.Errorf("%d rows, which should end in %s:\n%s", rows, ending, text)
	}
}

func TestEverySummaryFitsAScreenAndEndsWithItsResult(t *testing.T) {
	long := func(i int) string {
		return fmt.Sprint(strings.Repeat([]string{"Llanfair", "東京都", "a b "}[i%3], 15), i%6)
	}
	links := "source,target,capacity\n"
	for i := range 6 {
		links += fmt.Sprintf("%s,%s,100\n%[1]s,%[3]s,40\n", long(i), long(i+1), long(i+2))
	}
	file := filepath.Join(t.TempDir(), strings.Repeat("long", 30)+".csv")
	if err := os.WriteFile(file, []byte(links), 0o666); err != nil {
		t.Fatal(err)
	}
	const kept = `\n  Promises +all \d that apply were kept.*`
	for command, ending := range map[string]string{
		"run nsfnet": `Peak +1.2000 on shortest paths, 0.8\d+ at the end.*\n  Lower bound +0.830\d .*` + kept,
		"run abilene --chaos all --seed 3 --paths 4 --out OUT":                     `Lower bound .*` + kept,
		"run abilene --token path":                                                 `from \d+ probes(?s:.*)` + kept,
		"run abilene --traffic drift:20 --step-every 10ms":                         `Mean peak .* over 20 steps.*\n  Over time .*` + kept,
		"run standin15 --lsps poisson:count=50 --algorithm dylba":                  `Requests +50, .*\n  Blocked .*` + kept,
		"run nsfnet --token none":                                                  `BROKEN +1\. no loop(?s:.*)BROKEN +promises? .*7 too; --json says how`,
		"run nsfnet --timeout 1ns":                                                 `Not checked +promises 4 and 6: the run did not come to rest`,
		"run LONG --lsps poisson:count=20 --chaos all --coordinator-at " + long(0): kept,
		"run LONG --token none --chaos all --algorithm rsne":                       `BROKEN(?s:.*)`,
		"chaos abilene --seeds 8":                                                  `\n0 of 8 seeds failed\.`,
		"chaos nsfnet --seeds 2 --token none":                                      `Seed 1: promise(?s:.*)\n2 of 2 seeds failed.*`,
		"failures abilene --load 0.9":                                              `under any routing: 4 links\n  Atlanta – Washington\n(?s:.*)Atlanta, Washington\]\}\]\}'`,
		"solve nsfnet --method spf --out OUT":                                      `Peak +1.2000, .* above the lower bound of 0.830\d`,
		"solve LONG --method hlbrp --lsps poisson:count=40,bandwidth=500-600":      `and \d+ more; --json lists them all(?s:.*)Peak .*`,
		"inspect LONG --traffic drift:3":                                           `in the first of 3 steps.*`,
	} {
		t.Run(clip(command, 50), func(t *testing.T) {
			args := strings.Fields(strings.NewReplacer("LONG", file, "OUT", t.TempDir()).Replace(command))
			if args[0] == "run" {
				args = append(args, "--transport", "sim")
			}
			stdout, stderr := printed(t, args...)
			if checkScreen(t, stdout, ending); t.Failed() {
				t.Log(stderr)
			}
		})
	}
}

func TestARunInWhichEverythingGoesWrongStillFits(t *testing.T) {
	const many = 123_456_789
	long := strings.Repeat("far away → ", 40)
	shortfall, outages := emulation.Shortfall{Demands: 9999, Traffic: many}, emulation.Outages{Transient: many, ByReroute: many, Open: many}
	r := emulation.Result{
		Outcome: emulation.MoveLimit, Routers: 10_000, Links: 100_000, Unit: "kbit/s", Moves: many, Splits: many, Seconds: 99_999, WallSeconds: 99_999,
		Settings:    map[string]any{"network": long, "algorithm": "descent", "token": "destination", "transport": "sim", "delay": "none", "paths": 1, "admission": "mira", "coordinator-at": long},
		Utilization: emulation.Utilization{Initial: 1000, ShortestPath: 2000, Best: 3000, Final: 4000, LowerBound: 500},
		Unroutable:  shortfall, Undelivered: shortfall, Loops: outages, BlackHoles: outages,
		Messages:   emulation.Messages{Control: emulation.Volume{Count: many, Bytes: 1000 * many}, Garbled: many},
		Faults:     emulation.Faults{Injected: map[string]int{"crash-coordinator": 99, "pause-coordinator": 99, "cut-coordinator": 9}},
		Recoveries: make([]emulation.Recovery, 50),
	}
	for number := 1; number <= 7; number++ {
		r.Promises = append(r.Promises, emulation.Promise{Number: number, Text: strings.Repeat("x", 45), Verdict: audit.Broken, Violations: 9999})
		r.Violations = append(r.Violations, emulation.Violation{Promise: number, What: long})
	}
	r.Promises[3] = emulation.Promise{Number: 4, Verdict: audit.NotChecked, Why: "the run did not come to rest"}
	series, lsps := r, r
	series.Steps, series.Series = make([]emulation.Step, 1000), &emulation.Series{Seconds: 10}
	lsps.LSPs = &emulation.LSPs{Requested: many, Broken: 1, Active: slices.Repeat([]emulation.ActiveLSP{{Path: []string{long}}}, 50)}
	for _, r := range []emulation.Result{r, series, lsps} {
		var p page
		summarize(&p, r, "runs/all-wrong")
		checkScreen(t, p.String(), `BROKEN +promises 2, 3, 5, 6 and 7 too; --json says how`)
	}
}

func TestAFoldedScriptFitsAndHoldsTheSameFaults(t *testing.T) {
	network, err := topologies.LoadNetwork("abilene", 0)
	if err != nil {
		t.Fatal(err)
	}
	const script = "faults:\n  - {at: applied, nth: 2, do: partition, routers: [Denver, Kansas City, Los Angeles, New York], for: 3.261s}"
	folded := foldScript(script)
	checkWidth(t, folded)
	want, _ := chaos.Parse("script", script, network)
	if got, err := chaos.Parse("script", folded, network); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s\ngives %+v, %v; want %+v", folded, got, err, want)
	}
}

func TestWrappingKeepsClausesWholeAndCountsWideLetters(t *testing.T) {
	for text, want := range map[string][]string{
		"took 2.0 s, lost 19 Mbit/s": {"took 2.0 s,", "lost 19 Mbit/s"},
		"the last one at 6.2 s came": {"the last one at", "6.2 s came"},
		"a clause too long to keep":  {"a clause too long to", "keep"},
		strings.Repeat("東", 12):      {strings.Repeat("東", 10), "東東"},
	} {
		if got := wrapClauses(text, 20); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
