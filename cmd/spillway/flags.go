package main

import (
	"cmp"
	"fmt"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/internal/transport/fleet"
	"github.com/spillway-te/spillway/topologies"
)

// emulationFlags are the settings of a run.
type emulationFlags struct {
	inputFlags
	config                 emulation.Config
	maxMoves, movesPerStep int
	lsps, weights          string
	access                 broker.Access
	agents                 string
}

func (f *emulationFlags) register(cmd *cobra.Command, transport string) {
	f.inputFlags.register(cmd)
	flags, c := cmd.Flags(), &f.config
	registerLoad(cmd, &c.Load)
	flags.StringVar(&f.weights, "weights", "", "start from the link weights in this CSV `file`, as \"solve\" saves them")
	flags.StringVar(&c.Algorithm, "algorithm", "descent", "reroute search: descent, rsne, rne, dylba or none")
	flags.StringVar(&c.Token, "token", "destination", "which moves may overlap: destination (one each), global (one in all), ring or slots (by turns) or none (unchecked)")
	flags.Var(&thresholdFlag{utilizationFlag{&c.Threshold}, &c.Adaptive}, "threshold", "a link is congested above this: 0.8, 80%, auto (70% of the peak) or adaptive (halfway from the mean to full)")
	flags.IntVar(&f.maxMoves, "max-moves", 0, "stop after this many reroutes (default: none for descent under a token; else 10 a router, from 100 to 3000)")
	flags.IntVar(&f.movesPerStep, "moves-per-step", 0, "limit the reroutes after each change of traffic; with rsne this is I-RSNE(K)")
	flags.BoolVar(&c.WarmStart, "warm-start", false, "lift that limit for the first step")
	flags.Float64Var(&c.RestartStretch, "restart-stretch", 0, "rsne and rne restart from shortest paths above this mean stretch; 1 is a full re-run at every step")
	flags.BoolVar(&c.NoDetours, "no-detours", false, "stop descent at its first local minimum")
	flags.Var(&shareFlag{utilizationFlag{&c.Sample}, false}, "sample", "look at only this share of the candidate moves in a round, such as 25%")
	flags.StringVar(&c.Flood, "flood", "tree", "how loads reach every router: tree, hop or broadcast")
	flags.Var(&shareFlag{utilizationFlag{&c.UpdateChange}, true}, "update-change", "flood loads when one has changed by this share, such as 5% (default: any change)")
	flags.Var(&durationFlag{&c.UpdatePeriod, true}, "update-period", "flood loads on this period instead, changed or not")
	flags.Var(&durationFlag{&c.HoldDown, false}, "hold-down", "how long changes gather before they are advertised (default: from 2ms, by the network's size)")
	flags.StringVar(&f.lsps, "lsps", "", "requests for LSPs: a CSV `file`, or a model such as poisson:count=1000,load=100,bandwidth=1-19,pairs=4")
	flags.StringVar(&c.Admission, "admission", "mha", "how a new LSP's path is chosen: mha, wsp or mira")
	flags.StringVar(&c.Transport, "transport", transport, "nats (real time, embedded server) or sim (virtual time, repeatable)")
	flags.Var(&durationFlag{&c.Timeout, true}, "timeout", "stop after this much real time, such as 30s, and keep the results so far (default: none)")
	flags.StringVar(&c.Faults, "faults", "", "inject the faults of this YAML `file`")
	flags.IntVar(&c.Processes, "processes", 0, "spread the routers over this many child processes")
}

// registerBroker adds the flags of a run that may use another broker, and other processes on it.
func (f *emulationFlags) registerBroker(cmd *cobra.Command) {
	flags, c := cmd.Flags(), &f.config
	flags.StringVar(&f.agents, "agents", "", "hand the routers to this `number` of \"spillway agent\" processes, or to all that there are")
	flags.IntVar(&c.Coordinators, "coordinators", 0, "hand the token to this many \"spillway coordinator\" processes")
	flags.StringVar(&c.Group, "group", fleet.DefaultGroup, "the group to enlist those processes from")
	registerAccess(flags, &f.access, "an embedded one")
}

func (f *emulationFlags) configureProcesses(cmd *cobra.Command, c *emulation.Config) (err error) {
	if f.agents == "all" {
		c.Agents = emulation.AllAgents
	} else if c.Agents, err = strconv.Atoi(cmp.Or(f.agents, "0")); err != nil || c.Agents < 0 {
		return fmt.Errorf("--agents is %q (give a number, or all)", f.agents)
	}
	access := broker.FromEnvironment(f.access)
	fromVariable := access.URL != "" && c.Transport == "nats" && cmd.Flags().Lookup("nats") != nil
	if f.access.URL != "" || fromVariable || c.Agents != 0 || c.Coordinators != 0 {
		c.Broker = &access
	}
	if c.Processes > 0 {
		c.Command = make([]string, 1)
		c.Command[0], err = os.Executable()
	}
	return err
}

// configure reads the input files, and returns the settings with them.
func (f *emulationFlags) configure(cmd *cobra.Command, args []string) (config emulation.Config, err error) {
	config = f.config
	config.Seed = f.seed
	if cmd.Flags().Changed("max-moves") {
		config.MaxMoves = &f.maxMoves
	}
	if err := f.configureProcesses(cmd, &config); err != nil {
		return config, err
	}
	if cmd.Flags().Changed("moves-per-step") {
		config.MovesPerStep = &f.movesPerStep
	}
	if config.Faults != "" && config.FaultScript == "" {
		// Read here and once: it may be a pipe, and it is part of a study's identity.
		file, err := textfile.Read(config.Faults)
		if err != nil {
			return config, err
		}
		config.FaultScript = file.Content
	}
	if config.Network, config.Traffic, err = f.load(args); err == nil && f.weights != "" {
		config.Weights, err = topologies.LoadWeights(f.weights, config.Network)
	}
	if err != nil || f.lsps == "" {
		return config, err
	}
	if f.traffic == "" {
		config.Traffic = nil
	}
	config.LSPs, err = topologies.LoadLSPs(f.lsps, config.Network, f.seed)
	return config, err
}

// reseed returns a configuration for another seed. Only what is drawn at random is loaded again.
func (f *emulationFlags) reseed(spec string, config emulation.Config, seed uint64) (_ emulation.Config, err error) {
	if config.Seed = seed; topologies.IsModel(spec) {
		config.Network, err = topologies.LoadNetwork(spec, seed)
	}
	if err == nil && topologies.IsModel(f.traffic) {
		config.Traffic, err = f.loadTraffic(config.Network, seed)
	}
	if err == nil && topologies.IsModel(f.lsps) {
		config.LSPs, err = topologies.LoadLSPs(f.lsps, config.Network, seed)
	}
	return config, err
}
