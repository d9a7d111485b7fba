package main

import (
	"cmp"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/run/setting"
	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/internal/transport/fleet"
	"github.com/spillway-te/spillway/topologies"
)

// emulationFlags are the settings of a run.
type emulationFlags struct {
	inputFlags
	config        emulation.Config
	lsps, weights string
	access        broker.Access
	agents        string
	coordinators  string
}

func (f *emulationFlags) register(cmd *cobra.Command, transport string) {
	f.inputFlags.register(cmd)
	flags := cmd.Flags()
	registerWeights(cmd, &f.weights)
	flags.StringVar(&f.lsps, "lsps", "", "requests for LSPs: a CSV `file`, or a model such as poisson:count=1000,load=100,bandwidth=1-19,pairs=4")
	f.config.Transport = transport
	setting.Register(flags, &f.config)
}

// registerBroker adds the flags of a run that may use another broker, and other processes on it.
func (f *emulationFlags) registerBroker(cmd *cobra.Command) {
	flags, c := cmd.Flags(), &f.config
	flags.StringVar(&f.agents, "agents", "", "hand the routers to this `number` of \"spillway agent\" processes, or to all that there are")
	flags.StringVar(&f.coordinators, "coordinators", "0", "hand the token to this `number` of \"spillway coordinator\" processes; auto is 2, or none under --token path")
	flags.StringVar(&c.Group, "group", fleet.DefaultGroup, "the group to enlist those processes from")
	registerAccess(flags, &f.access, "an embedded one")
}

func (f *emulationFlags) configureProcesses(cmd *cobra.Command, c *emulation.Config) (err error) {
	if f.agents == "all" {
		c.Agents = emulation.AllAgents
	} else if c.Agents, err = strconv.Atoi(cmp.Or(f.agents, "0")); err != nil || c.Agents < 0 {
		return fmt.Errorf("--agents is %q (give a number, or all)", f.agents)
	}
	if f.coordinators == "auto" {
		c.Coordinators = machine.Token(c.Token).Coordinators()
	} else if c.Coordinators, err = strconv.Atoi(cmp.Or(f.coordinators, "0")); err != nil {
		return fmt.Errorf("--coordinators is %q (give a number, or auto)", f.coordinators)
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
	if err := f.configureProcesses(cmd, &config); err != nil {
		return config, err
	}
	if strings.HasPrefix(config.Faults, chaos.InlinePrefix) {
		config.FaultScript = config.Faults
	}
	if config.Faults != "" && config.FaultScript == "" {
		// Read here and once: it may be a pipe, and it is part of a study's identity.
		file, err := textfile.Read(config.Faults)
		if err != nil {
			return config, err
		}
		config.FaultScript = file.Content
	}
	check := func(network *topologies.Network, traffic *topologies.Traffic) error {
		least := config
		least.Network, least.Traffic = network, traffic
		_, err := least.Memory()
		return err
	}
	if config.Network, config.Traffic, err = f.load(args, check); err == nil && f.weights != "" {
		config.Weights, err = f.reading.LoadWeights(f.weights, config.Network)
	}
	if err != nil || f.lsps == "" {
		return config, err
	}
	if f.traffic == "" {
		config.Traffic = nil
	}
	config.LSPs, err = f.reading.LoadLSPs(f.lsps, config.Network, f.seed)
	return config, err
}

// reseed returns a configuration for another seed. Only what is drawn at random is loaded again.
func (f *emulationFlags) reseed(spec string, config emulation.Config, seed uint64) (_ emulation.Config, err error) {
	if config.Seed = seed; topologies.IsModel(spec) {
		config.Network, err = f.reading.LoadNetwork(spec, seed)
	}
	if err == nil && topologies.IsModel(f.traffic) {
		config.Traffic, err = f.loadTraffic(config.Network, seed)
	}
	if err == nil && topologies.IsModel(f.lsps) {
		config.LSPs, err = f.reading.LoadLSPs(f.lsps, config.Network, seed)
	}
	return config, err
}
