package csvtable

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

var linkColumns = []string{"capacity", "weight", "delay", "cost"}

// Recognizes reports whether the file has a header with a source and a target.
func Recognizes(file *input.File) bool {
	t, err := openTable(file, linkColumns...)
	return t != nil || err != nil
}

// Read fills n from a list of links. A row is duplex unless its reverse is listed too.
func Read(file *input.File, n *network.Network) error {
	t, err := openTable(file, linkColumns...)
	if err != nil {
		return err
	}
	if !t.has("capacity") && slices.ContainsFunc(t.header, func(h string) bool { name, _ := columnNamed(h, []string{"demand"}); return name == "demand" }) {
		return t.errorf("this lists demands, not links (give it as the traffic, or name the column \"capacity\")")
	}
	n.Unit, _ = cell.ParseUnit(t.units["capacity"])
	index := map[string]int{}
	router := func(field string) int {
		name := norm.NFC.String(textfile.Unguard(field))
		if _, known := index[name]; !known {
			index[name], n.Routers = len(n.Routers), append(n.Routers, network.Router{Name: name})
		}
		return index[name]
	}
	err = t.each(func() error {
		source, target := t.field("source"), t.field("target")
		if source == "" || target == "" {
			return errors.New("a link needs a source and a target (list a router with no links as a link to itself)")
		}
		link, err := t.link(n.Unit)
		link.From, link.To = router(source), router(target)
		n.Links = append(n.Links, link)
		return err
	})
	notes, unitErr := t.CheckUnits(n.Unit)
	if n.Notes = slices.Concat(n.Notes, t.notes, notes); t.SawUnit() {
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
	link.Capacity, errs[0] = t.Rate("capacity", t.field("capacity"), t.units["capacity"], unit, cell.ParsePositive)
	link.Weight, errs[1] = t.Number("weight", t.field("weight"), cell.ParsePositive)
	link.Delay, errs[2] = t.Seconds("delay", t.field("delay"), t.units["delay"], "ms", cell.ParseNonNegative)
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
