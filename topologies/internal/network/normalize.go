package network

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Normalize brings a network, as some format lists it, into the canonical form, and notes each
// change. Indexes and numbers must be valid already: only a reader knows the line to blame.
func (n *Network) Normalize() {
	n.RenameDuplicates()
	n.dropSelfLoops()
	n.fillMissing()
	n.bundleParallelLinks()
	n.noteOneWayLinks()
	if parts := n.Components(); parts > 1 {
		n.Notef("the network is in %d disconnected parts; traffic between them has no path", parts)
	}
}

// Notef adds to the notes.
func (n *Network) Notef(format string, args ...any) {
	n.Notes = append(n.Notes, fmt.Sprintf(format, args...))
}

// RenameDuplicates numbers the routers that repeat a name: A, A#2, A#3.
func (n *Network) RenameDuplicates() {
	labels := make(map[string]bool, len(n.Routers))
	for _, r := range n.Routers {
		labels[r.Name] = true
	}
	uses := make(map[string]int, len(n.Routers))
	var renamed []string
	for i, r := range n.Routers {
		if uses[r.Name]++; uses[r.Name] == 1 {
			continue
		}
		numbered := func() string { return fmt.Sprintf("%s#%d", r.Name, uses[r.Name]) }
		for labels[numbered()] {
			uses[r.Name]++
		}
		n.Routers[i].Name = numbered()
		renamed = append(renamed, numbered())
	}
	if len(renamed) > 0 {
		n.Notef("renamed %s with a repeated label: %s", phrase.Counted(len(renamed), "router"), phrase.Sample(renamed))
	}
}

func (n *Network) dropSelfLoops() {
	listed := len(n.Links)
	n.Links = slices.DeleteFunc(n.Links, func(l Link) bool { return l.From == l.To })
	if dropped := listed - len(n.Links); dropped > 0 {
		n.Notef("ignored %s", phrase.Counted(dropped, "self-loop"))
	}
}

// CompareLinks orders links by (From, To).
func CompareLinks(a, b Link) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
}

// bundleParallelLinks gives a bundle the delay of its lightest member, which routing would prefer.
func (n *Network) bundleParallelLinks() {
	slices.SortStableFunc(n.Links, func(a, b Link) int {
		return cmp.Or(CompareLinks(a, b), cmp.Compare(a.Weight, b.Weight), cmp.Compare(a.Delay, b.Delay))
	})
	bundled := make([]Link, 0, len(n.Links))
	members, bundles := 0, 0
	for start, end := 0, 0; start < len(n.Links); start = end {
		bundle := n.Links[start]
		for end = start + 1; end < len(n.Links) && CompareLinks(bundle, n.Links[end]) == 0; end++ {
			bundle.Capacity += n.Links[end].Capacity
		}
		bundled = append(bundled, bundle)
		if end-start > 1 {
			members += end - start
			bundles++
		}
	}
	n.Links = bundled
	if bundles > 0 {
		n.Notef("bundled %d parallel directed links into %d (summed capacity, least weight)", members, bundles)
	}
}

// Normalize is the counterpart for traffic of [Network.Normalize].
func (t *Traffic) Normalize() {
	toSelf, repeated, kept := 0, 0, 0
	*t = *t.transformed(func(demands []Demand) []Demand {
		// A stable sort adds repeated pairs in file order, so that rounding is reproducible.
		demands = sortedDemands(demands)
		tidy := demands[:0]
		for _, d := range demands {
			switch last := len(tidy) - 1; {
			case d.Rate == 0:
			case d.Source == d.Target:
				toSelf++
			case last >= 0 && CompareDemands(tidy[last], d) == 0:
				tidy[last].Rate += d.Rate
				repeated++
			default:
				tidy = append(tidy, d)
			}
		}
		kept += len(tidy)
		return tidy
	})
	if toSelf > 0 {
		t.Notef("ignored %s", phrase.Counted(toSelf, "self-demand"))
	}
	if repeated > 0 {
		t.Notef("added %s to an earlier one between the same routers", phrase.Counted(repeated, "repeated demand"))
	}
	if kept == 0 {
		t.Notef("there is no traffic between any two routers")
	}
}

// Notef adds to the notes.
func (t *Traffic) Notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}
