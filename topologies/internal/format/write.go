package format

import (
	"fmt"
	"io"
	"slices"

	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// Write writes n in the format of the given name. The notes say what the format could not hold.
func Write(w io.Writer, n *network.Network, name string) (notes []string, err error) {
	var names []string
	for _, f := range formats {
		switch {
		case f.write == nil:
		case f.writtenAs != name:
			names = append(names, f.writtenAs)
		default:
			if err := n.Validate(); err != nil {
				return nil, err
			}
			return f.write(w, n)
		}
	}
	slices.Sort(names)
	return nil, fmt.Errorf("unknown format %q (%s)", name, spelling.OneOf(name, names))
}
