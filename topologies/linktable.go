package topologies

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/spillway-te/spillway/internal/files/textfile"
)

var linkColumns = []string{"capacity", "weight", "delay", "cost"}

var linkTableFormat = format{
	name: "CSV",
	recognizes: func(file *text) bool {
		t, err := openTable(file, linkColumns...)
		return t != nil || err != nil
	},
	network: readLinkTable,
}

func readLinkTable(file *text, n *Network) error {
	t, err := openTable(file, linkColumns...)
	if err != nil {
		return err
	}
	if !t.has("capacity") && slices.ContainsFunc(t.header, func(h string) bool { name, _ := columnNamed(h, []string{"demand"}); return name == "demand" }) {
		return t.errorf("this lists demands, not links (give it as the traffic, or name the column \"capacity\")")
	}
	n.Unit, _ = parseUnit(t.units["capacity"])
	index := map[string]int{}
	router := func(cell string) int {
		name := norm.NFC.String(textfile.Unguard(cell))
		if _, known := index[name]; !known {
			index[name], n.Routers = len(n.Routers), append(n.Routers, Router{Name: name})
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
	notes, unitErr := t.checkUnits(n.Unit)
	if n.Notes = slices.Concat(n.Notes, t.notes, notes); t.suffixed != "" {
		n.Unit = cmp.Or(n.Unit, megabits)
	}
	if t.has("cost") && !t.has("weight") {
		n.notef("the column %s is the price of traffic, not the routing weight; name it \"weight\" to route by it", quote(t.header[t.columns["cost"]]))
	}
	n.addMissingReverses()
	n.noteLookAlikes()
	return cmp.Or(err, unitErr)
}

func (t *table) link(unit string) (link Link, err error) {
	var errs [4]error
	link.Capacity, errs[0] = t.rate("capacity", t.field("capacity"), t.units["capacity"], unit, parsePositive)
	link.Weight, errs[1] = t.number("weight", t.field("weight"), parsePositive)
	link.Delay, errs[2] = t.seconds("delay", t.field("delay"), t.units["delay"], "ms", parseNonNegative)
	link.Cost, errs[3] = t.number("cost", t.field("cost"), parseNonNegative)
	return link, cmp.Or(errs[:]...)
}

// noteLookAlikes points out what is more often a slip of the hand than two routers.
func (n *Network) noteLookAlikes() {
	first := make(map[string]string, len(n.Routers))
	for _, r := range n.Routers {
		key := strings.TrimRight(loosely(r.Name), ".")
		if other, taken := first[key]; taken {
			n.notef("%s and %s look alike, and were read as two routers", quote(other), quote(r.Name))
			return
		}
		first[key] = r.Name
	}
}
