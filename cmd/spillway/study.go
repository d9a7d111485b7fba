package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/experiment/study"
	"github.com/spillway-te/spillway/internal/page/report"
)

type studyFlags struct {
	emulationFlags
	scenario    *string
	vary        []string
	seeds, jobs int
	out         string
	force       bool
}

func studyCommand() *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use:   "study NETWORK... --out DIR",
		Short: "Sweep flags over networks and seeds, and tabulate and plot the results",
		Long: `Run every combination of the networks, the varied flags and the seeds, on all cores.
Each value of a varied flag is compared with its first, on the same network and seed.
DIR gets CSV tables, plots and report.html. The same command resumes a study.

In --vary, a comma starts a new value unless an option follows it, as in
traffic=uniform,dynamic:100,period=5. The value "default" leaves the flag unset.
Braces and patterns give several networks or values at once: 'waxman:{25,50}',
'ring:{4..12}', 'zoo/*.graphml'.`,
		Example: `  spillway study nsfnet abilene --vary token=global,destination --seeds 10 --out runs/tokens
  spillway study 'grid:{3x3,4x4,5x5,6x6}' --traffic uniform --seeds 5 --out runs/growth
  spillway study --scenario examples/rsne-static.yaml --out runs/rsne-static`,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.vary, "vary", nil, "run each value of one of run's flags, as `FLAG=A,B`; may be repeated")
	flags.IntVar(&f.seeds, "seeds", 1, "how many seeds to run, counting up from --seed")
	flags.StringVar(&f.out, "out", "", "store the study in this `directory`, or resume the one there")
	flags.BoolVar(&f.force, "force", false, "start afresh, overwriting the study in --out")
	flags.IntVar(&f.jobs, "jobs", 0, "how many runs to make at once (default: one a core)")
	f.scenario = registerScenario(cmd)
	registerStudied(cmd, &f.emulationFlags)
	return cmd
}

func (f *studyFlags) run(cmd *cobra.Command, args []string) error {
	plan, err := f.plan(cmd, args)
	switch {
	case err != nil:
		return err
	case f.out == "":
		return errors.New("a study needs a directory (give --out DIR)")
	case f.jobs < 0:
		return fmt.Errorf("--jobs is %d (give 1 or more)", f.jobs)
	case f.jobs == 0:
		f.jobs = runtime.GOMAXPROCS(0)
	}
	plan.Dir, plan.Force, plan.Jobs = f.out, f.force, f.jobs
	summary, runErr := carryOut(cmd, plan)
	if summary == nil {
		return runErr
	}
	err = errors.Join(runErr, show(cmd, f.asJSON, summary, func(p *page) {
		if summarizeStudy(p, summary); runErr == nil {
			p.line("\nStored in %s; open %s", f.out, filepath.Join(f.out, report.PageFile))
		}
	}))
	switch {
	case err != nil:
		return unfinishedError{err}
	case summary.Broken > 0:
		return exitStatus(exitBrokenPromise)
	case summary.Unfinished > 0 || summary.Runs < summary.Planned:
		return exitStatus(exitUnfinished)
	}
	return nil
}

func carryOut(cmd *cobra.Command, plan study.Plan) (*study.Summary, error) {
	status := newStatusLine(cmd.ErrOrStderr())
	defer status.close()
	status.show("checking every combination")
	s, err := study.Open(cmd.Context(), plan)
	if cmd.Context().Err() != nil {
		return nil, unfinishedError{errors.New("interrupted before the first run")}
	}
	if err != nil {
		return nil, err
	}
	resumed, total := s.Size()
	if resumed > 0 {
		status.note(fmt.Sprintf("resuming: %s already holds %d of the %d runs", plan.Dir, resumed, total))
	}
	if note := s.FitJobs(); note != "" {
		status.note(note)
	}
	draw := func(done int) {
		status.set(func() string { return fmt.Sprintf("%s %d/%d runs", bar(done, total), done, total) })
	}
	draw(resumed)
	noted, first := map[string]bool{}, plan.Seeds[0]
	summary, err := s.Run(cmd.Context(), func(done int, result *emulation.Result) {
		if draw(done); result.Settings["seed"] != first {
			return
		}
		for _, note := range s.Notes(result) {
			if !noted[note] {
				noted[note] = true
				status.note(note)
			}
		}
	})
	return summary, classify(err)
}

func summarizeStudy(p *page, s *study.Summary) {
	p.line("%s of %s; means over the seeds, ± their 95%% intervals\n", counted(s.Runs, "run"), counted(len(s.Groups), "combination"))
	p.table(s.Headline())
	if len(s.Differences) > 0 {
		p.line("\nPaired differences, on the same network and seed; * if the interval leaves out 0")
	}
	for _, table := range s.DifferenceTables() {
		p.line("")
		p.table(table)
	}
	if len(s.Growth) > 0 {
		p.line("\nGrowth with size, as a power of the number of routers\n")
		p.table(s.Exponents())
	}
	for _, warning := range s.Warnings {
		p.line("")
		p.paragraph("", "Warning: "+warning)
	}
	for _, problem := range s.Problems[:min(shownFailures, len(s.Problems))] {
		p.line("\n%s", problem)
	}
	if more := len(s.Problems) - shownFailures; more > 0 {
		p.line("\nAnd %d more; --json lists them all.", more)
	}
	if s.Runs < s.Planned {
		p.line("\nStopped with %s to go. The same command, without --force, resumes.", counted(s.Planned-s.Runs, "run"))
	}
}
