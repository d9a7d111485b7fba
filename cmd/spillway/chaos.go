package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/campaign"
)

// shownFailures is how many failures are shrunk and told in full.
const shownFailures = 3

type chaosFlags struct {
	emulationFlags
	seeds int
	out   string
}

func chaosCommand() *cobra.Command {
	var flags chaosFlags
	cmd := &cobra.Command{
		Use:   "chaos [NETWORK]",
		Short: "Run many seeds of faults, and replay any that breaks a promise",
		Long: `Run one emulation per seed, each with faults drawn from a profile, on all cores.

  reroute    attacks tokens and flooding but never drops an adjacency, so no loop is allowed at all
  topology   fails links and routers
  all        does both, and surges traffic

A failure is told in words, shrunk to a short fault script, and given a command that replays it.`,
		Example: `  spillway chaos nsfnet --seeds 1000
  spillway chaos Geant2012.graph --profile reroute --token none --seeds 20`,
		Args: cobra.MaximumNArgs(1),
		RunE: flags.run,
	}
	cmd.Flags().StringVar(&flags.config.Chaos, "profile", "all", "which faults to draw: reroute, topology or all")
	cmd.Flags().IntVar(&flags.seeds, "seeds", 100, "how many seeds to run, counting up from --seed")
	flags.register(cmd, "sim")
	cmd.Flags().StringVar(&flags.out, "out", "", "save each failure's fault script in this `directory`")
	cmd.Flags().SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.Replace(name, "chaos", "profile", 1))
	})
	return withScenario(cmd, &flags.emulationFlags)
}

func (f *chaosFlags) run(cmd *cobra.Command, args []string) error {
	if f.seeds < 1 {
		return fmt.Errorf("--seeds is %d (give 1 or more)", f.seeds)
	}
	if f.config.Chaos == "" {
		return errors.New("--profile is empty (use one of: reroute, topology, all)")
	}
	base, err := f.configure(cmd, args)
	if err == nil && f.out != "" {
		err = os.MkdirAll(f.out, 0o777)
	}
	if err != nil {
		return err
	}
	status := newStatusLine(cmd.ErrOrStderr())
	var noted sync.Map
	summary, err := campaign.Run(cmd.Context(), campaign.Plan{
		FirstSeed: f.seed, Seeds: f.seeds, Shrink: shownFailures,
		Configure: func(seed uint64) (config emulation.Config, err error) {
			if config, err = f.reseed(networkSpec(args), base, seed); seed == f.seed {
				config.Note = func(note string) {
					if _, repeated := noted.LoadOrStore(note, true); !repeated {
						status.note(strings.Replace(note, fmt.Sprint("from seed ", seed), "from each seed", 1))
					}
				}
			}
			return config, err
		},
		Progress: func(runs, failed int) {
			status.set(func() string {
				return fmt.Sprintf("%s %d/%d seeds, %d failed", bar(runs, f.seeds), runs, f.seeds, failed)
			})
		},
	})
	status.close()
	if err != nil {
		return classify(err)
	}
	command := replayCommand(cmd, args, base.Transport)
	for i, failure := range summary.Failures {
		words := slices.Concat(command, []string{"--seed", fmt.Sprint(failure.Seed), "--chaos", base.Chaos})
		if base.Faults != "" {
			words = append(words, faultsFlag(cmd), shellWord(base.Faults))
		}
		summary.Failures[i].Replay = strings.Join(words, " ")
	}
	err = errors.Join(show(cmd, f.asJSON, summary, func(p *page) { f.summarize(p, summary, base, command) }), f.save(summary))
	switch {
	case err != nil:
		return classify(err)
	case slices.ContainsFunc(summary.Failures, func(failure campaign.Failure) bool { return failure.Promise > 0 }):
		return exitStatus(exitBrokenPromise)
	case summary.Failed > 0 || summary.Interrupted:
		return exitStatus(exitUnfinished)
	}
	return nil
}

// replayCommand returns the words of the run that all seeds have in common.
func replayCommand(cmd *cobra.Command, args []string, transport string) []string {
	words := []string{"spillway", "run", shellWord(networkSpec(args)), "--transport", transport}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"profile", "seeds", "seed", "transport", "faults", "json", "out", "scenario"}, flag.Name) {
			words = append(words, "--"+flag.Name+"="+shellWord(flag.Value.String()))
		}
	})
	return words
}

var plainWord = regexp.MustCompile(`^[\w@%+:,./-]+$`)

// shellWord quotes text so that a POSIX shell takes it as it is.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func (f *chaosFlags) scriptPath(seed uint64) string {
	return filepath.Join(f.out, fmt.Sprintf("seed-%d.yaml", seed))
}

func (f *chaosFlags) save(summary *campaign.Summary) (err error) {
	for _, failure := range summary.Failures {
		if f.out != "" {
			err = errors.Join(err, os.WriteFile(f.scriptPath(failure.Seed), []byte(failure.Script), 0o666))
		}
	}
	return err
}

func (f *chaosFlags) summarize(p *page, s *campaign.Summary, base emulation.Config, command []string) {
	p.line("%s: %s of profile %s, %d failed; %s", base.Network.Name, counted(s.Runs, "seed"), base.Chaos, s.Failed, counted(s.Moves, "move"))
	if s.Interrupted {
		p.line("Interrupted, with %s not run.", counted(f.seeds-s.Runs, "seed"))
	}
	const row = "  %-19s %9v %14v %16v"
	p.line("\n"+row, "Faults", "injected", "during grants", "messages harmed")
	for _, name := range slices.Sorted(maps.Keys(s.Faults)) {
		p.line(row, "  "+name, s.Faults[name], s.FaultsDuringGrants[name], s.MessagesHarmed[name])
	}
	p.line("")
	p.field("Loops", "%d transient, %d in breach of the promise", s.Loops.Transient, s.Loops.Violations)
	p.field("Black holes", "%d transient, %d in breach of the promise", s.BlackHoles.Transient, s.BlackHoles.Violations)
	if s.Reconverged != nil {
		p.field("Reconverged", "in %.3f s at the median, %.3f s at most", s.Reconverged.Median, s.Reconverged.Max)
	}
	if s.FinalPeak != nil {
		p.field("Final peak", "%s at the median, %s at most", utilization(s.FinalPeak.Median), utilization(s.FinalPeak.Max))
	}
	for _, failure := range s.Failures[:min(shownFailures, s.Failed)] {
		f.tell(p, failure, strings.Join(command, " "))
	}
	if more := s.Failed - shownFailures; more > 0 {
		p.line("\nAnd %d more; --json lists them all.", more)
	}
}

func (f *chaosFlags) tell(p *page, failure campaign.Failure, command string) {
	seed := fmt.Sprint(failure.Seed)
	p.line("\nSeed %s: %s\nReplay it:\n\n%s", seed, failure.What, failure.Replay)
	command += " --seed " + seed
	switch {
	case failure.Kept == failure.Drawn:
		p.line("\nIts faults:\n\n%s", strings.TrimSpace(failure.Script))
	case failure.Kept == 0:
		p.line("\nThat promise breaks with no fault at all:\n\n%s", command)
	case f.out != "":
		p.line("\n%d of its %d faults are enough to break that promise:\n\n%s\n%s --faults %s",
			failure.Kept, failure.Drawn, failure.Script, command, shellWord(f.scriptPath(failure.Seed)))
	default:
		p.line("\n%d of its %d faults are enough to break that promise:\n\n%s --faults /dev/stdin <<'EOF'\n%sEOF",
			failure.Kept, failure.Drawn, command, failure.Script)
	}
}
