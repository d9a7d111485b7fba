package ospfdb

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/format/csvtable"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// noLinks, in place of a file of links, keeps one that lies beside the database from being read.
const noLinks = "none"

// measure gives the hops their capacities and delays.
func (d *database) measure(hops []*hop, n *network.Network) error {
	applyEdges(d.edges, hops)
	path := d.file.Options.Links
	if path == "" && len(d.edges) == 0 {
		path = findLinks(d.file.Path, n)
	}
	if path != "" && path != noLinks {
		file, err := input.Read(path, d.file.Options)
		if err != nil {
			return err
		}
		matched, err := applyFile(file, hops, n)
		switch {
		case err != nil:
			return err
		case matched == 0 && d.file.Options.Links != "":
			return fmt.Errorf("%s: none of its links is in the database (name routers by their IDs, or by the addresses of their interfaces)", path)
		case d.file.Options.Links == "":
			n.Notef("%q lies beside the database, and gave the capacities or delays of %s; --links chooses another file, or none", filepath.Base(path), phrase.Counted(matched, "directed link"))
		}
	}
	borrowed, known := 0, false
	for _, h := range hops {
		if h.capacity == 0 && h.back.capacity > 0 || h.delay == 0 && h.back.delay > 0 {
			h.capacity, h.delay, borrowed = cmp.Or(h.capacity, h.back.capacity), cmp.Or(h.delay, h.back.delay), borrowed+1
		}
		known = known || h.capacity > 0
	}
	if borrowed > 0 {
		n.Notef("%s had no capacity or delay, and got that of the other direction", phrase.Counted(borrowed, "directed link"))
	}
	if !known {
		n.Notef("an OSPF database has no capacities; --links takes them from FRR's TE database, or from a CSV file of links")
	}
	return nil
}

// findLinks looks beside a database for NAME.links.csv, or else for the only file that is links.csv or has mpls-te in its name.
func findLinks(database string, n *network.Network) string {
	dir, name := filepath.Split(strings.TrimSuffix(database, ".gz"))
	// A folder that cannot be listed costs only the convenience.
	entries, _ := os.ReadDir(dir + ".")
	var found []string
	for _, entry := range entries {
		switch other := entry.Name(); {
		case entry.IsDir() || other == filepath.Base(database):
		case other == strings.TrimSuffix(name, filepath.Ext(name))+".links.csv":
			return dir + other
		case strings.EqualFold(other, "links.csv") || strings.Contains(other, "mpls-te"):
			found = append(found, other)
		}
	}
	if len(found) > 1 {
		n.Notef("%s could each hold the capacities, so none was read; --links chooses one", phrase.List(found))
	}
	if len(found) != 1 {
		return ""
	}
	return dir + found[0]
}

func applyFile(file *input.File, hops []*hop, n *network.Network) (matched int, err error) {
	switch {
	case Recognizes(file):
		other, err := parse(file)
		if err != nil {
			return 0, err
		}
		if !slices.ContainsFunc(other.edges, func(e *edge) bool { return e.capacity+e.delay > 0 }) && file.Options.Links != "" {
			return 0, file.ErrorAt(1, "this output has no capacities or delays (give \"show ip ospf mpls-te database json\", or the same with \"verbose\")")
		}
		return applyEdges(other.edges, hops), nil
	case file.IsBinary || !csvtable.Recognizes(file):
		return 0, file.ErrorAt(1, "this is neither FRR's TE database nor a list of links (give \"show ip ospf mpls-te database json\", or a CSV file with a header such as source,target,capacity,delay, or --columns)")
	}
	listed := &network.Network{Notes: file.Notes}
	if err := cmp.Or(file.CheckParsing(memory.LinkTable), csvtable.Read(file, listed)); err != nil {
		return 0, err
	}
	n.Notes = append(n.Notes, listed.Notes...)
	if listed.Unit == "" && slices.ContainsFunc(listed.Links, func(l network.Link) bool { return l.Capacity > 0 }) {
		n.Notef("took the capacities in %s to be in %s; --unit says otherwise", file.Path, cell.Megabits)
	}
	return applyRows(file, listed, hops, n)
}

