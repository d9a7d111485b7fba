package study

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestRangesCountAsInAShell(t *testing.T) {
	for value, want := range map[string]string{
		"ring:{10..12}":                 "ring:10 ring:11 ring:12",
		"{3..1}":                        "3 2 1",
		"{7..7}":                        "7",
		"{80..125..20}%":                "80% 100% 120%",
		"tm.{08..10}":                   "tm.08 tm.09 tm.10",
		"grid:{2..3}x{4,5}":             "grid:2x4 grid:2x5 grid:3x4 grid:3x5",
		"{../a,../b}":                   "../a ../b",
		"{4..}":                         "is not a range",
		"{0.5..1.5}":                    "is not a range",
		"{1..9..0}":                     "is not a range",
		"{1..999999999999999999}":       "more than 10000 values",
		"{1..9999999999999999999999}":   "is not a range",
		"{1..999}{1..999}{1..999}{1,2}": "more than 10000 values",
	} {
		expanded, err := Expand(Setting{Value: value}, ".")
		if got := strings.Join(Axis(expanded).values(), " "); got != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %q and %v, want %s", value, got, err, want)
		}
	}
}

func TestPatternsMatchAsInAShell(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"zoo/b.gml", "zoo/a.gml", "zoo/._a.gml", "zoo/old.gml/c.gml", "set[1]/d.gml", "e[1].gml", "e1.gml"} {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for pattern, want := range map[string]string{
		"zoo/*.gml":     "zoo/a.gml zoo/b.gml",
		"./zoo/[b-z].*": "./zoo/b.gml",
		"zoo/../e?.gml": "zoo/../e1.gml",
		"*/*/*.gml":     "zoo/old.gml/c.gml",
		"set[1]/*":      "set[1]/d.gml",
		"e[1].gml":      "e[1].gml",
		"zoo/*.graphml": "",
		"zoo/[a.gml":    "",
	} {
		d := Design{Networks: axis("network", pattern)}
		err := d.MatchFiles(func(Setting) bool { return true })
		if got := filepath.ToSlash(strings.Join(Axis(d.Networks).values(), " ")); got != want || (err != nil) != (want == "") {
			t.Errorf("%s: got %q and %v, want %q", pattern, got, err, want)
		}
	}
}
