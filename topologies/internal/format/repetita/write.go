package repetita

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// WriteTraffic writes the traffic's first matrix as a .demands file, for n as [Write] writes it.
func WriteTraffic(w io.Writer, n *network.Network, t *network.Traffic) error {
	var text strings.Builder
	demandSection.writeHeading(&text, len(t.Demands))
	for i, d := range t.Demands {
		fmt.Fprintf(&text, "demand_%d %d %d %s\n", i, d.Source, d.Target, cell.FormatNumber(cell.ConvertRate(d.Rate, n.Unit, rateUnit)))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (s section) writeHeading(text *strings.Builder, rows int) {
	fmt.Fprintf(text, "%s %d\n%s\n", s.keyword, rows, strings.Join(s.columns, " "))
}

// Write writes a .graph file.
func Write(w io.Writer, n *network.Network) (notes []string, err error) {
	var text strings.Builder
	var renamed []string
	nodeSection.writeHeading(&text, len(n.Routers))
	for _, r := range n.Routers {
		label := strings.Join(strings.Fields("_"+r.Name+"_"), "_")
		if label = label[1 : len(label)-1]; label != r.Name {
			renamed = append(renamed, label)
		}
		if !r.Placed {
			r.X, r.Y = 0, 0
		}
		fmt.Fprintf(&text, "%s %s %s\n", label, cell.FormatNumber(r.X), cell.FormatNumber(r.Y))
	}
	text.WriteString("\n")
	edgeSection.writeHeading(&text, len(n.Links))
	for i, l := range n.Links {
		fmt.Fprintf(&text, "edge_%d %d %d %s %s %s\n", i, l.From, l.To,
			cell.FormatNumber(l.Weight), cell.FormatNumber(cell.ConvertRate(l.Capacity, n.Unit, rateUnit)), cell.FormatNumber(cell.ShiftDecimal(l.Delay, 6)))
	}
	if len(renamed) > 0 {
		notes = append(notes, "REPETITA labels cannot have spaces, so these have underscores: "+phrase.Sample(renamed))
	}
	if n.Unit == "" {
		notes = append(notes, "the capacities have no unit, and REPETITA's readers will take them for "+rateUnit)
	} else if n.Unit != rateUnit {
		notes = append(notes, "rates were converted from "+n.Unit+" to REPETITA's "+rateUnit)
	}
	if slices.ContainsFunc(n.Links, func(l network.Link) bool { return l.Cost != 0 }) {
		notes = append(notes, "REPETITA does not hold the links' costs")
	}
	_, err = io.WriteString(w, text.String())
	return notes, err
}
