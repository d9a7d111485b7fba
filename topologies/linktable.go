package topologies

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/spillway-te/spillway/internal/textfile"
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

// addMissingReverses makes each link duplex, unless its reverse is listed too.
func (n *Network) addMissingReverses() {
	listed := make(map[[2]int]bool, len(n.Links))
	for _, l := range n.Links {
		listed[[2]int{l.From, l.To}] = true
	}
	for _, l := range n.Links {
		if l.From, l.To = l.To, l.From; !listed[[2]int{l.From, l.To}] {
			n.Links = append(n.Links, l)
		}
	}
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

func writeLinkTable(w io.Writer, n *Network) (notes []string, err error) {
	header := append([]string{"source", "target"}, linkColumns...)
	if !slices.ContainsFunc(n.Links, func(l Link) bool { return l.Cost != 0 }) {
		if header = header[:5]; !slices.ContainsFunc(n.Links, func(l Link) bool { return l.Delay != 0 }) {
			header = header[:4]
		}
	}
	records := [][]string{header}
	add := func(l Link) {
		records = append(records, []string{
			textfile.Guard(n.Routers[l.From].Name), textfile.Guard(n.Routers[l.To].Name),
			formatNumber(l.Capacity), formatNumber(l.Weight), formatNumber(shiftDecimal(l.Delay, 3)), formatNumber(l.Cost),
		}[:len(header)])
	}
	linked, links, oneWay := make([]bool, len(n.Routers)), make(map[[2]int]Link, len(n.Links)), 0
	for _, l := range n.Links {
		linked[l.From], linked[l.To], links[[2]int{l.From, l.To}] = true, true, l
	}
	for _, l := range n.Links {
		back, duplex := links[[2]int{l.To, l.From}]
		if back.From, back.To = l.From, l.To; l.From < l.To || back != l {
			add(l)
		}
		if !duplex {
			oneWay++
		}
	}
	for router := range linked {
		if !linked[router] {
			add(Link{From: router, To: router, Capacity: 1, Weight: 1})
		}
	}
	notes = []string{"CSV holds neither the routers' order nor their positions, nor the unit"}
	if oneWay > 0 {
		notes = append(notes, "CSV cannot hold a link that runs one way, so "+counted(oneWay, "such link")+" will be read back as duplex")
	}
	return notes, csv.NewWriter(w).WriteAll(records)
}
