package topologies

import (
	"encoding/csv"
	"io"
	"slices"

	"github.com/spillway-te/spillway/internal/files/textfile"
)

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
