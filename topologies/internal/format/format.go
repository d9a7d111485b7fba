package format

import (
	"io"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/format/csvtable"
	"github.com/spillway-te/spillway/topologies/internal/format/dot"
	"github.com/spillway-te/spillway/topologies/internal/format/edgelist"
	"github.com/spillway-te/spillway/topologies/internal/format/gml"
	"github.com/spillway-te/spillway/topologies/internal/format/graphml"
	"github.com/spillway-te/spillway/topologies/internal/format/nodelink"
	"github.com/spillway-te/spillway/topologies/internal/format/npy"
	"github.com/spillway-te/spillway/topologies/internal/format/ospfdb"
	"github.com/spillway-te/spillway/topologies/internal/format/repetita"
	"github.com/spillway-te/spillway/topologies/internal/format/rocketfuel"
	"github.com/spillway-te/spillway/topologies/internal/format/sndlib"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// format is a kind of file that holds a network, traffic, or both.
type format struct {
	name string
	// syntax is what parsing takes in memory.
	syntax memory.Syntax
	// recognizes looks only at the start of the file.
	recognizes func(file *input.File) bool
	// network lists the routers and the directed links as the file has them, with 0 for a capacity
	// or weight that it leaves out, and sets Traffic if it has demands. Tidying is left to Normalize.
	network func(file *input.File, n *network.Network) error
	// traffic, if the format has any, adds demands in n's unit. It returns the time that the file
	// states for them, if any, as it is written.
	traffic func(file *input.File, n *network.Network, t *network.Traffic) (stated string, err error)
	// mayBeDemands marks a format so loose that a table of demands can pass for it.
	mayBeDemands bool
	// write, if the format has a writer, is chosen by writtenAs. Its notes say what the format could not hold.
	writtenAs string
	write     func(w io.Writer, n *network.Network) (notes []string, err error)
}

const ospfName, csvName = "OSPF database", "CSV"

// formats are tried in order, the most distinctive first.
var formats = []format{
	{name: "NumPy", recognizes: npy.Recognizes, network: npy.Read, traffic: npy.ReadTraffic},
	{name: "REPETITA", syntax: memory.Repetita, recognizes: repetita.Recognizes, network: repetita.Read, traffic: repetita.ReadTraffic, writtenAs: "repetita", write: repetita.Write},
	{name: "SNDlib native", syntax: memory.SNDlibNative, recognizes: sndlib.RecognizesNative, network: sndlib.ReadNative, traffic: sndlib.ReadNativeTraffic},
	{name: "SNDlib XML", syntax: memory.SNDlibXML, recognizes: sndlib.RecognizesXML, network: sndlib.ReadXML, traffic: sndlib.ReadXMLTraffic},
	{name: "GraphML", syntax: memory.GraphML, recognizes: graphml.Recognizes, network: graphml.Read, writtenAs: "graphml", write: graphml.Write},
	{name: ospfName, syntax: memory.SNDlibNative, recognizes: ospfdb.Recognizes, network: ospfdb.Read},
	{name: "node-link JSON", syntax: memory.Attributes, recognizes: nodelink.Recognizes, network: nodelink.Read, traffic: nodelink.ReadTraffic, writtenAs: "json", write: nodelink.Write},
	{name: "Graphviz DOT", syntax: memory.Attributes, recognizes: dot.Recognizes, network: dot.Read, writtenAs: "dot", write: dot.Write},
	{name: "GML", syntax: memory.Attributes, recognizes: gml.Recognizes, network: gml.Read},
	{name: "pyNTM or ndnSIM", syntax: memory.LinkTable, recognizes: csvtable.RecognizesSections, network: csvtable.ReadSections, traffic: csvtable.ReadSectionsTraffic},
	{name: "NetworkX edge list", syntax: memory.Attributes, recognizes: edgelist.Recognizes, network: edgelist.Read},
	{name: csvName, syntax: memory.LinkTable, recognizes: csvtable.Recognizes, network: csvtable.Read, mayBeDemands: true, writtenAs: "csv", write: csvtable.Write},
	{name: "Rocketfuel weights", syntax: memory.LinkTable, recognizes: rocketfuel.Recognizes, network: rocketfuel.Read, mayBeDemands: true},
	{name: "plain edge list", syntax: memory.LinkTable, recognizes: csvtable.RecognizesHeadless, network: csvtable.ReadHeadless, mayBeDemands: true},
}

func recognize(file *input.File) (format, bool) {
	for _, f := range formats {
		if f.recognizes(file) {
			return f, true
		}
	}
	return format{}, false
}
