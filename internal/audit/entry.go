package audit

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/topologies"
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
	id       entryID
	branches []branch
	heaviest int32
	// weights is nil unless it is split.
	weights eventlog.Weights
}

// entryID stands for an entry in the tables, which have one for every pair of routers. It is half
// the size of a pointer, and the garbage collector need not read it. No route is zero.
type entryID uint32

var noRoute = &entry{heaviest: none}

// entries makes them.
type entries struct {
	// byID has no route, then each link alone, then the splits.
	byID  []*entry
	split map[string]*entry
}

func newEntries(links []topologies.Link) entries {
	byID, singles, branches := []*entry{noRoute}, make([]entry, len(links)), make([]branch, len(links))
	for id, link := range links {
		branches[id] = branch{int32(id), int32(link.To), 1, 1}
		singles[id] = entry{id: entryID(id + 1), branches: branches[id : id+1], heaviest: int32(link.To)}
		byID = append(byID, &singles[id])
	}
	return entries{byID: byID, split: map[string]*entry{}}
}

// singleEntry gives no route for none.
func (e *entries) singleEntry(link int32) *entry { return e.byID[link+1] }

// entryOf takes branches with their links and weights.
func (a *Auditor) entryOf(branches []branch) *entry {
	switch len(branches) {
	case 0:
		return noRoute
	case 1:
		return a.singleEntry(branches[0].link)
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
		e = &entry{id: entryID(len(a.byID)), branches: slices.Clone(branches), weights: eventlog.Weights{}}
		e.heaviest = slices.MaxFunc(branches, func(x, y branch) int { return x.weight - y.weight }).to
		for _, b := range branches {
			e.weights[a.names[b.to]] = b.weight
		}
		a.split[string(key)], a.byID = e, append(a.byID, e)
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

// shareOf is zero for a link that the entry does not use.
func (e *entry) shareOf(link int32) float64 {
	for _, b := range e.branches {
		if b.link == link {
			return b.share
		}
	}
	return 0
}

func (a *Auditor) nameOf(router int32) string {
	if router == none {
		return ""
	}
	return a.names[router]
}
