// Command hlbrp reproduces the four tables of Sung and Yang on regenerated instances.
//
//	go run ./examples/hlbrp --out DIR
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/internal/page/report"
	"github.com/spillway-te/spillway/internal/solver/hlbrp"
)

type column struct {
	name   string
	w1     float64
	recipe hlbrp.Recipe
	// paperGap is the paper's mean, in percent.
	paperGap float64
}

var tables = []struct {
	title   string
	columns []column
}{
	{"Weights", []column{
		{"w1 = 1000", 1000, hlbrp.Recipe{}, 2.002},
		{"w1 = 10000", 10000, hlbrp.Recipe{}, 4.988},
		{"w1 = 50000", 50000, hlbrp.Recipe{}, 5.934},
	}},
	{"Capacities", []column{
		{"150 to 300", hlbrp.DefaultW1, hlbrp.Recipe{}, 6.583},
		{"250 to 500", hlbrp.DefaultW1, hlbrp.Recipe{Roomy: true}, 6.121},
	}},
	{"Hop limits", []column{
		{"MH+1", hlbrp.DefaultW1, hlbrp.Recipe{Hops: func(fewest int) int { return fewest + 1 }}, 3.649},
		{"3MH", hlbrp.DefaultW1, hlbrp.Recipe{Hops: func(fewest int) int { return 3 * fewest }}, 6.004},
	}},
	{"Pairs", []column{
		{"dense", hlbrp.DefaultW1, hlbrp.Recipe{Dense: true}, 6.393},
		{"sparse", hlbrp.DefaultW1, hlbrp.Recipe{}, 7.554},
	}},
}

var sizes = []int{100, 90, 80, 70, 60}

func main() {
	out := flag.String("out", "", "directory for the CSV files and the report")
	instances := flag.Int("instances", 5, "instances for each number of demands")
	flag.Parse()
	if err := run(*out, *instances); err != nil {
		fmt.Fprintln(os.Stderr, "hlbrp:", err)
		os.Exit(1)
	}
	fmt.Println("wrote", filepath.Join(*out, report.PageFile))
}

func run(dir string, instances int) error {
	if dir == "" || instances < 1 {
		return errors.New("give --out DIR, and at least 1 for --instances")
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	page := report.Page{Title: "HLBRP: explicit routing", Notes: []string{
		fmt.Sprintf("Each cell covers %d instances on standin15, which has the size of the paper's network but not its links.", instances),
		"Gaps and seconds are means. Unrouted is the total of demands left without a path; a gap covers the routed demands only.",
	}}
	for i, t := range tables {
		name := fmt.Sprint("table", i+1)
		table, series, err := experiment(t.columns, instances)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name+".csv"), textfile.CSV(append([][]string{table.Header}, table.Rows...)), 0o666); err != nil {
			return err
		}
		page.Sections = append(page.Sections, report.Section{
			Heading: fmt.Sprintf("Table %d: %s", i+1, t.title), Tables: []report.Table{table},
			Figures: []report.Figure{{
				Name: name, Title: "Mean gap", Kind: report.Lines, Series: series,
				X: report.Axis{Label: "Demands"}, Y: report.Axis{Label: "Gap (%)"},
			}},
		})
	}
	return page.Save(dir)
}

func experiment(columns []column, instances int) (table report.Table, all []report.Series, err error) {
	table = report.Table{Header: []string{"demands"}, Labels: 1}
	for _, size := range sizes {
		table.Rows = append(table.Rows, []string{fmt.Sprint(size)})
	}
	mean, paper := []string{"all"}, []string{"paper"}
	for _, c := range columns {
		table.Header = append(table.Header, c.name+": gap %", c.name+": seconds", c.name+": unrouted")
		series := report.Series{Name: c.name}
		var total tally
		for row, size := range sizes {
			var cell tally
			c.recipe.Demands = size
			for seed := range uint64(instances) {
				n, demands, err := c.recipe.Draw(seed + 1)
				if err != nil {
					return table, nil, err
				}
				start := time.Now()
				r := hlbrp.Solve(context.Background(), n, demands, hlbrp.Options{W1: c.w1, W2: hlbrp.DefaultW2})
				took := time.Since(start)
				cell.add(r, took)
				total.add(r, took)
			}
			table.Rows[row] = append(table.Rows[row], cell.cells()...)
			series.Points = append(series.Points, report.Point{X: float64(size), Y: cell.gapPercent / cell.runs})
		}
		mean, paper = append(mean, total.cells()...), append(paper, fmt.Sprintf("%.3f", c.paperGap), "", "")
		all = append(all, series)
	}
	table.Rows = append(table.Rows, mean, paper)
	return table, all, nil
}

type tally struct {
	runs, gapPercent, seconds float64
	unrouted                  int
}

func (t *tally) add(r hlbrp.Result, took time.Duration) {
	t.runs++
	t.gapPercent += 100 * r.Gap
	t.seconds += took.Seconds()
	t.unrouted += len(r.Infeasible)
}

func (t *tally) cells() []string {
	return []string{fmt.Sprintf("%.3f", t.gapPercent/t.runs), fmt.Sprintf("%.3f", t.seconds/t.runs), fmt.Sprint(t.unrouted)}
}
