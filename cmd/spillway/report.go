package main

import (
	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
)

func reportCommand() *cobra.Command {
	var asJSON, withFigures bool
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Draw a stored run again as report.html, and as figures for a paper",
		Long: `Replay the event log of a run stored with --out, and write its report.html anew. The page works offline.

With --figures, also write the map before and after rerouting, and the peak over time, to DIR/figures.
Each is an SVG and a PDF, 86 mm wide: one column of a journal.`,
		Example: `  spillway run --out runs/nsfnet
  spillway report runs/nsfnet --figures`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if withFigures {
				return reportWithFigures(cmd, args[0], asJSON)
			}
			path, err := emulation.Report(args[0])
			if err != nil {
				return classify(err)
			}
			return show(cmd, asJSON, map[string]string{"report": path}, func(p *page) { p.line("Wrote %s", path) })
		},
	}
	cmd.Flags().BoolVar(&withFigures, "figures", false, "also write the maps and the peak as SVG and PDF, in DIR/figures")
	registerJSON(cmd, &asJSON)
	return cmd
}

func reportWithFigures(cmd *cobra.Command, dir string, asJSON bool) error {
	drawn, err := emulation.ReportWithFigures(dir)
	if err != nil {
		return classify(err)
	}
	return show(cmd, asJSON, drawn, func(p *page) {
		for _, path := range append([]string{drawn.Report}, drawn.Figures...) {
			p.line("Wrote %s", path)
		}
		for _, note := range drawn.Notes {
			p.line("Note: %s", note)
		}
	})
}
