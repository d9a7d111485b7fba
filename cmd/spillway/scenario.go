package main

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/internal/experiment/study"
	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/topologies"
)

func registerScenario(cmd *cobra.Command) *string {
	return cmd.Flags().String("scenario", "", "take settings from this YAML `file`; flags given here win")
}

// withScenario lets a command that runs one network take its flags from a file.
func withScenario(cmd *cobra.Command, f *emulationFlags) *cobra.Command {
	path, run := registerScenario(cmd), cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *path == "" {
			return run(cmd, args)
		}
		s, err := readScenario(cmd, *path)
		if err != nil {
			return err
		}
		if len(args) == 0 {
			for _, network := range s.Networks {
				args = append(args, network.Value)
			}
		}
		if len(args) > 1 || len(s.Axes) > 0 || len(s.Cases) > 0 {
			return errors.New(*path + `: several networks, "vary" and "cases" make a study (use "spillway study --scenario")`)
		}
		if err := setFlags(cmd, s.Fixed); err != nil {
			return err
		}
		if s.FaultScript != "" {
			f.config.Faults, f.config.FaultScript = s.Path, s.FaultScript
		}
		if err := run(cmd, args); err != nil {
			return study.Blame(err, slices.Concat(s.Networks, s.Fixed))
		}
		return nil
	}
	return cmd
}

// faultsFlag names the flag that gave a run its fault script.
func faultsFlag(cmd *cobra.Command) string {
	if cmd.Flags().Changed("faults") {
		return "--faults"
	}
	return "--scenario"
}

// readScenario returns what a file adds to the command line, with its paths made usable from here.
func readScenario(cmd *cobra.Command, path string) (*study.Scenario, error) {
	s, err := study.ReadScenario(path)
	if err != nil {
		return nil, err
	}
	// One file serves several commands, though not all have every flag.
	for _, name := range []string{"seeds", "jobs", "fail"} {
		if cmd.Flags().Lookup(name) == nil && slices.ContainsFunc(s.Fixed, func(s study.Setting) bool { return s.Flag == name }) {
			s.Drop(name)
			s.Notes = append(s.Notes, path+": "+name+" does not apply to "+cmd.CommandPath())
		}
	}
	err = s.Each(func(setting *study.Setting) error {
		if setting.Flag == "profile" {
			setting.Flag = "chaos"
		}
		flag := cmd.Flags().Lookup(setting.Flag)
		switch {
		case isAccessFlag(setting.Flag):
			return setting.Errorf("a scenario is for sharing, so it names no broker and no credentials (give --%s on the command line, or use the environment)", setting.Flag)
		case setting.Flag == "search":
			return setting.Errorf("a scenario is for sharing, so it starts no program (give --search on the command line)")
		case slices.Contains([]string{"force", "scenario", "help"}, setting.Flag):
			return setting.Errorf("--%s is for the command line only", setting.Flag)
		case setting.Flag == "network":
		case flag == nil:
			if guess, near := spelling.Likeliest(setting.Flag, append(flagNames(cmd), "network")); near {
				return setting.Errorf("unknown setting %q (did you mean %q?)", setting.Flag, guess)
			}
			return setting.Errorf("unknown setting %q (settings have the names of the flags in \"%s --help\")", setting.Flag, cmd.CommandPath())
		}
		if dir := filepath.Dir(path); dir != "." && !filepath.IsAbs(setting.Value) && isPath(flag, *setting, dir) {
			setting.Value = filepath.Join(dir, setting.Value)
		}
		return nil
	})
	for _, setting := range givenFlags(cmd) {
		if s.Drop(setting.Flag); setting.Flag == "profile" {
			s.Drop("chaos")
		}
	}
	if cmd.Flags().Changed("faults") {
		s.FaultScript = ""
	}
	printNotes(cmd, s.Notes)
	return s, err
}

// isAccessFlag covers the broker's address too: it may hold a password, and decides who is sent one.
func isAccessFlag(name string) bool { return name == "nats" || strings.HasPrefix(name, "nats-") }

// isPath reports whether a value names a file, as seen from a directory. The flag is nil for a network.
func isPath(flag *pflag.Flag, s study.Setting, dir string) bool {
	if flag == nil {
		info, err := os.Stat(filepath.Join(dir, s.Value))
		return err == nil && !info.IsDir() || !topologies.IsModel(s.Value) && strings.ContainsAny(s.Value, `./\`+study.Wildcards)
	}
	isModel := (s.Flag == "traffic" || s.Flag == "lsps") && topologies.IsModel(s.Value) || s.Flag == "fail" && eachOf[s.Value] != nil || s.Flag == "links" && s.Value == "none"
	kind, _ := pflag.UnquoteUsage(flag)
	return (kind == "file" || kind == "directory") && !isModel && s.Value != study.Unset
}

func givenFlags(cmd *cobra.Command) (given []study.Setting) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		given = append(given, study.Setting{Flag: flag.Name, Value: flag.Value.String()})
	})
	return given
}

func setFlags(cmd *cobra.Command, settings []study.Setting) error {
	for _, s := range settings {
		if s.Value == study.Unset {
			continue
		}
		if err := cmd.Flags().Set(s.Flag, s.Value); err != nil {
			return s.Errorf("%w", plainly(err))
		}
	}
	return nil
}
