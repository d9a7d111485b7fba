package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/planner"
	"github.com/spillway-te/spillway/internal/report"
)

const compareFile = "compare.csv"

type compareFlags struct {
	emulationFlags
	methods []string
	budget  time.Duration
	out     string
	force   bool
}

func compareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare [NETWORK]",
		Short: "Set the emulation beside the centralized methods, in one table",
		Long:  `Run the emulation, with run's flags, and then each centralized method on the same traffic, one at a time.`,
		Example: `  spillway compare abilene --out compared
  spillway compare Geant2012.graph --methods ecmp,hga --budget 10s`,
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&f.methods, "methods", planner.Methods[:len(planner.Methods)-1], "the centralized methods to run")
	flags.DurationVar(&f.budget, "budget", 2*time.Second, "the time that each search may take")
	f.register(cmd, "nats")
	flags.StringVar(&f.out, "out", "", "save the table and its plots in this `directory`")
	flags.BoolVar(&f.force, "force", false, "let --out overwrite an earlier comparison")
	return cmd
}

func (f *compareFlags) prepare(cmd *cobra.Command, args []string, c *planner.Comparison) (config emulation.Config, problem *planner.Problem, err error) {
	for _, method := range f.methods {
		err = cmp.Or(err, planner.Options{Method: method, Budget: f.budget}.Check())
	}
	if err == nil {
		config, err = f.configure(cmd, args)
	}
	switch {
	case err != nil:
	case config.LSPs != nil || config.Faults != "" || config.Weights != nil || config.Traffic != nil && config.Traffic.Steps != nil:
		err = errors.New("a comparison needs one steady matrix on the network as it is: no LSPs, faults, other weights or time series")
	case f.out != "":
		err = cmp.Or(os.MkdirAll(f.out, 0o777), refuseExisting(filepath.Join(f.out, compareFile), f.force), refuseExisting(filepath.Join(f.out, report.PageFile), f.force))
	}
	if err == nil {
		problem, err = problemOf(config.Network, config.Traffic, nil, config.Load, f.seed, func(notes ...string) { c.Notes = append(c.Notes, notes...) })
	}
	return config, problem, err
}

func (f *compareFlags) run(cmd *cobra.Command, args []string) error {
	c := &planner.Comparison{Format: 1, Notes: []string{}}
	config, problem, err := f.prepare(cmd, args, c)
	if err != nil {
		return err
	}
	status := newStatusLine(cmd.ErrOrStderr())
	result, err := f.measure(cmd, config, problem, c, func(text string) { status.set(func() string { return text }) })
	if status.close(); err != nil {
		return classify(err)
	}
	printNotes(cmd, c.Notes)
	err = show(cmd, f.asJSON, c, func(p *page) {
		table := c.Table()
		for _, row := range slices.Concat([][]string{table.Header}, table.Rows) {
			p.line("%s", strings.TrimRight(fmt.Sprintf("%-18s %8s %7s %10s %8s %8s %10s %8s", row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7]), " "))
		}
	})
	if f.out != "" {
		err = errors.Join(err, classify(errors.Join(os.WriteFile(filepath.Join(f.out, compareFile), c.CSV(), 0o666), c.Page().Save(f.out))))
	}
	if err == nil && cmd.Context().Err() != nil {
		return exitStatus(exitUnfinished)
	}
	return cmp.Or(err, statusOf(result))
}

func (f *compareFlags) measure(cmd *cobra.Command, config emulation.Config, problem *planner.Problem, c *planner.Comparison, progress func(string)) (emulation.Result, error) {
	progress("bounds")
	bounds := problem.Solve(cmd.Context(), planner.Options{Method: "bound"})
	c.Network, c.PeakBound, c.CostBound = problem.Network.Name, bounds.Utilization.LowerBound, bounds.Cost.LowerBound
	progress("the emulation")
	config.SkipBound = true
	r, err := emulation.Run(cmd.Context(), config)
	if err != nil {
		return r, err
	}
	c.Add(problem, planner.Row{
		Method: fmt.Sprint("emulated ", r.Settings["algorithm"]), Peak: r.Utilization.Final, Changes: r.Overrides, Messages: r.Messages.Control.Count, Seconds: r.WallSeconds,
	}, r.Loads, true)
	if r.Outcome != emulation.Converged {
		c.Notes = append(c.Notes, fmt.Sprintf("the emulation ended with outcome %s; its row is its last state, and its best peak was %s", r.Outcome, utilization(r.Utilization.Best)))
	}
	for _, method := range f.methods {
		if method == "bound" || cmd.Context().Err() != nil {
			continue
		}
		progress(method)
		s := problem.Solve(cmd.Context(), planner.Options{
			Method: method, Seed: f.seed, Budget: f.budget, W1: 1, SkipBounds: true,
			Progress: func(text string) { progress(method + ": " + text) },
		})
		whole := len(s.Infeasible) <= r.Unroutable.Demands
		c.Add(problem, planner.Row{Method: method, Peak: *s.Utilization.Final, Stretch: s.Stretch, Changes: s.Changes, Seconds: s.Seconds}, s.Loads, whole)
		if !whole {
			c.Notes = append(c.Notes, fmt.Sprintf("%s found no room for %s, so its peak is not comparable", method, counted(len(s.Infeasible), "demand")))
		}
	}
	return r, nil
}
