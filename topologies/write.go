package topologies

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

var writers = map[string]func(io.Writer, *Network) (notes []string, err error){
	"csv":      writeLinkTable,
	"dot":      writeDOT,
	"graphml":  writeGraphML,
	"json":     writeNodeLink,
	"repetita": writeRepetitaGraph,
}

// Write writes a network as "graphml", "json" (node-link), "dot", "csv" or "repetita". The
// notes say what the format could not hold. Only "json" holds the network's Traffic.
func (n *Network) Write(w io.Writer, format string) (notes []string, err error) {
	write := writers[format]
	if write == nil {
		return nil, fmt.Errorf("unknown format %q (use one of: %s)", format, strings.Join(slices.Sorted(maps.Keys(writers)), ", "))
	}
	if err := n.Validate(); err != nil {
		return nil, err
	}
	return write(w, n)
}
