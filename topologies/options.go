package topologies

import (
	"github.com/spillway-te/spillway/topologies/internal/input"
)

// Options say what a file cannot. The zero value says nothing, and its methods are the package's functions of the same names.
// They have no effect on a built-in network, a generator or a model.
type Options struct {
	// Duplex gives each link that runs one way a reverse.
	Duplex bool
	// Unit is that of rates that state none, such as "Gbps". TrafficUnit, if set, takes its place for demands and requests.
	Unit, TrafficUnit string
	// Encoding is that of any file that is not in Unicode, such as "windows-1250".
	Encoding string
	// Columns is the header of a table of links, such as "source,target,capacity". It replaces any that the table has.
	Columns string
	// TrafficLayout is "list", "matrix", or "transposed" for a matrix whose rows are the targets.
	TrafficLayout string
	// Links is the path of a file with the capacities and delays for an OSPF database, or "none".
	// Area is the one area to take from it, such as "0".
	Links, Area string
}

func (o Options) read(path string) (*input.File, error) { return input.Read(path, input.Options(o)) }
