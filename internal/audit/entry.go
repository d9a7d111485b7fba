package audit

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// branch is one next hop of an entry.
type branch struct {
	link   int32
	to     int32
	weight int
	share  float64
}

// entry is a router's next hops toward a destination, by rising neighbour. There is one of each
// kind, so entries that split alike are the same pointer. No route is an entry with no branch.
type entry struct {
	branches []branch
	heaviest int32
	// weights is nil unless it is split.
	weights eventlog.Weights
}

var noRoute = &entry{heaviest: none}

// entries makes them.
type entries struct {
	// single is by link.
	single []*entry
	split  map[string]*entry
}

func (a *Auditor) singleEntry(link int32) *entry {
	if link == none {
		return noRoute
	}
	if a.single[link] == nil {
		to := int32(a.links[link].To)
		a.single[link] = &entry{branches: []branch{{link, to, 1, 1}}, heaviest: to}
	}
	return a.single[link]
}

// entryOf takes branches with their links and weights.
func (a *Auditor) entryOf(branches []branch) *entry {
	if len(branches) < 2 {
		return a.singleEntry(append(branches, branch{link: none})[0].link)
	}
	slices.SortFunc(branches, func(x, y branch) int { return a.links[x.link].To - a.links[y.link].To })
	total, key := 0, make([]byte, 0, 64)
	for _, b := range branches {
		total += b.weight
	}
	for i, b := range branches {
		branches[i].to, branches[i].share = int32(a.links[b.link].To), float64(b.weight)/float64(total)
		key = binary.LittleEndian.AppendUint64(binary.AppendUvarint(key, uint64(b.link)), math.Float64bits(branches[i].share))
	}
	e := a.split[string(key)]
	if e == nil {
		e = &entry{branches: slices.Clone(branches), weights: eventlog.Weights{}}
		e.heaviest = slices.MaxFunc(branches, func(x, y branch) int { return x.weight - y.weight }).to
		for _, b := range branches {
			e.weights[a.names[b.to]] = b.weight
		}
		a.split[string(key)] = e
	}
	return e
}

// findEntry reads one side of a table change.
func (a *Auditor) findEntry(router int32, hop string, weights eventlog.Weights) *entry {
	if len(weights) == 0 {
		return a.singleEntry(a.findHop(router, hop))
	}
	var branches []branch
	for _, name := range slices.Sorted(maps.Keys(weights)) {
		b := branch{link: a.findHop(router, name), weight: weights[name]}
		if a.unknown == nil && (b.link == none || b.weight < 1 || b.weight > math.MaxUint8) {
			a.unknown = fmt.Errorf("the next hop %q of %q has weight %d, not one from 1 to 255", name, a.names[router], b.weight)
		}
		branches = append(branches, b)
	}
	if a.unknown != nil {
		return noRoute
	}
	return a.entryOf(branches)
}

func (e *entry) uses(link int32) bool {
	return slices.ContainsFunc(e.branches, func(b branch) bool { return b.link == link })
}

func (a *Auditor) nameOf(router int32) string {
	if router == none {
		return ""
	}
	return a.names[router]
}
