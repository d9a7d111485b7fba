package main

import (
	"github.com/spf13/cobra"
)

// inspection is what "inspect --json" prints. Totals are in the network's own unit. Of a
// time series, the demands are those of the first step.
type inspection struct {
	Format        int      `json:"format"`
	Network       string   `json:"network"`
	Routers       int      `json:"routers"`
	Links         int      `json:"links"`
	Components    int      `json:"components"`
	TotalCapacity float64  `json:"total_capacity"`
	Demands       int      `json:"demands"`
	TotalDemand   float64  `json:"total_demand"`
	Steps         int      `json:"steps"`
	Unit          string   `json:"unit"`
	Notes         []string `json:"notes"`
}

func inspectCommand() *cobra.Command {
	var flags inputFlags
	cmd := &cobra.Command{
		Use:   "inspect [NETWORK]",
		Short: "Show how a network and its traffic are read, without running anything",
		Example: `  spillway inspect Geant2012.graph
  spillway inspect abilene --traffic gravity --json`,
		Args: oneNetwork,
		RunE: func(cmd *cobra.Command, args []string) error {
			network, traffic, err := flags.load(args, nil)
			if err != nil {
				return err
			}
			found := inspection{
				Format: 1, Network: network.Name,
				Routers: len(network.Routers), Links: len(network.Links), Components: network.Components(),
				TotalCapacity: network.TotalCapacity(), Unit: network.Unit, Notes: notesOf(network, traffic),
			}
			if traffic != nil {
				found.Demands, found.TotalDemand, found.Steps = len(traffic.Demands), traffic.Total(), max(len(traffic.Steps), 1)
			}
			printNotes(cmd, found.Notes)
			return show(cmd, flags.asJSON, found, func(p *page) {
				p.line("%s", clip(network.Name, columns))
				p.field("Routers", "%d, in %s", found.Routers, counted(found.Components, "connected part"))
				p.field("Links", "%d directed, %s in all", found.Links, amount(found.TotalCapacity, found.Unit))
				if traffic == nil {
					p.field("Traffic", "none given; a run would generate some")
					return
				}
				p.field("Traffic", "%s from %s, %s in all", counted(found.Demands, "demand"), clip(traffic.Name, fieldRoom), amount(found.TotalDemand, found.Unit))
				if found.Steps > 1 {
					p.field("", "in the first of %d steps, which span %v s", found.Steps, traffic.Steps[found.Steps-1].Time-traffic.Steps[0].Time)
				}
			})
		},
	}
	flags.register(cmd)
	return cmd
}
