package main

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/experiment/campaign"
	"github.com/spillway-te/spillway/internal/run/chaos"
)

// replayCommand returns the words of the run that all of a command's runs have in common, without the command's own flags.
func replayCommand(cmd *cobra.Command, args []string, transport string, own ...string) []string {
	network := networkSpec(args)
	if strings.HasPrefix(network, "-") {
		network = "./" + network
	}
	words := []string{"spillway", "run", shellWord(network), "--transport", transport}
	own = append(own, "transport", "faults", "json", "out", "force", "scenario")
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains(own, flag.Name) {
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
	p.field("Loops", "%d transient, %d closed by reroutes, %d never ended, %d in breach of the promise", s.Loops.Transient, s.Loops.ByReroute, s.Loops.Open, s.Loops.Violations)
	p.field("Black holes", "%d transient, %d never ended, %d in breach of the promise", s.BlackHoles.Transient, s.BlackHoles.Open, s.BlackHoles.Violations)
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
	if command += " --seed " + seed; chaos.DrawsSettings(f.config.Chaos) {
		command += " --chaos " + chaos.SettingsAlone
	}
	switch {
	case failure.Promise == 0:
	case failure.Kept == failure.Drawn:
		p.line("\nIts faults:\n\n%s", strings.TrimSpace(failure.Script))
	case failure.Kept == 0:
		p.line("\nThat promise breaks with no fault at all:\n\n%s", command)
	case f.out != "":
		p.line("\n%d of its %d faults are enough to break that promise:\n\n%s\n%s --faults %s",
			failure.Kept, failure.Drawn, failure.Script, command, shellWord(filepath.Join(f.out, scriptName(failure.Seed))))
	default:
		p.line("\n%d of its %d faults are enough to break that promise:\n\n%s --faults /dev/stdin <<'EOF'\n%sEOF",
			failure.Kept, failure.Drawn, command, failure.Script)
	}
}
