package main

import (
	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/run/setting"
	"github.com/spillway-te/spillway/internal/solver"
)

// flagChoices returns, by flag, the words that its help lists.
func flagChoices() map[string][]string {
	choicesOf := map[string][]string{
		"delay": setting.DelayWords, "threshold": {"auto", "adaptive"}, "chaos": chaos.Profiles, "profile": chaos.Profiles,
		"method": solver.Methods, "methods": solver.Methods, "to": {"graphml", "json", "dot", "csv", "repetita"},
		"traffic-layout": {"list", "matrix", "transposed"}, "log-level": {"debug", "info", "warn", "error"}, "log-format": {"text", "json"},
	}
	for _, s := range setting.All {
		if s.Choices != nil {
			choicesOf[s.Flag] = s.Choices
		}
	}
	return choicesOf
}

// completeValues lets the shell offer those words.
func completeValues(cmd *cobra.Command) {
	for flag, choices := range flagChoices() {
		// This fails only for a flag that the command lacks.
		_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
	}
}

// addCompletion gives cobra's own command an example. It keeps the output that the root has now.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  source <(spillway completion bash)"
	}
}
