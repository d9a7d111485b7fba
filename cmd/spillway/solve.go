package main

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/internal/files/outdir"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/run/setting"
	"github.com/spillway-te/spillway/internal/solver"
	"github.com/spillway-te/spillway/internal/solver/hlbrp"
	"github.com/spillway-te/spillway/topologies"
)

type solveFlags struct {
	inputFlags
	options   solver.Options
	load      float64
	lsps, out string
	force     bool
}

func solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve [NETWORK] --method M",
		Short: "Route a network centrally, as a yardstick for the emulation",
		Long: `  spf, ecmp, invcap     shortest paths: one next hop; split evenly; split evenly on weights of 1 / capacity
  rne, rsne, descent    the agents' searches, with no messages
  ga, hga, ls           OSPF weights that lower the Fortz-Thorup cost Φ*, with even splitting
  hga-paper             hga as published, without the annealing that hga adds
  hlbrp                 an explicit path for each demand, within its hop limit
  bound                 certified lower bounds on the peak and on Φ*

With --paths, spf and descent split an entry's traffic over several next hops.
Ctrl-C returns the best so far.`,
		Example: `  spillway solve abilene --method hga --budget 5s --out solved
  spillway run abilene --weights solved/weights.csv --paths 16
  spillway solve abilene --method descent --paths 4
  spillway solve standin15 --method hlbrp --lsps poisson:count=60,hops=5`,
		Args: oneNetwork,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.options.Method, "method", "", "one of: "+strings.Join(solver.Methods, ", "))
	f.register(cmd)
	registerLoad(cmd, &f.load)
	flags.StringVar(&f.lsps, "lsps", "", "take the demands, and their hop limits, from this LSP `file` or model")
	flags.Var(setting.Duration(&f.options.Budget), "budget", "stop after this long (default: 10s for ga, hga and ls)")
	flags.IntVar(&f.options.Steps, "generations", 0, "stop after this many generations, iterations or moves; with the seed, this fixes the result")
	flags.Var(setting.Paths(&f.options.Paths), "paths", setting.PathsUsage)
	flags.Float64Var(&f.options.W1, "w1", hlbrp.DefaultW1, "HLBRP's weight on the peak")
	flags.Float64Var(&f.options.W2, "w2", hlbrp.DefaultW2, "HLBRP's weight on the cost of the paths")
	flags.StringVar(&f.out, "out", "", "save the solution and its weights, paths or tables in this `directory`")
	flags.BoolVar(&f.force, "force", false, "let --out replace an earlier solution, with its weights, paths or tables")
	return cmd
}

// problemOf gives a solver the very traffic that a run with the same flags would have.
func problemOf(network *topologies.Network, traffic *topologies.Traffic, lsps *topologies.LSPs, load float64, paths int, seed uint64, note func(...string)) (*solver.Problem, error) {
	note(network.Notes...)
	if err := provision.CheckWeights(network, note); err != nil {
		return nil, err
	}
	if lsps != nil {
		note(lsps.Notes...)
		return solver.NewProblem(network, nil, lsps), nil
	}
	traffic, load, err := provision.Traffic(network, traffic, load, seed, note)
	if err != nil {
		return nil, err
	}
	if load > 0 && paths > 1 {
		note("the load is that of one shortest path for each pair; equal-cost multipath may have another peak")
	}
	if traffic.Steps != nil {
		note("only the first step of the traffic is solved")
	}
	return solver.NewProblem(network, traffic, nil), nil
}

func (f *solveFlags) problem(args []string, note func(...string)) (*solver.Problem, error) {
	network, traffic, err := f.inputFlags.load(args, func(network *topologies.Network, traffic *topologies.Traffic) error {
		return solver.CheckMemory(provision.SizeOf(network, traffic, nil), f.options.Paths, f.options.Method)
	})
	var lsps *topologies.LSPs
	switch {
	case err != nil:
	case f.lsps != "" && (f.traffic != "" || f.load != 0):
		err = errors.New("the demands come from --lsps or from --traffic and --load, not both")
	case f.lsps != "":
		traffic = nil
		if lsps, err = f.reading.LoadLSPs(f.lsps, network, f.seed); f.options.Method != "hlbrp" {
			note("the requests are summed into a matrix; only hlbrp keeps to hop limits")
		}
	}
	if err == nil {
		err = solver.CheckMemory(provision.SizeOf(network, traffic, lsps), f.options.Paths, f.options.Method)
	}
	if err != nil {
		return nil, err
	}
	return problemOf(network, traffic, lsps, f.load, f.options.Paths, f.seed, note)
}

