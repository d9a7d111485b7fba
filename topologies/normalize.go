package topologies

import (
	"cmp"
	"fmt"
	"slices"
)

// normalize brings a network, as some format lists it, into the canonical form, and notes each
// change. Indexes and numbers must be valid already: only a reader knows the line to blame.
func (n *Network) normalize() {
	n.renameDuplicates()
	n.dropSelfLoops()
	n.fillMissing()
	n.bundleParallelLinks()
	n.noteOneWayLinks()
	if parts := n.Components(); parts > 1 {
		n.notef("the network is in %d disconnected parts; traffic between them has no path", parts)
	}
}

func (n *Network) notef(format string, args ...any) {
	n.Notes = append(n.Notes, fmt.Sprintf(format, args...))
}

func (n *Network) renameDuplicates() {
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
		n.notef("renamed %s with a repeated label: %s", counted(len(renamed), "router"), sample(renamed))
	}
}

func (n *Network) dropSelfLoops() {
	listed := len(n.Links)
	n.Links = slices.DeleteFunc(n.Links, func(l Link) bool { return l.From == l.To })
	if dropped := listed - len(n.Links); dropped > 0 {
		n.notef("ignored %s", counted(dropped, "self-loop"))
	}
}

func compareLinks(a, b Link) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
}

// bundleParallelLinks gives a bundle the delay of its lightest member, which routing would prefer.
func (n *Network) bundleParallelLinks() {
	slices.SortStableFunc(n.Links, func(a, b Link) int {
		return cmp.Or(compareLinks(a, b), cmp.Compare(a.Weight, b.Weight), cmp.Compare(a.Delay, b.Delay))
	})
	bundled := make([]Link, 0, len(n.Links))
	members, bundles := 0, 0
	for start, end := 0, 0; start < len(n.Links); start = end {
		bundle := n.Links[start]
		for end = start + 1; end < len(n.Links) && compareLinks(bundle, n.Links[end]) == 0; end++ {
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
		n.notef("bundled %d parallel directed links into %d (summed capacity, least weight)", members, bundles)
	}
}

func (n *Network) noteOneWayLinks() {
	var oneWay []Link
	for _, l := range n.Links {
		if _, found := slices.BinarySearchFunc(n.Links, Link{From: l.To, To: l.From}, compareLinks); !found {
			oneWay = append(oneWay, l)
		}
	}
	if len(oneWay) > 0 {
		n.notef("found %s in one direction only, the first %s",
			counted(len(oneWay), "link"), n.describePair(oneWay[0].From, oneWay[0].To))
	}
}

// normalize is the counterpart for traffic of [Network.normalize].
func (t *Traffic) normalize() {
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
			case last >= 0 && compareDemands(tidy[last], d) == 0:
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
		t.notef("ignored %s", counted(toSelf, "self-demand"))
	}
	if repeated > 0 {
		t.notef("added %s to an earlier one between the same routers", counted(repeated, "repeated demand"))
	}
	if kept == 0 {
		t.notef("there is no traffic between any two routers")
	}
}

func (t *Traffic) notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}
