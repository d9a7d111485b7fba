package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/experiment/comparison"
	"github.com/spillway-te/spillway/internal/files/outdir"
	"github.com/spillway-te/spillway/internal/page/report"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/run/setting"
	"github.com/spillway-te/spillway/internal/solver"
)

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
		Long:  `Run the emulation, and then each centralized method on the same steady traffic, one at a time.`,
		Example: `  spillway compare abilene --out compared
  spillway compare Geant2012.graph --methods ecmp,hga --budget 10s`,
		Args: oneNetwork,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&f.methods, "methods", solver.Methods[:len(solver.Methods)-1], "the centralized methods to run")
	f.budget = 2 * time.Second
	flags.Var(setting.Duration(&f.budget), "budget", "the time that each search may take")
	f.register(cmd, "nats")
	flags.Lookup("lsps").Hidden, flags.Lookup("weights").Hidden = true, true
	for _, s := range setting.All {
		flags.Lookup(s.Flag).Hidden = s.Unsteady
	}
	flags.StringVar(&f.out, "out", "", "save the table and its plots in this `directory`")
	flags.BoolVar(&f.force, "force", false, "let --out overwrite an earlier comparison")
	return cmd
}

func (f *compareFlags) prepare(cmd *cobra.Command, args []string, note func(...string)) (config emulation.Config, problem *solver.Problem, err error) {
	for _, method := range f.methods {
		o := solver.Options{Method: method, Budget: f.budget}
		if cmd.Flags().Changed("methods") {
			o.Paths = f.config.Paths
		}
		err = cmp.Or(err, o.Check())
	}
	if err == nil {
		config, err = f.configure(cmd, args)
	}
	if err == nil {
		_, err = config.Memory()
		err = cmp.Or(err, solver.CheckMemory(provision.SizeOf(config.Network, config.Traffic, nil), config.Paths, f.methods...))
	}
	switch {
	case err != nil:
	case config.LSPs != nil || config.Faults != "" || config.Weights != nil || config.Traffic != nil && config.Traffic.Steps != nil:
		err = errors.New("a comparison needs one steady matrix on the network as it is: no LSPs, faults, other weights or time series")
	case f.out != "":
		err = outdir.Claim(f.out, f.force, outdir.ComparisonMark, report.PageFile)
	}
	if config.Paths > 1 && slices.ContainsFunc(f.methods, solver.KeepsOneHop) {
		note(fmt.Sprintf("rne and rsne keep one next hop, as in their paper; the emulation, spf and descent have up to %d", config.Paths))
	}
	if err == nil {
		problem, err = problemOf(config, note)
	}
	return config, problem, err
}

func (f *compareFlags) run(cmd *cobra.Command, args []string) error {
	var notes []string
	config, problem, err := f.prepare(cmd, args, func(more ...string) { notes = append(notes, more...) })
	if err != nil {
		return err
	}
	status := newStatusLine(cmd.ErrOrStderr())
	status.show("bounds")
	c := comparison.New(cmd.Context(), problem, solver.Options{Seed: f.seed, Budget: f.budget}, notes)
	result, err := f.measure(cmd.Context(), config, problem, c, status.show)
	if status.close(); err != nil {
		return classify(err)
	}
	printNotes(cmd, c.Notes)
	var saveErr error
	if f.out != "" {
		if saveErr = outdir.Write(f.out, f.force, map[string][]byte{outdir.ComparisonMark: c.CSV()}); saveErr == nil {
			saveErr = c.Page().Save(f.out)
		}
	}
	err = errors.Join(classify(saveErr), show(cmd, f.asJSON, c, func(p *page) {
		if p.table(c.Table()); f.out != "" && saveErr == nil {
			p.line("\nStored in %s; open %s", f.out, filepath.Join(f.out, report.PageFile))
		}
	}))
	if err == nil && cmd.Context().Err() != nil {
		return exitStatus(exitUnfinished)
	}
	return cmp.Or(err, statusOf(result))
}

func (f *compareFlags) measure(ctx context.Context, config emulation.Config, problem *solver.Problem, c *comparison.Comparison, progress func(string)) (emulation.Result, error) {
	progress("the emulation")
	config.SkipBound = true
	r, err := emulation.Run(ctx, config)
	if err != nil {
		return r, err
	}
	c.Add(problem, comparison.Row{
		Method: fmt.Sprint("emulated ", r.Settings["algorithm"]), Outcome: string(r.Outcome), LeftOut: r.Undelivered.Demands,
		Peak: r.Utilization.Final, Stretch: r.Stretch.Mean, Changes: r.Overrides, Messages: r.Messages.Control.Count, Seconds: r.WallSeconds,
	}, r.Loads)
	if r.Outcome != emulation.Converged {
		c.Notes = append(c.Notes, fmt.Sprintf("the emulation ended with outcome %s; its row is its last state, and its best peak was %s", r.Outcome, utilization(r.Utilization.Best)))
	}
	if len(r.Violations) > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("the emulation broke promise %d: %s", r.Violations[0].Promise, r.Violations[0].What))
	}
	for _, method := range f.methods {
		if method == "bound" || ctx.Err() != nil {
			continue
		}
		progress(method)
		s := problem.Solve(ctx, solver.Options{
			Method: method, Seed: f.seed, Budget: f.budget, W1: 1, Paths: config.Paths, SkipBounds: true,
			Progress: func(text string) { progress(method + ": " + text) },
		})
		row := comparison.Row{
			Method: method, Outcome: "finished", LeftOut: max(len(s.Infeasible)-r.Unroutable.Demands, 0),
			Peak: *s.Utilization.Final, Stretch: s.Stretch, Changes: s.Changes, Seconds: s.Seconds,
		}
		if s.Interrupted {
			row.Outcome, c.Notes = string(emulation.Interrupted), append(c.Notes, method+" was interrupted, and any method after it was not run")
		}
		c.Add(problem, row, s.Loads)
	}
	return r, nil
}
