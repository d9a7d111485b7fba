// Command hga repeats the experiments of Buriol, Resende, Ribeiro and Thorup on regenerated
// instances: cost against demand level, and time to target.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/internal/page/report"
)

type settings struct {
	out, networks string
	budget        time.Duration
	levels, runs  int
	seed          uint64
	slack         float64
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stderr)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "hga:", err)
		os.Exit(1)
	}
}

func parse(args []string, log io.Writer) (s settings, err error) {
	flags := flag.NewFlagSet("hga", flag.ContinueOnError)
	flags.SetOutput(log)
	flags.StringVar(&s.out, "out", "", "the directory for the CSV files and the report")
	flags.StringVar(&s.networks, "networks", "hierarchical:50,links=148 random:50,links=228 waxman:50,links=170", "generators or files, separated by spaces")
	flags.DurationVar(&s.budget, "budget", time.Second, "the time for each search")
	flags.IntVar(&s.levels, "levels", 12, "how many demand levels")
	flags.IntVar(&s.runs, "runs", 10, "how many runs of each method to time to the target")
	flags.Uint64Var(&s.seed, "seed", 1, "the seed of the instances and the searches")
	flags.Float64Var(&s.slack, "slack", 0.05, "how far the target is above the best cost found, as a fraction")
	switch err = flags.Parse(args); {
	case err != nil:
	case flags.NArg() > 0:
		err = fmt.Errorf("unexpected %q: put all of --networks in one pair of quotes", flags.Arg(0))
	case s.out == "" || strings.TrimSpace(s.networks) == "":
		err = errors.New("--out must name a directory, and --networks at least one network")
	case s.budget <= 0 || s.levels < 1 || s.runs < 1 || !(s.slack >= 0):
		err = errors.New("--budget, --levels and --runs must be above 0, and --slack at least 0")
	}
	return s, err
}

func run(ctx context.Context, args []string, log io.Writer) error {
	s, err := parse(args, log)
	if err != nil {
		return err
	}
	var instances []*instance
	for spec := range strings.FieldsSeq(s.networks) {
		in, err := load(s, spec, len(instances)+1)
		if err != nil {
			return err
		}
		instances = append(instances, in)
	}
	if err := os.MkdirAll(s.out, 0o755); err != nil {
		return err
	}
	page := report.Page{Title: "OSPF weight setting", Notes: []string{fmt.Sprintf(
		"Hotspot traffic, seed %d, %v for each search on %d cores. A cost of 10⅔ or more means congestion. "+
			"HGA-PAPER is the published algorithm, and HGA adds simulated annealing to it.", s.seed, s.budget, runtime.GOMAXPROCS(0))}}
	costs := [][]string{{"network", "level", "demand", "ga", "hga-paper", "hga", "ls", "invcap", "bound"}}
	times := [][]string{{"network", "demand", "target", "method", "seed", "seconds"}}
	for _, in := range instances {
		_, _ = fmt.Fprintf(log, "%s: searching for up to %v\n", in.spec, s.budget*time.Duration(len(methods)*(s.levels+s.runs)))
		table, byLevel := in.costByLevel(ctx)
		rows, toTarget := in.timeToTarget(ctx)
		if ctx.Err() != nil {
			return errors.New("interrupted: the files hold only the networks that were finished")
		}
		for _, row := range table.Rows {
			costs = append(costs, append([]string{in.spec}, row...))
		}
		times = append(times, rows...)
		page.Sections = append(page.Sections, report.Section{Heading: in.spec, Tables: []report.Table{table}, Figures: []report.Figure{byLevel, toTarget}})
		if err := errors.Join(writeCSV(s.out, "cost.csv", costs), writeCSV(s.out, "time-to-target.csv", times), page.Save(s.out)); err != nil {
			return err
		}
	}
	_, _ = fmt.Fprintln(log, "wrote", filepath.Join(s.out, report.PageFile))
	return nil
}

func writeCSV(dir, name string, rows [][]string) error {
	return os.WriteFile(filepath.Join(dir, name), textfile.CSV(rows), 0o666)
}
