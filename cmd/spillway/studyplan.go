package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/experiment/study"
	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/internal/run/chaos"
)

// registerStudied adds the flags of run that a study passes on to its runs.
func registerStudied(cmd *cobra.Command, f *emulationFlags) {
	f.register(cmd, "sim")
	cmd.Flags().StringVar(&f.config.Chaos, "chaos", "", "inject faults drawn from the seed, by `profile`: reroute, topology, all, mixed (other settings too) or settings (those alone)")
	f.registerBroker(cmd)
}

// freshRun returns the flags of one run, all unset.
func freshRun() (*cobra.Command, *emulationFlags) {
	cmd, f := &cobra.Command{}, &emulationFlags{}
	registerStudied(cmd, f)
	return cmd, f
}

// isStudied reports whether a flag is a setting of the runs, to be stored and perhaps varied.
func isStudied(name string) bool {
	cmd, _ := freshRun()
	return cmd.Flags().Lookup(name) != nil && !isAccessFlag(name) && !slices.Contains([]string{"json", "seed", "wait"}, name)
}

// plan merges the command line into the scenario, if there is one.
func (f *studyFlags) plan(cmd *cobra.Command, args []string) (plan study.Plan, err error) {
	s := &study.Scenario{}
	if *f.scenario != "" {
		if s, err = readScenario(cmd, *f.scenario); err != nil {
			return plan, err
		}
	}
	if len(args) > 0 {
		s.Networks = nil
	} else if s.Networks == nil {
		args = []string{defaultNetwork}
	}
	for _, arg := range args {
		networks, err := study.Expand(study.Setting{Flag: "network", Value: arg}, ".")
		if err != nil {
			return plan, err
		}
		s.Networks = append(s.Networks, networks...)
	}
	if err := f.addAxes(cmd, &s.Design); err != nil {
		return plan, err
	}
	if err := s.MatchFiles(namesFile); err != nil {
		return plan, err
	}
	// What the file says of the study as a whole, such as its seeds, goes to this command's own flags.
	isOwn := func(s study.Setting) bool { return !isStudied(s.Flag) }
	if err := setFlags(cmd, slices.DeleteFunc(slices.Clone(s.Fixed), func(s study.Setting) bool { return !isOwn(s) })); err != nil {
		return plan, err
	}
	s.Fixed = slices.DeleteFunc(append(s.Fixed, givenFlags(cmd)...), isOwn)
	if s.Seeds, err = f.takeSeeds(&s.Design); err != nil {
		return plan, err
	}
	plan = study.Plan{Design: s.Design, Faults: s.FaultScript, Defaults: map[string]string{}, Configure: func(c study.Combination, seed uint64) (emulation.Config, error) {
		return f.configureRun(s, c, seed)
	}}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if isStudied(flag.Name) {
			plan.Defaults[flag.Name] = flag.DefValue
		}
	})
	return plan, s.Each(checkSetting)
}

func namesFile(s study.Setting) bool {
	cmd, _ := freshRun()
	flag := cmd.Flags().Lookup(s.Flag)
	return s.Flag == "network" || flag != nil && isPath(flag, s, "") && !strings.HasPrefix(s.Value, chaos.InlinePrefix)
}

func (f *studyFlags) addAxes(cmd *cobra.Command, d *study.Design) error {
	axes, err := study.ParseAxes(f.vary)
	for _, axis := range axes {
		switch name := axis.Flag(); {
		case name == "network":
			return errors.New("networks are not varied with --vary (name them all as arguments)")
		case cmd.Flags().Changed(name):
			return fmt.Errorf("--%s is both given and varied (keep one)", name)
		}
		d.Drop(axis.Flag())
		d.Axes = append(d.Axes, axis)
	}
	return err
}

// takeSeeds takes a varied seed out of the axes, since means are over seeds and not for each.
func (f *studyFlags) takeSeeds(d *study.Design) (seeds []uint64, err error) {
	i := slices.IndexFunc(d.Axes, func(a study.Axis) bool { return a.Flag() == "seed" })
	if i < 0 {
		return study.CountSeeds(f.seed, f.seeds)
	}
	for _, s := range d.Axes[i] {
		seed, err := strconv.ParseUint(s.Value, 10, 64)
		switch {
		case f.seeds != 1:
			return nil, s.Errorf("seed is varied, so --seeds does not apply (keep one)")
		case err != nil || slices.Contains(seeds, seed):
			return nil, s.Errorf("seed %q is not a whole number, or is given twice", s.Value)
		}
		seeds = append(seeds, seed)
	}
	d.Drop("seed")
	return seeds, nil
}

func checkSetting(s *study.Setting) error {
	cmd, _ := freshRun()
	if info, err := os.Stat(s.Value); err == nil && !info.IsDir() && !info.Mode().IsRegular() && isPath(cmd.Flags().Lookup(s.Flag), *s, "") {
		return s.Errorf("%s is not a regular file, and a study reads its input once for each run (save it to a file)", s.Value)
	}
	switch {
	case s.Flag == "network":
		return nil
	case !isStudied(s.Flag):
		return s.Errorf("%q cannot be varied (%s)", s.Flag, variableLike(s.Flag))
	}
	return setFlags(cmd, []study.Setting{*s})
}

// variableLike suggests what to vary in place of a name that cannot be.
func variableLike(typed string) string {
	cmd, _ := freshRun()
	names := []string{"seed"}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if isStudied(flag.Name) {
			names = append(names, flag.Name)
		}
	})
	// The name of a real flag, such as json, is no slip of the hand.
	if name, ok := spelling.Likeliest(typed, names); ok && cmd.Flags().Lookup(typed) == nil {
		return fmt.Sprintf("did you mean %q?", name)
	}
	return `vary a setting of the emulation, by its name in "spillway run --help"`
}

func (f *studyFlags) configureRun(s *study.Scenario, c study.Combination, seed uint64) (emulation.Config, error) {
	cmd, run := freshRun()
	if err := setFlags(cmd, c.Settings); err != nil {
		return emulation.Config{}, err
	}
	run.seed, run.access = seed, f.access
	config, err := run.configure(cmd, []string{c.Network.Value})
	if config.Faults == "" && s.FaultScript != "" {
		config.Faults, config.FaultScript = s.Path, s.FaultScript
	}
	return config, err
}
