package main

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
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
	weights   string
	force     bool
}

func solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve [NETWORK] --method M",
		Short: "Route a network centrally, as a yardstick for the emulation",
		Long: `Route the traffic by a method that sees the whole network at once:

  spf, ecmp, invcap     shortest paths: one next hop; split evenly; split evenly on weights of 1 / capacity
  rne, rsne, descent    the agents' searches, with no messages
  ga, hga, ls           OSPF weights that lower the Fortz-Thorup cost Φ*, with even splitting
  hga-paper             hga as published, without the annealing that hga adds
  hlbrp                 an explicit path for each demand, within its hop limit
  bound                 certified lower bounds on the peak and on Φ*

With --paths, spf and descent split an entry's traffic over several next hops.
Ctrl-C returns the best so far.`,
		Example: `  spillway solve abilene --method hga --budget 5s --out solved
  spillway run abilene --weights solved/weights.csv --paths 16
  spillway solve abilene --method descent --paths 4 --weights solved/weights.csv
  spillway solve standin15 --method hlbrp --lsps poisson:count=60,hops=5`,
		Args: oneNetwork,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.options.Method, "method", "", "one of: "+strings.Join(solver.Methods, ", "))
	f.register(cmd)
	registerLoad(cmd, &f.load)
	registerWeights(cmd, &f.weights)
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

// problemOf gives a solver the very traffic and weights that a run with the same flags would have.
func problemOf(c emulation.Config, note func(...string)) (_ *solver.Problem, err error) {
	note(c.Network.Notes...)
	if c.LSPs != nil {
		note(c.LSPs.Notes...)
	} else {
		if c.Traffic, c.Load, err = provision.Traffic(c.Network, c.Traffic, c.Load, c.Seed, note); err != nil {
			return nil, err
		}
		if c.Load > 0 && c.Paths > 1 {
			note("the load is that of one shortest path for each pair; equal-cost multipath may have another peak")
		}
		if c.Traffic.Steps != nil {
			note("only the first step of the traffic is solved")
		}
	}
	// Only now, since the load goes by the network's own weights.
	if c.Weights != nil {
		if c.Network, err = provision.Reweighted(c.Network, c.Weights); err != nil {
			return nil, err
		}
	}
	return solver.NewProblem(c.Network, c.Traffic, c.LSPs), provision.CheckWeights(c.Network, note)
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
	var weights *topologies.Weights
	if err == nil && f.weights != "" {
		weights, err = f.reading.LoadWeights(f.weights, network)
	}
	if err != nil {
		return nil, err
	}
	return problemOf(emulation.Config{Network: network, Traffic: traffic, LSPs: lsps, Weights: weights, Load: f.load, Paths: f.options.Paths, Seed: f.seed}, note)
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
	if f.weights != "" && !solver.FollowsWeights(f.options.Method) {
		notes = append(notes, f.options.Method+" does not route by --weights, so its peak is the same without them")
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
	var stored string
	if f.out != "" && saveErr == nil {
		stored = f.out + ": " + strings.Join(slices.Sorted(maps.Keys(files)), ", ")
	}
	err = errors.Join(classify(saveErr), show(cmd, f.asJSON, s, func(p *page) {
		p.fit(10, func(p *page, detail int) { summarizeSolution(p, problem.Network, s, stored, detail) })
	}))
	if err == nil && s.Interrupted {
		return exitStatus(exitUnfinished)
	}
	return err
}

// outdated returns the files of an earlier solution, but for those that are this solution's input.
func (f *solveFlags) outdated() []string {
	lsps, _ := os.Stat(f.lsps)
	weights, _ := os.Stat(f.weights)
	return slices.DeleteFunc(slices.Clone(solver.SolutionFiles), func(name string) bool {
		file, err := os.Stat(filepath.Join(f.out, name))
		return err != nil || os.SameFile(lsps, file) || os.SameFile(weights, file)
	})
}

func summarizeSolution(p *page, network *topologies.Network, s solver.Solution, stored string, detail int) {
	ending, cost := "", "Cost Φ*"
	if s.Interrupted {
		ending = ", interrupted"
	}
	if s.Paths != nil {
		cost = "Objective"
	}
	p.line("%s: %s in %.2f s%s", title(network.Name), s.Method, s.Seconds, ending)
	if s.Loads != nil {
		p.field("Path stretch", "%.3f by traffic", s.Stretch)
		p.field("Changes", "%d", s.Changes)
	}
	if routers := len(network.Routers); s.Splits > 0 {
		p.field("Split entries", "%d of %d", s.Splits, routers*(routers-1))
	}
	for _, d := range s.Infeasible[:min(detail, len(s.Infeasible))] {
		p.field("Infeasible", "%s from %s to %s: %s", amount(d.Bandwidth, network.Unit), title(d.Source), title(d.Target), d.Why)
	}
	if more := len(s.Infeasible) - detail; more > 0 {
		p.field("", "and %d more; --json lists them all", more)
	}
	if stored != "" {
		p.field("Stored in", "%s", stored)
	}
	figure := func(label string, f solver.Figure) {
		switch {
		case f.Final == nil:
			p.field(label, "at least %s, for any routing", utilization(f.LowerBound))
		case f.LowerBound > 0:
			p.field(label, "%s, %.1f%% above the lower bound of %s", utilization(*f.Final), max(100*(*f.Final/f.LowerBound-1), 0), utilization(f.LowerBound))
		default:
			p.field(label, "%s", utilization(*f.Final))
		}
	}
	p.line("")
	figure(cost, s.Cost)
	figure("Peak", s.Utilization)
}
