package csvtable

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

var linkColumns = slices.Concat(heading.OfLinks, []string{heading.Unit, heading.DelayUnit})

// Recognizes reports whether the file has a header with a source and a target, or the user has given it one.
func Recognizes(file *input.File) bool {
	t, err := openLinks(file)
	// Rocketfuel's lists have the same columns, and another rule for which links are duplex.
	isWeights := t != nil && t.line == 0 && file.Options.Columns == "" && t.delimiter != ',' && t.delimiter != ';' && len(t.header) == 3 && t.columns[heading.Weight] == 2
	return t != nil && !isWeights || err != nil
}

func openLinks(file *input.File) (*table, error) {
	if file.Options.Columns == "" {
		return openTable(file, linkColumns...)
	}
	return openAs(file, strings.Split(file.Options.Columns, ","), linkColumns)
}

// Read fills n from a list of links. A row is duplex unless its reverse is listed too.
func Read(file *input.File, n *network.Network) error {
	t, err := openLinks(file)
	if err != nil {
		return err
	}
	if !t.has("capacity") && slices.ContainsFunc(t.header, func(h string) bool { return heading.Read(h, heading.Demand).Meaning != "" }) {
		return t.file.ErrorAt(max(t.line, 1), "this lists demands, not links (give it as the traffic, or name the column \"capacity\")")
	}
	return t.readLinks(n)
}

// readLinks adds to the routers that n has.
func (t *table) readLinks(n *network.Network) error {
	if first := t.ahead(); t.has(heading.Unit) && t.has("delay") && !t.has(heading.DelayUnit) && first.next() && cell.IsTimeUnit(first.cell(t.columns[heading.Unit])) {
		t.columns[heading.DelayUnit] = t.columns[heading.Unit]
	}
	t.cutFootnotes(nil)
	if t.has("capacity") {
		t.settleUnit("capacity", t.file.Options.Unit, "--unit")
	} else {
		delete(t.columns, heading.Unit)
	}
	n.Unit, _ = cell.ParseUnit(t.units["capacity"])
	index := map[string]int{}
	for i, r := range n.Routers {
		index[r.Name] = i
	}
	router := func(field string) int {
		name := norm.NFC.String(textfile.Unguard(field))
		if _, known := index[name]; !known {
			index[name], n.Routers = len(n.Routers), append(n.Routers, network.Router{Name: name})
		}
		return index[name]
	}
	err := t.each(func() error {
		source, target := t.field("source"), t.field("target")
		if source == "" || target == "" {
			return errors.New("a link needs a source and a target (list a router with no links as a link to itself)")
		}
		link, err := t.link(n.Unit)
		link.From, link.To = router(source), router(target)
		if n.Links = append(n.Links, link); len(n.Routers) > network.MaxRouters || len(n.Links) > network.MaxLinks {
			return fmt.Errorf("the network is over the limit of %d routers and %d links (use a part of it)", network.MaxRouters, network.MaxLinks)
		}
		return err
	})
	notes, unitErr := t.CheckUnits(n.Unit)
	if n.Notes = slices.Concat(n.Notes, t.ignoredNotes(), notes); t.SawUnit() {
		n.Unit = cmp.Or(n.Unit, cell.Megabits)
	}
	if t.has("cost") && !t.has("weight") {
		n.Notef("the column %s is the price of traffic, not the routing weight; name it \"weight\" to route by it", phrase.Quote(t.header[t.columns["cost"]]))
	}
	n.AddMissingReverses()
	noteLookAlikes(n)
	return cmp.Or(err, unitErr)
}

func (t *table) link(unit string) (link network.Link, err error) {
	var errs [4]error
	link.Capacity, errs[0] = t.rate("capacity", unit, cell.ParsePositive)
	link.Weight, errs[1] = t.Number("weight", t.field("weight"), cell.ParsePositive)
	link.Delay, errs[2] = t.Seconds("delay", t.field("delay"), cmp.Or(t.field(heading.DelayUnit), t.units["delay"]), "ms", cell.ParseNonNegative)
	link.Cost, errs[3] = t.Number("cost", t.field("cost"), cell.ParseNonNegative)
	return link, cmp.Or(errs[:]...)
}

// noteLookAlikes points out what is more often a slip of the hand than two routers.
func noteLookAlikes(n *network.Network) {
	first := make(map[string]string, len(n.Routers))
	for _, r := range n.Routers {
		key := strings.TrimRight(network.Loosely(r.Name), ".")
		if other, taken := first[key]; taken {
			n.Notef("%s and %s look alike, and were read as two routers", phrase.Quote(other), phrase.Quote(r.Name))
			return
		}
		first[key] = r.Name
	}
}
