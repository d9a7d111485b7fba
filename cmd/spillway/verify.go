package main

import (
	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
)

func verifyCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "verify DIR",
		Short: "Audit a stored run again, from its directory alone",
		Long: `Replay the event log of a run stored with --out, check every promise, and compare the
figures with result.json. Exits 1 if a promise was broken or the files contradict each other.`,
		Example: `  spillway run --chaos all --transport sim --out runs/chaos
  spillway verify runs/chaos`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			v, err := emulation.Verify(args[0])
			if err != nil {
				return err
			}
			err = show(cmd, asJSON, v, func(p *page) {
				p.line("%s: %s, %s; outcome %s\n", args[0], counted(v.Routers, "router"), counted(v.Links, "directed link"), v.Outcome)
				summarizeFaults(p, v.Result, mostListed)
				summarizeMoves(p, v.Result, mostListed)
				summarizeResult(p, v.Result, mostListed)
				listPromises(p, v.Result)
				if p.line(""); len(v.Discrepancies) == 0 {
					p.paragraph("", "The log bears out result.json. It cannot show the message counts, the run's times or the lower bound.")
				}
				for _, discrepancy := range v.Discrepancies {
					p.line("DISCREPANCY: %s", discrepancy)
				}
			})
			if err == nil && len(v.Violations)+len(v.Discrepancies) > 0 {
				return exitStatus(exitBrokenPromise)
			}
			return err
		},
	}
	registerJSON(cmd, &asJSON)
	return cmd
}