// applyEdges goes by a router's interface, or else by its neighbour.
func applyEdges(edges []*edge, hops []*hop) (matched int) {
	byInterface, byNeighbour := map[[2]address]*edge{}, map[[2]address]*edge{}
	for _, e := range edges {
		if byInterface[[2]address{e.router, e.local}] = e; e.local < 1<<24 {
			// Its link is unnumbered.
			byNeighbour[[2]address{e.router, e.neighbour}] = e
		}
	}
	for _, h := range hops {
		if e := cmp.Or(byInterface[[2]address{h.from, h.local}], byNeighbour[[2]address{h.from, h.to}]); e != nil && e.capacity+e.delay > 0 {
			h.capacity, h.delay, matched = e.capacity, e.delay, matched+1
		}
	}
	return matched
}

// applyRows takes links between router IDs, or between the addresses of interfaces, which tell parallel links apart.
func applyRows(file *input.File, listed *network.Network, hops []*hop, n *network.Network) (matched int, err error) {
	between := map[[2]address][]*hop{}
	for _, h := range hops {
		between[[2]address{h.from, h.to}] = append(between[[2]address{h.from, h.to}], h)
	}
	for _, h := range hops {
		for _, ends := range [][2]address{{h.local, h.back.local}, {h.local, h.to}, {h.from, h.back.local}} {
			if between[ends] == nil {
				between[ends] = []*hop{h}
			}
		}
	}
	slices.SortStableFunc(listed.Links, network.CompareLinks)
	var unknown []string
	for rows := listed.Links; len(rows) > 0; {
		count := 1
		for count < len(rows) && network.CompareLinks(rows[0], rows[count]) == 0 {
			count++
		}
		from, to := endNamed(listed.Routers[rows[0].From].Name), endNamed(listed.Routers[rows[0].To].Name)
		parallel := between[[2]address{from, to}]
		if parallel == nil {
			unknown = append(unknown, listed.Routers[rows[0].From].Name+" to "+listed.Routers[rows[0].To].Name)
		} else if !share(rows[:count], parallel, listed.Unit) {
			return 0, fmt.Errorf("%s: the rows from %v to %v are ambiguous, since only the cheapest of those links is used (give each row its OSPF cost as the weight, or name interfaces by their addresses)", file.Path, from, to)
		}
		matched, rows = matched+len(parallel), rows[count:]
	}
	if len(unknown) > 0 {
		n.Notef("ignored %s of %s that the database lacks: %s", phrase.Counted(len(unknown), "directed link"), file.Path, phrase.Sample(unknown))
	}
	if slices.ContainsFunc(listed.Links, func(l network.Link) bool { return l.Weight > 0 }) {
		n.Notef("the weights are the database's costs, not those in %s", file.Path)
	}
	return matched, nil
}

// endNamed lets an interface's address have the length of its prefix, as in 10.0.0.1/30. It is zero for any other name.
func endNamed(name string) address {
	name, _, _ = strings.Cut(name, "/")
	end, _ := parseAddress(name)
	return end
}

// share spreads what some rows say over the cheapest of some parallel links. One row stands for them all. It is false if it cannot tell which rows are theirs.
func share(rows []network.Link, parallel []*hop, unit string) bool {
	least := slices.MinFunc(parallel, func(a, b *hop) int { return cmp.Compare(a.cost, b.cost) }).cost
	cheapest := slices.DeleteFunc(slices.Clone(parallel), func(h *hop) bool { return h.cost > least })
	if len(cheapest) < len(parallel) && len(rows) > 1 {
		theirs := slices.DeleteFunc(slices.Clone(rows), func(l network.Link) bool { return l.Weight != float64(least) })
		if len(theirs) == 0 && slices.ContainsFunc(rows, func(l network.Link) bool { return l.Capacity != rows[0].Capacity }) {
			return false
		}
		if len(theirs) == 0 {
			theirs = rows[:min(len(cheapest), len(rows))]
		}
		rows = theirs
	}
	total := 0.0
	for _, row := range rows {
		total += cell.ConvertRate(row.Capacity, unit, cell.Megabits)
	}
	for _, h := range cheapest {
		h.capacity, h.delay = cmp.Or(total/float64(len(cheapest)), h.capacity), cmp.Or(rows[0].Delay, h.delay)
	}
	return true
}
