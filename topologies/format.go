package topologies

import (
	"fmt"
	"strings"
)

const (
	// maxRouters and maxLinks bound every file and generator, far above real use.
	maxRouters, maxLinks = 1_000_000, 10_000_000
	// maxNesting bounds the depth of lists, elements and subgraphs.
	maxNesting = 100
)

// format is a kind of file that holds a network, traffic, or both.
type format struct {
	name string
	// recognizes looks only at the start of the file.
	recognizes func(file *text) bool
	// network lists the routers and the directed links as the file has them, with 0 for a capacity
	// or weight that it leaves out, and sets Traffic if it has demands. Tidying is left to normalize.
	network func(file *text, n *Network) error
	// traffic, if the format has any, adds demands in n's unit. It returns the time that the file
	// states for them, if any, as it is written.
	traffic func(file *text, n *Network, t *Traffic) (stated string, err error)
}

// formats are tried in order, the most distinctive first.
func formats() []format {
	return []format{
		repetitaFormat,
		sndlibNativeFormat,
		sndlibXMLFormat,
		graphMLFormat,
		nodeLinkFormat,
		dotFormat,
		gmlFormat,
		linkTableFormat,
		rocketfuelFormat,
	}
}

func recognize(file *text) (format, bool) {
	for _, f := range formats() {
		if f.recognizes(file) {
			return f, true
		}
	}
	return format{}, false
}

func parseNetwork(file *text) (*Network, error) {
	f, ok := recognize(file)
	if !ok {
		var names []string
		for _, f := range formats() {
			names = append(names, f.name)
		}
		return nil, file.errorAt(1, "this is not a network in a known format (they are: %s; a CSV file needs a header such as source,target,capacity)",
			strings.Join(names, ", "))
	}
	n := &Network{Name: stem(file.path), Notes: file.notes}
	if err := f.network(file, n); err != nil {
		return nil, err
	}
	switch {
	case len(n.Routers) == 0:
		return nil, file.errorAt(1, "%w", errNoRouters)
	case len(n.Routers) > maxRouters || len(n.Links) > maxLinks:
		return nil, fmt.Errorf("%s: the network is over the limit of %d routers and %d links", file.path, maxRouters, maxLinks)
	}
	n.normalize()
	if n.Traffic != nil {
		n.Traffic.Name = n.Name
		n.Traffic.normalize()
	}
	return n, nil
}
