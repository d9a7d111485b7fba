package csvtable

import (
	"fmt"
	"strings"

	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// titleUnit returns the unit of a table's bare numbers: the one that a flag has given, or else the one that its title names.
func titleUnit(title, given, flag string) (unit string, notes []string) {
	title = title[max(len(title)-4096, 0):]
	var lines []string
	for _, line := range input.Lines(title) {
		if line = strings.Trim(line, delimiters+`"`); line != "" && line[0] != '#' && !strings.HasPrefix(line, "sep=") {
			lines = append(lines, line)
		}
	}
	switch units := cell.UnitsIn(title); {
	case given == "" && len(units) == 1 && cell.IsRateUnit(units[0]):
		return units[0], []string{fmt.Sprintf("took numbers with no unit to be in %s, as the title says", units[0])}
	case given == "" && len(units) > 0:
		return "", []string{fmt.Sprintf(network.Warning+"the title names %s, and no unit was taken from it; %s gives one, in bits a second", phrase.Sample(units), flag)}
	case len(lines) > 0:
		notes = []string{"ignored the title " + phrase.Sample(lines)}
	}
	return given, notes
}

// isTotal reports whether a label is that of a sum.
func isTotal(label string) bool {
	switch strings.TrimPrefix(strings.TrimPrefix(strings.TrimPrefix(string(spelling.Essence(label[:min(len(label), 40)])), "grand"), "row"), "column") {
	case "total", "totals", "sum", "sums", "all", "subtotal", "totalin", "totalout", "summe", "gesamt", "σ":
		return true
	}
	return label == "∑"
}

// unitIn returns the unit that a cell in a row of units holds, as it is written, or "".
func unitIn(field string) string {
	field = strings.TrimPrefix(strings.Trim(field, "()[] "), "in ")
	if _, isRate := cell.ParseUnit(field); isRate || cell.IsTimeUnit(field) {
		return field
	}
	return ""
}
