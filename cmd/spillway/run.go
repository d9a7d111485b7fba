package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
)

func runCommand() *cobra.Command {
	var flags emulationFlags
	var watch bool
	cmd := &cobra.Command{
		Use:   "run [NETWORK]",
		Short: "Emulate a network until no reroute helps",
		Long: `Start one agent per router, let them balance the traffic, and audit the run.

NETWORK is a file, a built-in (nsfnet, the default, or abilene) or a generator such as
waxman:100. With no traffic given, some is generated that congests the network.`,
		Example: `  spillway run
  spillway run abilene --watch
  spillway run abilene --traffic gravity --load 1.5 --out runs/abilene
  spillway run Geant2012.graph --algorithm rsne --token global --transport sim --json`,
		Args: oneNetwork,
		RunE: func(cmd *cobra.Command, args []string) error {
			config, err := flags.configure(cmd, args)
			if err != nil {
				return err
			}
			return run(cmd, config, flags.asJSON, watch)
		},
	}
	flags.register(cmd, "nats")
	c := &flags.config
	cmd.Flags().StringVar(&c.Chaos, "chaos", "", "inject faults drawn from the seed, by `profile`: reroute, topology, all, mixed (other settings too) or settings (those alone)")
	cmd.Flags().StringVar(&c.Out, "out", "", "store the run in this `directory`")
	cmd.Flags().BoolVar(&c.Force, "force", false, "let --out overwrite an earlier run")
	cmd.Flags().BoolVar(&watch, "watch", false, "serve a live page on loopback, and stay up for the faults that it sends")
	flags.registerBroker(cmd)
	return withScenario(cmd, &flags)
}

func run(cmd *cobra.Command, config emulation.Config, asJSON, watch bool) error {
	paceCollector(len(config.Network.Routers))
	status := newStatusLine(cmd.ErrOrStderr())
	config.Note = status.note
	if config.Broker != nil && !cmd.Flags().Changed("nats") {
		status.note("using the broker at " + config.Broker.String())
	}
	if watch {
		config.Watch = func(url string) { status.note("watch at " + url + " (Ctrl-C finishes the run)") }
	}
	if status.live {
		status.show("finding neighbours and flooding link state")
		config.Progress = func(p emulation.Progress) {
			status.set(func() string {
				return fmt.Sprintf("peak %s after %s, at %s", utilization(p.Peak), counted(p.Moves, "move"), p.Elapsed.Round(time.Millisecond))
			})
		}
	}
	result, runErr := emulation.Run(cmd.Context(), config)
	status.close()
	if result.Outcome == "" {
		return classify(runErr)
	}
	stored := config.Out
	if runErr != nil {
		stored = ""
	}
	err := show(cmd, asJSON, result, func(p *page) { summarize(p, result, stored) })
	return cmp.Or(classify(runErr), err, statusOf(result))
}

// paceCollector trades memory for time where the live heap is small, and the other way where it is gigabytes, unless the user has chosen.
func paceCollector(routers int) {
	switch {
	case os.Getenv("GOGC") != "":
	case routers > 2000:
		debug.SetGCPercent(50)
	case routers <= 800:
		debug.SetGCPercent(300)
	}
}

func statusOf(result emulation.Result) error {
	switch {
	case len(result.Violations) > 0:
		return exitStatus(exitBrokenPromise)
	case result.Outcome == emulation.Timeout || result.Outcome == emulation.Interrupted || result.Gap != "":
		return exitStatus(exitUnfinished)
	}
	return nil
}
