package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/internal/files/outdir"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/topologies"
)

var formatOfExtension = map[string]string{".graphml": "graphml", ".xml": "graphml", ".json": "json", ".dot": "dot", ".gv": "dot", ".csv": "csv", ".graph": "repetita"}

type convertFlags struct {
	inputFlags
	format, out string
	force       bool
	scale       float64
}

func convertCommand() *cobra.Command {
	var f convertFlags
	cmd := &cobra.Command{
		Use:   "convert NETWORK [OUT]",
		Short: "Write a network as GraphML, node-link JSON, DOT, CSV or REPETITA",
		Long: `Write any network in the format of OUT's extension (.graphml, .json, .dot, .csv, .graph) or of --to.
With no OUT it goes to standard output. JSON holds the traffic too, and REPETITA gets a .demands file beside it.`,
		Example: `  spillway convert Geant2012.gml geant.csv
  spillway convert waxman:50 waxman.graph --seed 7 --traffic gravity
  spillway convert abilene --to dot`,
		Args: cobra.RangeArgs(1, 2),
		RunE: f.run,
	}
	cmd.Flags().StringVar(&f.format, "to", "", "`format`: graphml, json, dot, csv or repetita")
	cmd.Flags().StringVar(&f.out, "out", "", "the same as OUT")
	cmd.Flags().BoolVar(&f.force, "force", false, "overwrite OUT if it exists")
	f.registerInput(cmd)
	registerLoad(cmd, &f.scale)
	return cmd
}

func (f *convertFlags) run(cmd *cobra.Command, args []string) error {
	out := cmp.Or(strings.Join(args[1:], ""), f.out, "-")
	format := cmp.Or(strings.ToLower(f.format), formatOfExtension[strings.ToLower(filepath.Ext(out))])
	if format == "" {
		return errors.New("the format is not known (give --to, or an OUT that ends in .graphml, .json, .dot, .csv or .graph)")
	}
	check := func(network *topologies.Network, traffic *topologies.Traffic) error {
		size := provision.SizeOf(network, traffic, nil)
		if format != "json" && format != "repetita" {
			size.Demands, size.Later = 0, 0
		}
		return memory.Need{What: "converting " + network.Name, Bytes: size.Writing(), WayOut: "use a smaller network, or less traffic"}.Check()
	}
	network, traffic, err := f.load(args[:1], check)
	if err == nil && traffic == nil && f.scale == 0 {
		err = check(network, &topologies.Traffic{})
	} else if err == nil {
		err = check(network, traffic)
	}
	if err != nil {
		return err
	}
	notes := notesOf(network, traffic)
	if f.scale != 0 {
		notes = slices.Clone(network.Notes)
		if traffic, _, err = provision.Traffic(network, traffic, f.scale, f.seed, func(more ...string) { notes = append(notes, more...) }); err != nil {
			return err
		}
	}
	network.Traffic = traffic
	var text, demands bytes.Buffer
	lost, err := network.Write(&text, format)
	if err != nil {
		return err
	}
	notes = append(notes, lost...)
	files, beside := map[string][]byte{out: text.Bytes()}, strings.TrimSuffix(out, filepath.Ext(out))+".demands"
	switch {
	case traffic == nil && format == "repetita" && outdir.Has("", beside):
		return fmt.Errorf("%s would be taken for this network's traffic (remove it, or give --traffic to replace it)", beside)
	case traffic == nil:
	case format == "repetita" && out != "-":
		err = traffic.WriteRepetita(&demands, network)
		files[beside] = demands.Bytes()
		if traffic.Steps != nil {
			notes = append(notes, "only the first step of the traffic was written")
		}
	case format == "csv" || format == "repetita":
		notes = append(notes, "the traffic was not written; a .json or .graph file can hold it")
	}
	printNotes(cmd, notes)
	if out == "-" {
		_, err = text.WriteTo(cmd.OutOrStdout())
		return classify(err)
	}
	return cmp.Or(err, outdir.Write("", f.force, files))
}
