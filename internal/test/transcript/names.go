package transcript

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/protocol"
)

// names holds the routers' names, by ID.
type names []string

// pair is the ends of a link or of a demand.
type pair struct{ from, to protocol.RouterID }

func (n names) of(address protocol.Address) string {
	switch {
	case address == protocol.Store:
		return "store"
	case address == protocol.Observer:
		return "observer"
	case protocol.IsCoordinator(address):
		return fmt.Sprint("coord", protocol.CoordinatorIndex(address)+1)
	}
	return n[address]
}

func (n names) join(routers []protocol.RouterID, separator string) string {
	var words []string
	for _, router := range routers {
		words = append(words, n.of(router))
	}
	return strings.Join(words, separator)
}

func (n names) router(name string) (protocol.RouterID, error) {
	if i := slices.Index(n, name); i >= 0 {
		return protocol.RouterID(i), nil
	}
	return 0, fmt.Errorf("unknown router %q", name)
}

func (n names) pair(ends []string) (pair, error) {
	if len(ends) != 2 {
		return pair{}, fmt.Errorf("%q is not two routers", ends)
	}
	from, err1 := n.router(ends[0])
	to, err2 := n.router(ends[1])
	return pair{from, to}, cmp.Or(err1, err2)
}
