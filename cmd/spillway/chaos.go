package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/experiment/campaign"
	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/internal/files/outdir"
	"github.com/spillway-te/spillway/internal/run/chaos"
)

// shownFailures is how many failures are shrunk, and told in full if the screen has room.
const shownFailures = 3

type chaosFlags struct {
	emulationFlags
	seeds int
	out   string
	force bool
	// earlier are the scripts that the directory held when the campaign began.
	earlier []string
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
  mixed      does all that, and draws the settings that you leave open: token, flooding, search, LSPs and so on

A failure is told in words, shrunk to a short fault script, and given a command that replays it.`,
		Example: `  spillway chaos nsfnet --seeds 1000
  spillway chaos Geant2012.graph --profile reroute --token none --seeds 20`,
		Args: oneNetwork,
		RunE: flags.run,
	}
	cmd.Flags().StringVar(&flags.config.Chaos, "profile", "all", "what to draw: reroute, topology, all, mixed or settings")
	cmd.Flags().IntVar(&flags.seeds, "seeds", 100, "how many seeds to run, counting up from --seed")
	flags.register(cmd, "sim")
	cmd.Flags().StringVar(&flags.out, "out", "", "save each failure's fault script in this `directory`")
	cmd.Flags().BoolVar(&flags.force, "force", false, "let --out replace the scripts of an earlier campaign")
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
		return errors.New("--profile is empty (use one of: reroute, topology, all, mixed, settings)")
	}
	base, err := f.configure(cmd, args)
	var each int64
	if err == nil {
		each, err = base.Memory()
	}
	if err == nil && f.out != "" {
		f.earlier = savedScripts(f.out)
		err = outdir.Claim(f.out, f.force, f.earlier...)
	}
	if err != nil {
		return err
	}
	status := newStatusLine(cmd.ErrOrStderr())
	jobs, note := memory.AtOnce(min(runtime.GOMAXPROCS(0), f.seeds), memory.Bytes(each))
	if note != "" {
		status.note(note)
	}
	// Only the first seed's own run gives notes: those that shrink it would repeat them, and tell of runs that nobody asked for.
	var noted atomic.Bool
	summary, err := campaign.Run(cmd.Context(), campaign.Plan{
		FirstSeed: f.seed, Seeds: f.seeds, Jobs: jobs, Shrink: shownFailures,
		Configure: func(seed uint64) (config emulation.Config, err error) {
			if config, err = f.reseed(networkSpec(args), base, seed); seed == f.seed && !noted.Swap(true) {
				config.Note = func(note string) {
					if !strings.HasPrefix(note, chaos.DrawnNote) {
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
	summary.Network, summary.Profile = base.Network.Name, base.Chaos
	command := replayCommand(cmd, args, base.Transport, "profile", "seeds", "seed")
	for i, failure := range summary.Failures {
		words := slices.Concat(command, []string{"--seed", fmt.Sprint(failure.Seed), "--chaos", base.Chaos})
		if base.Faults != "" {
			words = append(words, faultsFlag(cmd), shellWord(base.Faults))
		}
		if slices.Contains(words, "--scenario") && f.out != "" {
			// The file's directory is the campaign's.
			words = append(words, "--out=")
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

func scriptName(seed uint64) string { return fmt.Sprintf("seed-%d.yaml", seed) }

var scriptPattern = regexp.MustCompile(`^seed-\d+\.yaml$`)

func savedScripts(dir string) []string {
	// A directory that cannot be read fails when it is written to.
	names, _ := fs.Glob(os.DirFS(dir), "seed-*")
	return slices.DeleteFunc(names, func(name string) bool { return !scriptPattern.MatchString(name) })
}

func (f *chaosFlags) save(summary *campaign.Summary) error {
	if f.out == "" {
		return nil
	}
	scripts := map[string][]byte{}
	for _, failure := range summary.Failures {
		scripts[scriptName(failure.Seed)] = []byte(failure.Script)
	}
	if summary.Interrupted {
		f.earlier = nil
	}
	return outdir.Write(f.out, f.force, scripts, f.earlier...)
}