func (f *solveFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.options.Check(); err != nil {
		return err
	}
	notes := []string{}
	if f.options.Method != "hlbrp" && (cmd.Flags().Changed("w1") || cmd.Flags().Changed("w2")) {
		notes = append(notes, "--w1 and --w2 have no effect but on hlbrp")
	}
	if f.options.Paths > 1 && !solver.TakesPaths(f.options.Method) {
		notes = append(notes, "--paths has no effect but on spf and descent")
	}
	problem, err := f.problem(args, func(more ...string) { notes = append(notes, more...) })
	if err == nil && f.out != "" {
		// Refuse now, not after the search.
		err = outdir.Claim(f.out, f.force, solver.SolutionFiles...)
	}
	if err != nil {
		return err
	}
	printNotes(cmd, notes)
	status := newStatusLine(cmd.ErrOrStderr())
	f.options.Seed, f.options.Progress = f.seed, status.show
	s := problem.Solve(cmd.Context(), f.options)
	status.close()
	printNotes(cmd, s.Notes)
	s.Notes = append(notes, s.Notes...)
	var saveErr error
	var files map[string][]byte
	if f.out != "" {
		if files, saveErr = s.Files(problem.Network); saveErr == nil {
			saveErr = outdir.Write(f.out, f.force, files, f.outdated()...)
		}
	}
	err = errors.Join(classify(saveErr), show(cmd, f.asJSON, s, func(p *page) {
		if summarizeSolution(p, problem.Network, s); f.out != "" && saveErr == nil {
			p.line("\nStored in %s: %s", f.out, strings.Join(slices.Sorted(maps.Keys(files)), ", "))
		}
	}))
	if err == nil && s.Interrupted {
		return exitStatus(exitUnfinished)
	}
	return err
}

// outdated returns the files of an earlier solution, but for one that is this solution's input.
func (f *solveFlags) outdated() []string {
	input, _ := os.Stat(f.lsps)
	return slices.DeleteFunc(slices.Clone(solver.SolutionFiles), func(name string) bool {
		file, err := os.Stat(filepath.Join(f.out, name))
		return err != nil || os.SameFile(input, file)
	})
}

func summarizeSolution(p *page, network *topologies.Network, s solver.Solution) {
	const shown = 10
	ending, cost := "", "Cost Φ*"
	if s.Interrupted {
		ending = ", interrupted"
	}
	if s.Paths != nil {
		cost = "Objective"
	}
	p.line("%s: %s in %.2f s%s\n", network.Name, s.Method, s.Seconds, ending)
	figure := func(label string, f solver.Figure) {
		switch {
		case f.Final == nil:
			p.field(label, "at least %s, for any routing", utilization(f.LowerBound))
		case f.LowerBound > 0:
			p.field(label, "%s, which is %.1f%% above the lower bound of %s", utilization(*f.Final), max(100*(*f.Final/f.LowerBound-1), 0), utilization(f.LowerBound))
		default:
			p.field(label, "%s", utilization(*f.Final))
		}
	}
	figure("Peak", s.Utilization)
	figure(cost, s.Cost)
	if s.Loads != nil {
		p.field("Path stretch", "%.3f by traffic", s.Stretch)
		p.field("Changes", "%d", s.Changes)
	}
	if routers := len(network.Routers); s.Splits > 0 {
		p.field("Split entries", "%d of %d", s.Splits, routers*(routers-1))
	}
	for _, d := range s.Infeasible[:min(shown, len(s.Infeasible))] {
		p.field("Infeasible", "%s from %s to %s: %s", amount(d.Bandwidth, network.Unit), d.Source, d.Target, d.Why)
	}
	if more := len(s.Infeasible) - shown; more > 0 {
		p.field("", "and %d more; --json lists them all", more)
	}
}
