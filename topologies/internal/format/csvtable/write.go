package csvtable

import (
	"encoding/csv"
	"io"
	"slices"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Write writes a list of links, with one row for a pair that is the same both ways.
func Write(w io.Writer, n *network.Network) (notes []string, err error) {
	header := append([]string{"source", "target"}, heading.OfLinks...)
	if !slices.ContainsFunc(n.Links, func(l network.Link) bool { return l.Cost != 0 }) {
		if header = header[:5]; !slices.ContainsFunc(n.Links, func(l network.Link) bool { return l.Delay != 0 }) {
			header = header[:4]
		}
	}
	records := [][]string{header}
	add := func(l network.Link) {
		records = append(records, []string{
			textfile.Guard(n.Routers[l.From].Name), textfile.Guard(n.Routers[l.To].Name),
			cell.FormatNumber(l.Capacity), cell.FormatNumber(l.Weight), cell.FormatNumber(cell.ShiftDecimal(l.Delay, 3)), cell.FormatNumber(l.Cost),
		}[:len(header)])
	}
	linked, links, oneWay := make([]bool, len(n.Routers)), make(map[[2]int]network.Link, len(n.Links)), 0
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
			add(network.Link{From: router, To: router, Capacity: 1, Weight: 1})
		}
	}
	notes = []string{"CSV holds neither the routers' order nor their positions, nor the unit"}
	if oneWay > 0 {
		notes = append(notes, "CSV cannot hold a link that runs one way, so "+phrase.Counted(oneWay, "such link")+" will be read back as duplex")
	}
	return notes, csv.NewWriter(w).WriteAll(records)
}
