package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/experiment/failures"
	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies"
)

// eachOf holds the words that --fail takes in place of a file.
var eachOf = map[string]func(*topologies.Network) []failures.Failure{"links": failures.EachLink, "routers": failures.EachRouter}

type failuresFlags struct {
	emulationFlags
	fail, out string
	force     bool
}

func failuresCommand() *cobra.Command {
	var flags failuresFlags
	cmd := &cobra.Command{
		Use:   "failures [NETWORK]",
		Short: "Fail each link, router or group in turn, and list the worst",
		Long: `Fail each link of the balanced network in turn, on all cores, and tell what is cut off,
what overloads, and what rebalancing wins back. Each case comes with a command that replays it.

` + failures.Bundling + `
A file for --fail lists the links and routers that share a risk:

  groups:
    - {name: west duct, links: [[Denver, Seattle], [Denver, Sunnyvale]]}
    - {name: Texas power, routers: [Houston]}`,
		Example: `  spillway failures abilene --load 0.7 --out runs/abilene-failures
  spillway failures Geant2012.graph --fail routers --paths 4 --json`,
		Args: oneNetwork,
		RunE: flags.run,
	}
	cmd.Flags().StringVar(&flags.fail, "fail", "links", "what fails in turn: links, routers, or the groups in this YAML `file`")
	flags.register(cmd, "sim")
	cmd.Flags().StringVar(&flags.out, "out", "", "save failures.csv and report.html in this `directory`")
	cmd.Flags().BoolVar(&flags.force, "force", false, "let --out overwrite an earlier sweep")
	// These stay, so that they are refused with a reason.
	cmd.Flags().Lookup("faults").Hidden, cmd.Flags().Lookup("lsps").Hidden = true, true
	return withScenario(cmd, &flags.emulationFlags)
}

func (f *failuresFlags) run(cmd *cobra.Command, args []string) error {
	config, err := f.configure(cmd, args)
	if err != nil {
		return err
	}
	paceCollector(len(config.Network.Routers))
	status := newStatusLine(cmd.ErrOrStderr())
	config.Note = status.note
	sweep, err := f.prepare(config, replayCommand(cmd, args, config.Transport, "fail", "timeout"), status)
	if err != nil {
		status.close()
		return err
	}
	status.show("balancing the intact network")
	summary, runErr := sweep.Run(cmd.Context())
	if status.close(); runErr != nil && len(summary.Cases) == 0 {
		return classify(runErr)
	}
	var saveErr error
	saving := f.out != "" && len(summary.Cases) > 0
	if saving {
		saveErr = summary.Save(f.out, f.force)
	}
	err = show(cmd, f.asJSON, summary, func(p *page) { f.summarize(p, summary, saving && saveErr == nil) })
	return cmp.Or(classify(errors.Join(runErr, saveErr)), err, statusOfSweep(summary))
}

// prepare checks everything before it touches the output directory.
func (f *failuresFlags) prepare(config emulation.Config, command []string, status *statusLine) (*failures.Sweep, error) {
	list, err := f.list(config.Network, status)
	if err != nil {
		return nil, err
	}
	each, err := config.Memory()
	if err != nil {
		return nil, err
	}
	// In real time, cases that shared the cores would lengthen one another's outages.
	jobs, note := 1, ""
	if config.Transport == "sim" {
		jobs, note = memory.AtOnce(min(runtime.GOMAXPROCS(0), max(len(list), 1)), memory.Bytes(each))
	}
	if note != "" {
		status.note(note)
	}
	sweep, err := failures.New(failures.Plan{
		Config: config, Failures: list, Jobs: jobs,
		Replay: func(script string) string { return strings.Join(command, " ") + " --faults " + shellWord(script) },
		Progress: func(done int) {
			status.set(func() string { return fmt.Sprintf("%s %d/%d failures", bar(done, len(list)), done, len(list)) })
		},
	})
	if err == nil && f.out != "" {
		err = failures.Claim(f.out, f.force)
	}
	return sweep, err
}

func (f *failuresFlags) list(network *topologies.Network, status *statusLine) ([]failures.Failure, error) {
	if each := eachOf[f.fail]; each != nil {
		return each(network), nil
	}
	if _, err := os.Stat(f.fail); errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("--fail is %q, and there is no such file (give links, routers, or a YAML file of groups)", f.fail)
	}
	file, err := textfile.Read(f.fail)
	if err != nil {
		return nil, err
	}
	for _, note := range file.Notes {
		status.note(f.fail + ": " + note)
	}
	return failures.ParseGroups(f.fail, file.Content, network)
}

func statusOfSweep(s *failures.Summary) error {
	switch {
	case slices.ContainsFunc(s.Cases, func(c failures.Case) bool { return len(c.Violations) > 0 }):
		return exitStatus(exitBrokenPromise)
	case s.NotRun > 0 || len(s.Doing(failures.Unsound)) > 0:
		return exitStatus(exitUnfinished)
	}
	return nil
}
