package study

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/emulation"
)

// made returns a study whose runs have the results given, and were never run.
func made(t *testing.T, d Design, result func(c Combination, seed uint64) *emulation.Result) *Study {
	t.Helper()
	combinations, err := d.combinations()
	if err != nil {
		t.Fatal(err)
	}
	s := &Study{plan: Plan{Design: d}, combinations: combinations}
	for _, c := range combinations {
		var results []*emulation.Result
		for _, seed := range d.Seeds {
			results = append(results, result(c, seed))
		}
		s.results = append(s.results, results)
	}
	return s
}

// Student's paper of 1908 has these hours of sleep, gained by ten patients under two drugs. The paired
// difference is 1.58 with a standard error of 0.389, though the two means' own intervals overlap.
func TestPairedDifferenceAgreesWithStudent(t *testing.T) {
	first := []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2}
	var pairs []pair
	for i, second := range []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4} {
		pairs = append(pairs, pair{second, first[i]})
	}
	p := comparePairs(pairs)
	if !near(p.Difference.Mean, 1.58) || !near(p.Difference.Margin, 0.8799) || p.Higher != 9 || p.Lower != 0 || p.Ratio != nil {
		t.Errorf("got %+v", p)
	}
}

func TestHowPairsRead(t *testing.T) {
	for want, pairs := range map[string][]pair{
		// The logarithms of the ratios are 1, 2 and 3 times ln 2, so the interval is 4 ÷ and × 2^(4.303/√3).
		"+37 ± 76 | 4.00 (0.71 to 22.38)":          {{20, 10}, {40, 10}, {80, 10}},
		"-5 ± 0 * | 0.500 (0.500 to 0.500) *":      {{5, 10}, {5, 10}},
		"+0.200 ± 0.000 * | 3.00 (3.00 to 3.00) *": {{0.3, 0.1}, {0.3, 0.1 + 1e-16}},
		"-0.0250 | 0.975":                          {{0.975, 1}},
		"+0 ± 13 | -":                              {{0, 1}, {1, 0}},
		"same | same":                              {{1.2000000000000002, 1.2}, {0.7, 0.7}},
		"+2,000 ± 0 * | 3.00 (3.00 to 3.00) *":     {{3000, 1000}, {3000, 1000}},
	} {
		p := comparePairs(pairs)
		if got := strings.TrimSpace(p.differenceText()) + " | " + strings.TrimSpace(p.ratioText()); got != want {
			t.Errorf("%v: got %s, want %s", pairs, got, want)
		}
	}
	if _, err := json.Marshal(comparePairs([]pair{{1e-100, 1}, {1e100, 1}})); err != nil {
		t.Error(err)
	}
}

func rowsOf(rows [][]string, columns ...int) string {
	var lines []string
	for _, row := range rows {
		var cells []string
		for _, column := range columns {
			cells = append(cells, strings.TrimSpace(row[column]))
		}
		lines = append(lines, strings.Join(cells, " | "))
	}
	return strings.Join(lines, "\n")
}

func TestEachFlagIsComparedWithAllElseTheSame(t *testing.T) {
	d := Design{
		Networks: axis("network", "ring:4", "ring:5"), Axes: []Axis{axis("flood", "tree", "hop")},
		Cases: []Case{{Name: "a"}, {Name: "b"}}, Seeds: []uint64{1, 2, 3},
	}
	moves := map[string]int{"flood=tree a": 0, "flood=tree b": 1, "flood=hop a": 10, "flood=hop b": 30}
	tables := made(t, d, func(c Combination, seed uint64) *emulation.Result {
		r := &emulation.Result{Moves: 1000*int(seed*seed) + moves[c.Variant]}
		// A run that is missing, and one that timed out, each take their partner out too.
		switch run := c.String(); {
		case run == "ring:5 flood=tree a" && seed == 1:
			return nil
		case run == "ring:5 flood=tree b" && seed == 2:
			r.Outcome, r.Moves = emulation.Timeout, 0
		}
		return r
	}).summarize().DifferenceTables()
	for i, want := range []string{
		"ring:4 flood=hop a | 3 | +10 ± 0 *\nring:4 flood=hop b | 3 | +29 ± 0 *\nring:5 flood=hop a | 2 | +10 ± 0 *\nring:5 flood=hop b | 2 | +29 ± 0 *",
		"ring:4 flood=tree b | 3 | +1 ± 0 *\nring:4 flood=hop b | 3 | +20 ± 0 *\nring:5 flood=tree b | 1 | +1\nring:5 flood=hop b | 3 | +20 ± 0 *",
	} {
		if got := rowsOf(tables[i].Rows, 0, 1, 3); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestOverNamedNetworksEachIsOnePair(t *testing.T) {
	d := Design{Networks: axis("network", "ring:4", "a.gml", "b.gml", "c.gml"), Axes: []Axis{axis("flood", "tree", "hop")}, Seeds: []uint64{1, 3}}
	gain := map[string]int{"ring:4 flood=hop": 500, "a.gml flood=hop": 1, "b.gml flood=hop": 2, "c.gml flood=hop": 3}
	table := made(t, d, func(c Combination, seed uint64) *emulation.Result {
		return &emulation.Result{Moves: 100 + int(seed)*gain[c.String()]}
	}).summarize().DifferenceTables()[0]
	// The networks gain 2, 4 and 6 on average: 4 ± 4.303 × 2 / √3.
	if got, want := rowsOf(table.Rows[:1], 0, 1, 3), "all named networks flood=hop | 3 | +4.0 ± 5.0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
