package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/run/setting"
	"github.com/spillway-te/spillway/topologies"
)

const defaultNetwork = "nsfnet"

// inputFlags choose the network and its traffic.
type inputFlags struct {
	traffic   string
	symmetric bool
	seed      uint64
	asJSON    bool
	reading   topologies.Options
}

func (f *inputFlags) registerInput(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.traffic, "traffic", "", "traffic `file` or directory, or a model: uniform, gravity, hotspot (each also as in gravity:routers=200), dynamic:STEPS or drift:STEPS,change=0.1% (default: what comes with the network)")
	flags.BoolVar(&f.symmetric, "symmetric", false, "mirror the demands that are listed one way only")
	flags.Uint64Var(&f.seed, "seed", 1, "seed of everything that is drawn at random")
	o := &f.reading
	flags.BoolVar(&o.Duplex, "duplex", false, "give each link that runs one way a reverse")
	flags.StringVar(&o.Unit, "unit", "", "the `unit` of rates that state none, such as Gbps")
	flags.StringVar(&o.TrafficUnit, "traffic-unit", "", "the same for the traffic alone, in this `unit`")
	flags.StringVar(&o.Encoding, "encoding", "", "the `encoding` of files that are not in Unicode, such as windows-1250")
	flags.StringVar(&o.Columns, "columns", "", "the `header` of a table of links, such as source,target,capacity")
	flags.StringVar(&o.TrafficLayout, "traffic-layout", "", "the `layout` of a table of traffic: list, matrix, or transposed if its rows are the targets")
	flags.StringVar(&o.Links, "links", "", "take an OSPF database's capacities and delays from this `file`: FRR's TE database, a CSV list, or none")
	flags.StringVar(&o.Area, "area", "", "take only this `area` of an OSPF database")
}

func (f *inputFlags) register(cmd *cobra.Command) {
	f.registerInput(cmd)
	registerJSON(cmd, &f.asJSON)
}

func registerLoad(cmd *cobra.Command, load *float64) {
	cmd.Flags().Var(setting.Utilization(load), "load", setting.LoadUsage)
}

func registerWeights(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "weights", "", "start from the link weights in this CSV `file`, as \"solve\" saves them")
}

func registerJSON(cmd *cobra.Command, asJSON *bool) {
	cmd.Flags().BoolVar(asJSON, "json", false, "print one JSON object")
}

// oneNetwork checks the arguments of a command that takes a network and nothing else.
func oneNetwork(_ *cobra.Command, args []string) error {
	if len(args) > 1 {
		return fmt.Errorf("%q is one argument too many (give one network; traffic goes after --traffic)", args[1])
	}
	return nil
}

func networkSpec(args []string) string {
	if len(args) == 0 {
		return defaultNetwork
	}
	return args[0]
}

// memoryCheck refuses work that would not fit. Nil traffic stands for a demand between every pair.
type memoryCheck func(*topologies.Network, *topologies.Traffic) error

// load returns nil traffic if none was given or found. Traffic can be slow to draw or to read, so
// a check, if there is one, first sees the network with the least traffic that it can come to have.
func (f *inputFlags) load(args []string, check memoryCheck) (*topologies.Network, *topologies.Traffic, error) {
	network, err := f.reading.LoadNetwork(networkSpec(args), f.seed)
	switch {
	case err != nil || check == nil || f.traffic == "":
	case drawsEveryPair(f.traffic):
		bare := *network
		bare.Traffic = nil
		err = check(&bare, nil)
	default:
		err = check(network, &topologies.Traffic{})
	}
	if err != nil {
		return nil, nil, err
	}
	traffic, err := f.loadTraffic(network, f.seed)
	return network, traffic, err
}

// drawsEveryPair is false for a file, and for a matrix among only some routers, as in gravity:routers=200.
func drawsEveryPair(spec string) bool {
	name, options, _ := strings.Cut(spec, ":")
	return topologies.IsModel(spec) && (options == "" || name == "dynamic" || name == "drift")
}

func (f *inputFlags) loadTraffic(network *topologies.Network, seed uint64) (traffic *topologies.Traffic, err error) {
	if f.traffic == "" {
		traffic, err = network.OwnTraffic()
	} else {
		traffic, err = f.reading.LoadTraffic(f.traffic, network, seed)
	}
	switch {
	case err != nil || traffic == nil:
	case f.symmetric:
		listed := len(traffic.Demands)
		need := memory.Need{What: "mirroring the traffic", WayOut: "leave out --symmetric", Bytes: provision.SizeOf(network, traffic, nil).Copying()}
		if err := need.Check(); err != nil {
			return nil, err
		}
		traffic = traffic.Mirrored()
		traffic.Notes = append(traffic.Notes, "mirrored "+counted(len(traffic.Demands)-listed, "demand")+" listed one way only")
	case traffic.ListedOneWay():
		traffic.Notes = append(traffic.Notes, "no demand has its reverse, so the file may list each pair one way only; --symmetric mirrors them")
	}
	return traffic, err
}

func notesOf(network *topologies.Network, traffic *topologies.Traffic) []string {
	if traffic == nil {
		traffic = &topologies.Traffic{}
	}
	return append([]string{}, slices.Concat(network.Notes, traffic.Notes)...)
}

func printNotes(cmd *cobra.Command, notes []string) {
	status := newStatusLine(cmd.ErrOrStderr())
	defer status.close()
	for _, note := range notes {
		status.note(note)
	}
}
