package main

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagGroups are the headings of every command's help, with their flags in order. A flag that is in none comes last, under otherFlags.
var flagGroups = []struct{ heading, flags string }{
	{"What to do", "method methods budget generations w1 w2 vary profile fail seeds to"},
	{"Traffic", "traffic load symmetric lsps admission step-every"},
	{"The search for reroutes", "algorithm search search-timeout paths token threshold weights max-moves no-detours sample moves-per-step warm-start restart-stretch"},
	{"Faults", "faults chaos detect convergence"},
	{"Flooding, delays and timers", "flood update-change update-period hold-down delay coordinator-at hello dead"},
	{"Running", "transport seed timeout jobs scenario"},
	{"Output", "out force json watch figures"},
	{"Reading files", "unit traffic-unit duplex encoding columns traffic-layout links area"},
	{"Processes", "processes agents coordinators group name"},
	{"Serving", "listen store cluster routes tls-cert tls-key"},
	{"Broker and credentials", "nats wait nats-token nats-token-file nats-user nats-password nats-creds nats-nkey nats-ca nats-cert nats-key"},
	{"Logs and metrics", "log-level log-format metrics"},
}

const otherFlags = "Other flags"

// printHelp fits a command's help to the terminal's width, so its texts may be written at any.
func printHelp(cmd *cobra.Command, _ []string) {
	var p page
	if cmd.Long == "" {
		p.paragraph("", cmd.Short+".")
	}
	describe(&p, cmd.Long)
	if p.line("\nUsage:"); cmd.HasAvailableSubCommands() {
		p.line("  %s COMMAND [flags]", cmd.CommandPath())
	} else {
		p.line("  %s", cmd.UseLine())
	}
	if cmd.HasExample() {
		p.line("\nExamples:")
		for line := range strings.SplitSeq(cmd.Example, "\n") {
			p.line("%s", foldExample(line))
		}
	}
	if cmd.HasAvailableSubCommands() {
		p.line("\nCommands, each with its own --help:")
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				p.hanging("  "+sub.Name(), 15, sub.Short)
			}
		}
	}
	describeFlags(&p, cmd)
	_, _ = io.WriteString(cmd.OutOrStdout(), p.String())
}

// foldExample breaks a long command before a flag, so that each flag stays with its value.
func foldExample(line string) string {
	if cells(line) <= columns {
		return line
	}
	const continued = " \\\n      "
	return strings.Join(fill(strings.Split(strings.ReplaceAll(line, " --", "\n--"), "\n"), columns-len(continued)), continued)
}

// describe fills each paragraph anew. An indented line is a sample, or a row of two columns, and keeps its shape.
func describe(p *page, text string) {
	var prose string
	for line := range strings.Lines(text) {
		if line = strings.TrimRight(line, "\n"); line != "" && line == strings.TrimLeft(line, " \t") {
			prose += " " + line
			continue
		}
		p.paragraph("", prose)
		prose = ""
		if gap := strings.LastIndex(line, "  "); cells(line) > columns && gap >= 0 && gap < columns/2 {
			p.hanging(line[:gap], gap+2, line[gap:])
		} else {
			p.line("%s", line)
		}
	}
	p.paragraph("", prose)
}

func describeFlags(p *page, cmd *cobra.Command) {
	left := map[string]bool{}
	for _, name := range flagNames(cmd) {
		left[name] = true
	}
	section := func(heading string, names []string) {
		names = slices.DeleteFunc(names, func(name string) bool { return !left[name] })
		if len(names) > 0 {
			p.line("\n%s:", heading)
		}
		for _, name := range names {
			delete(left, name)
			// The library words a flag's type and its default only as part of a set.
			var alone pflag.FlagSet
			alone.AddFlag(cmd.Flag(name))
			term, usage, _ := strings.Cut(strings.TrimSpace(alone.FlagUsages()), "  ")
			p.hanging("  "+term, 29, usage)
		}
	}
	for _, group := range flagGroups {
		section(group.heading, strings.Fields(group.flags))
	}
	section(otherFlags, slices.Sorted(maps.Keys(left)))
}

// flagNames leaves out the hidden flags.
func flagNames(cmd *cobra.Command) (names []string) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			names = append(names, flag.Name)
		}
	})
	return names
}

// hanging adds a term, and beside it a text that begins in the given column.
func (p *page) hanging(term string, column int, text string) {
	if cells(term)+2 > column {
		p.line("%s", term)
		term = ""
	}
	for _, line := range wrap(text, columns-column) {
		p.line("%s%s%s", term, strings.Repeat(" ", column-cells(term)), line)
		term = ""
	}
}
