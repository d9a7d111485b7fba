package format

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/format/csvtable"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// ReadNetwork returns the network in a file of any format, in canonical form.
func ReadNetwork(file *input.File) (*network.Network, error) {
	f, ok := recognize(file)
	if !ok {
		var names []string
		for _, f := range formats[1:] {
			names = append(names, f.name)
		}
		return nil, file.ErrorAt(1, "this is not a network in a known format (they are: %s; a table needs a header such as source,target,capacity, or --columns)",
			strings.Join(names, ", "))
	}
	if f.mayBeDemands && csvtable.IsBareSquare(file) {
		return nil, file.ErrorAt(1, "this is a square matrix, which is read only as traffic (list the links as source,target,capacity)")
	}
	if err := cmp.Or(checkOptions(file, f), file.CheckParsing(f.syntax)); err != nil {
		return nil, err
	}
	n := &network.Network{Name: file.Stem(), Notes: file.Notes}
	if err := f.network(file, n); err != nil {
		return nil, err
	}
	switch {
	case len(n.Routers) == 0:
		return nil, file.ErrorAt(1, "%w", network.ErrNoRouters)
	case len(n.Routers) > network.MaxRouters || len(n.Links) > network.MaxLinks:
		return nil, fmt.Errorf("%s: the network is over the limit of %d routers and %d links", file.Path, network.MaxRouters, network.MaxLinks)
	}
	if listed := len(n.Links); file.Options.Duplex {
		n.AddMissingReverses()
		n.Notef("--duplex gave %s a reverse", phrase.Counted(len(n.Links)-listed, "link"))
	}
	n.Normalize()
	if n.Traffic != nil {
		n.Traffic.Name = n.Name
		n.Traffic.Normalize()
	}
	return n, nil
}

// checkOptions refuses those that are for another format.
func checkOptions(file *input.File, f format) error {
	switch o := file.Options; {
	case f.name != ospfName && (o.Links != "" || o.Area != ""):
		return fmt.Errorf("%s: --links and --area are for an OSPF database, and this is %s (leave them out)", file.Path, f.name)
	case f.name != csvName && f.name != ospfName && o.Columns != "":
		return fmt.Errorf("%s: --columns is for a table of links, and this is %s (leave it out)", file.Path, f.name)
	}
	return nil
}

// ReadTraffic returns the traffic for n in a file of any format, in canonical form.
func ReadTraffic(file *input.File, n *network.Network) (*network.Traffic, error) {
	t, _, err := readAsListed(file, n)
	if err != nil {
		return nil, err
	}
	t.Normalize()
	return t, nil
}

// readAsListed also returns the time that the file states for its one matrix, if it does.
func readAsListed(file *input.File, n *network.Network) (t *network.Traffic, stated string, err error) {
	t = &network.Traffic{Name: file.Stem(), Demands: []network.Demand{}, Notes: file.Notes}
	// That is about the network's file.
	file.Options.Columns = ""
	switch f, known := recognize(file); {
	case f.traffic != nil:
		if err = file.CheckParsing(f.syntax); err == nil {
			stated, err = f.traffic(file, n, t)
		}
	case known && !f.mayBeDemands:
		err = fmt.Errorf("%s: this is a %s network, and holds no traffic (give a traffic file or a model)", file.Path, f.name)
	default:
		err = csvtable.ReadTraffic(file, n, t)
	}
	return t, stated, err
}
