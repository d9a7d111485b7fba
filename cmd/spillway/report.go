package main

import (
	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
)

func reportCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Draw a stored run again as report.html",
		Long:  `Replay the event log of a run stored with --out, and write its report.html anew. The page works offline.`,
		Example: `  spillway run --out runs/nsfnet
  spillway report runs/nsfnet`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path, err := emulation.Report(args[0])
			if err != nil {
				return classify(err)
			}
			return show(cmd, asJSON, map[string]string{"report": path}, func(p *page) { p.line("Wrote %s", path) })
		},
	}
	registerJSON(cmd, &asJSON)
	return cmd
}
