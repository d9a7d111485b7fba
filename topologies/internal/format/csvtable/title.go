package csvtable

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// longestTitle is how much of the text around a table is looked at.
const longestTitle = 4096

// titleUnit returns the unit of a table's bare numbers: the one that a flag has given, or else the one that its title or its footnotes name.
func titleUnit(title, footnotes, given, flag string) (unit string, notes []string) {
	what := "title"
	if footnotes != "" && strings.TrimSpace(title) == "" {
		what = "footnote"
	} else if footnotes != "" {
		what = "title or footnote"
	}
	title = title[max(len(title)-longestTitle, 0):] + "\n" + footnotes[:min(len(footnotes), longestTitle)]
	var lines []string
	for _, line := range input.Lines(title) {
		if line = strings.Trim(line, delimiters+`"`); line != "" && line[0] != '#' && !strings.HasPrefix(line, "sep=") && endOfRows(line) == "" {
			lines = append(lines, line)
		}
	}
	switch units := cell.UnitsIn(title); {
	case given == "" && len(units) == 1 && cell.IsRateUnit(units[0]):
		return units[0], []string{fmt.Sprintf("took numbers with no unit to be in %s, as the %s says", units[0], what)}
	case given == "" && len(units) > 0:
		return "", []string{fmt.Sprintf(network.Warning+"the %s names %s, and no unit was taken from it; %s gives one, in bits a second", what, phrase.Sample(units), flag)}
	case len(lines) > 0:
		notes = []string{"ignored the " + what + " " + phrase.Sample(lines)}
	}
	return given, notes
}

// cutFootnotes takes the lines of prose off the end of a table. They have one cell of several words, and
// follow an empty row or name a unit, none of which is true of a row that was cut short. isRouter, if set, keeps a row
// that has only its router's name.
func (r *rows) cutFootnotes(isRouter func(label string) bool) {
	rest, cut, hasProse := strings.TrimRight(r.unread, "\n"), len(r.unread), false
	for tried := 0; tried < titleRows && r.delimiter != ' '; tried++ {
		start := strings.LastIndexByte(rest, '\n')
		line := newRows(&input.File{Content: rest[start+1:]}, r.delimiter)
		isEmpty := !line.next()
		if start < 0 || strings.Count(rest[start+1:], `"`)%2 == 1 ||
			!isEmpty && (len(line.cells) > 1 || !strings.Contains(line.cells[0], " ") || isRouter != nil && isRouter(line.cells[0])) {
			break
		}
		if hasProse = hasProse || !isEmpty; hasProse && (isEmpty || len(cell.UnitsIn(line.cells[0])) > 0) {
			cut = start + 1
		}
		rest = rest[:start]
	}
	r.unread, r.footnotes = r.unread[:cut], r.unread[cut:]
}

// rowsInTitle finds what a title says that the rows are, as in "rows are destinations" or "rows: source".
var rowsInTitle = regexp.MustCompile(`(?i)\brows?\b(?:\W+(?:are|is|the|each|an?))*\W+(\pL+?)s?\b`)

// endOfRows returns [heading.Source] or [heading.Target], if a title says which a matrix's rows are.
func endOfRows(title string) string {
	// "Rows to check" says nothing.
	if match := rowsInTitle.FindStringSubmatch(title); match != nil && !strings.EqualFold(match[1], "from") && !strings.EqualFold(match[1], "to") {
		if h := heading.Read(match[1], withEnds(nil)...); !h.IsWeak {
			return h.Meaning
		}
	}
	return ""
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
