package topologies

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// WriteRepetita writes the traffic's first matrix as a REPETITA .demands file, for n as [Network.Write] writes it.
func (t *Traffic) WriteRepetita(w io.Writer, n *Network) error {
	var text strings.Builder
	demandSection.writeHeading(&text, len(t.Demands))
	for i, d := range t.Demands {
		fmt.Fprintf(&text, "demand_%d %d %d %s\n", i, d.Source, d.Target, formatNumber(convertRate(d.Rate, n.Unit, repetitaUnit)))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (s section) writeHeading(text *strings.Builder, rows int) {
	fmt.Fprintf(text, "%s %d\n%s\n", s.keyword, rows, strings.Join(s.columns, " "))
}

func writeRepetitaGraph(w io.Writer, n *Network) (notes []string, err error) {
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
		fmt.Fprintf(&text, "%s %s %s\n", label, formatNumber(r.X), formatNumber(r.Y))
	}
	text.WriteString("\n")
	edgeSection.writeHeading(&text, len(n.Links))
	for i, l := range n.Links {
		fmt.Fprintf(&text, "edge_%d %d %d %s %s %s\n", i, l.From, l.To,
			formatNumber(l.Weight), formatNumber(convertRate(l.Capacity, n.Unit, repetitaUnit)), formatNumber(shiftDecimal(l.Delay, 6)))
	}
	if len(renamed) > 0 {
		notes = append(notes, "REPETITA labels cannot have spaces, so these have underscores: "+sample(renamed))
	}
	if n.Unit == "" {
		notes = append(notes, "the capacities have no unit, and REPETITA's readers will take them for "+repetitaUnit)
	} else if n.Unit != repetitaUnit {
		notes = append(notes, "rates were converted from "+n.Unit+" to REPETITA's "+repetitaUnit)
	}
	if slices.ContainsFunc(n.Links, func(l Link) bool { return l.Cost != 0 }) {
		notes = append(notes, "REPETITA does not hold the links' costs")
	}
	_, err = io.WriteString(w, text.String())
	return notes, err
}
