package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/broker"
	"github.com/spillway-te/spillway/internal/fleet"
)

// emulationFlags are the settings of a run.
type emulationFlags struct {
	inputFlags
	config   emulation.Config
	maxMoves int
	access   broker.Access
	agents   string
}

func (f *emulationFlags) register(cmd *cobra.Command, transport string) {
	f.inputFlags.register(cmd)
	flags, c := cmd.Flags(), &f.config
	flags.Var(&utilizationFlag{value: &c.Load}, "load", "scale the traffic so that shortest paths peak at this utilization")
	flags.StringVar(&c.Algorithm, "algorithm", "descent", "reroute search: descent, rsne, rne or none")
	flags.StringVar(&c.Token, "token", "destination", "which moves may overlap: destination (one each), global (one in all) or none (unchecked)")
	flags.Var(&utilizationFlag{value: &c.Threshold, unset: "auto"}, "threshold", "a link is congested above this: 0.8, 80%, or auto for 70% of the peak")
	flags.IntVar(&f.maxMoves, "max-moves", 0, "stop after this many reroutes (default: no limit for descent; else 10 a router, from 100 to 3000)")
	flags.StringVar(&c.Transport, "transport", transport, "nats (real time, embedded server) or sim (virtual time, repeatable)")
	flags.DurationVar(&c.Timeout, "timeout", 0, "stop after this much real time, such as 30s, and keep the results so far (default: none)")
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
	config.Network, config.Traffic, err = f.load(args)
	return config, err
}

// utilizationFlag is a number above zero, or a percentage.
type utilizationFlag struct {
	value *float64
	// unset is the word, if any, for leaving the value at zero.
	unset string
}

func (u *utilizationFlag) Type() string { return "utilization" }

func (u *utilizationFlag) String() string {
	if *u.value == 0 {
		return u.unset
	}
	return fmt.Sprint(*u.value)
}

func (u *utilizationFlag) Set(text string) error {
	if u.unset != "" && strings.EqualFold(text, u.unset) {
		*u.value = 0
		return nil
	}
	digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if percent {
		value /= 100
	}
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || value <= 0 {
		return errors.New("expected a utilization above 0, such as 0.8 or 80%")
	}
	*u.value = value
	return nil
}
