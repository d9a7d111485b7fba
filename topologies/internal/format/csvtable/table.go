package csvtable

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// table is delimited text under a header that names its columns.
type table struct {
	*rows
	header []string
	// columns and units are by a column's meaning. A unit is what its header, or a row of units, states.
	columns map[string]int
	units   map[string]string
	// title is the text above the header.
	title string
	notes []string
	// lastUnit saves parsing the same unit in every row.
	lastUnit struct{ written, canonical string }
	cell.Numbers
}

func withEnds(meanings []string) []string {
	return append([]string{heading.Source, heading.Target}, meanings...)
}

func namesEnds(cells []string) bool {
	var source, target bool
	for _, field := range cells {
		meaning := heading.Read(field, heading.Source, heading.Target).Meaning
		source, target = source || meaning == heading.Source, target || meaning == heading.Target
	}
	return source && target
}

// openTable finds a header with a source and a target, or returns nil. The meanings are those of the
// other columns that the caller can use.
func openTable(file *input.File, meanings ...string) (*table, error) {
	header := findHeader(file, func(r *rows) bool {
		// Words with spaces between could be a title, unless the first is a column's name.
		return namesEnds(r.cells) && (r.delimiter != ' ' || heading.Read(r.cells[0], withEnds(meanings)...).Meaning != "")
	})
	if header == nil {
		return openUnderComment(file, meanings)
	}
	return newTable(header, slices.Clone(header.cells), header.above(), meanings)
}

// openUnderComment takes the last comment above the rows for their header, where NumPy's savetxt puts it.
func openUnderComment(file *input.File, meanings []string) (*table, error) {
	var comments []string
	for _, line := range input.Lines(file.HeadLines()) {
		if line[0] != '#' {
			break
		}
		comments = append(comments, strings.TrimLeft(line, "# "))
	}
	for i := 0; i < len(delimiters) && len(comments) > 0; i++ {
		header, body := newRows(&input.File{Content: comments[len(comments)-1]}, delimiters[i]), newRows(file, delimiters[i])
		if body.hasComments = true; header.next() && namesEnds(header.cells) && body.fits(len(header.cells)) {
			return newTable(body, header.cells, "#"+strings.Join(comments[:len(comments)-1], "\n#"), meanings)
		}
	}
	return nil, nil
}

// newTable gives a header to the rows that r has yet to read.
func newTable(r *rows, header []string, title string, meanings []string) (*table, error) {
	t := &table{rows: r, header: header, title: title, columns: map[string]int{}, units: map[string]string{}}
	first, headings := r.ahead(), make([]heading.Heading, len(header))
	first.next()
	for i, field := range header {
		h := heading.Read(field, withEnds(meanings)...)
		earlier, repeated := t.columns[h.Meaning]
		switch headings[i] = h; {
		case h.Meaning == "" || servesAnotherPurpose(h, first.cell(i)):
		case repeated && (h.Rank == headings[earlier].Rank || !h.IsWeak && !headings[earlier].IsWeak):
			return nil, t.file.ErrorAt(max(t.line, 1), "the columns %s and %s both look like the %s (rename or remove one)", phrase.Quote(header[earlier]), phrase.Quote(field), h.Meaning)
		case !repeated || h.Rank < headings[earlier].Rank:
			t.columns[h.Meaning], t.units[h.Meaning] = i, h.Unit
		}
	}
	t.readUnitRow(first)
	numeric := map[int]bool{}
	for meaning, column := range t.columns {
		numeric[column] = slices.Contains(heading.OfLinks, meaning) || slices.Contains([]string{heading.Demand, heading.Bandwidth, heading.Duration, heading.MaxHops}, meaning)
	}
	t.Numbers = r.numbersBelow(func(column int) bool { return numeric[column] })
	return t, nil
}

// servesAnotherPurpose is true of a column with a rare name and no number, such as "OSPF" over "yes".
func servesAnotherPurpose(h heading.Heading, value string) bool {
	return h.IsWeak && slices.Contains([]string{heading.Weight, heading.Time}, h.Meaning) && !cell.IsMissing(value) && !strings.ContainsAny(value[:min(len(value), 2)], "0123456789")
}

// readUnitRow takes the first row for the columns' units, if it names no routers and has nothing else.
func (t *table) readUnitRow(first *rows) {
	units := map[string]string{}
	for meaning, column := range t.columns {
		if field := first.cell(column); meaning != heading.Source && meaning != heading.Target && unitIn(field) != "" {
			units[meaning] = unitIn(field)
		} else if !cell.IsMissing(field) && heading.Read(field, heading.Unit).Meaning == "" {
			return
		}
	}
	if len(units) > 0 {
		t.next()
		maps.Copy(t.units, units)
	}
}

// ignoredNotes name the columns that have had no effect.
func (t *table) ignoredNotes() []string {
	var ignored []string
	used := slices.Collect(maps.Values(t.columns))
	for i, field := range t.header {
		if field != "" && !slices.Contains(used, i) {
			ignored = append(ignored, field)
		}
	}
	if len(ignored) == 0 {
		return t.notes
	}
	return append([]string{fmt.Sprintf("ignored %s of %s: %s", phrase.Counted(len(ignored), "column"), t.file.Place(), phrase.List(ignored))}, t.notes...)
}

// settleUnit finds the unit of a column of rates whose header names none.
func (t *table) settleUnit(meaning, given, flag string) {
	unit, notes := titleUnit(t.title, t.footnotes, cmp.Or(t.units[meaning], given), flag)
	t.units[meaning], t.notes = unit, append(t.notes, notes...)
	if first := t.ahead(); t.has(heading.Unit) && first.next() {
		// It may be the unit of some other column.
		if _, isRate := cell.ParseUnit(first.cell(t.columns[heading.Unit])); !isRate && meaning == heading.Capacity && first.cell(t.columns[heading.Unit]) != "" {
			delete(t.columns, heading.Unit)
		}
	}
}

// rate reads a column of the current row into a unit.
func (t *table) rate(meaning, into string, parse cell.Parser) (float64, error) {
	unit := t.field(heading.Unit)
	if cell.IsMissing(unit) {
		unit = t.units[meaning]
	}
	if unit != t.lastUnit.written {
		canonical, _ := cell.ParseUnit(unit)
		t.lastUnit.written, t.lastUnit.canonical = unit, cmp.Or(canonical, unit)
	}
	return t.Rate(meaning, t.field(meaning), t.lastUnit.canonical, into, parse)
}

func (t *table) has(meaning string) bool { _, ok := t.columns[meaning]; return ok }

func (t *table) field(meaning string) string {
	if column, ok := t.columns[meaning]; ok {
		return t.cell(column)
	}
	return ""
}

// each visits the rows under the header, and puts the place in front of any error.
func (t *table) each(visit func() error) error {
	source, target, totals := t.columns[heading.Source], t.columns[heading.Target], 0
	for t.next() {
		switch {
		case len(t.cells) > len(t.header):
			return t.errorf("the row has %d cells and the header %d (quote a name or number that has a %q in it)", len(t.cells), len(t.header), t.delimiter)
		case t.cell(source) == t.header[source] && t.cell(target) == t.header[target]:
			// Files that were joined together repeat their header.
		case (t.cell(source) == "" || t.cell(target) == "") && slices.ContainsFunc(t.cells, isTotal),
			t.cell(source) == t.cell(target) && strings.EqualFold(t.cell(source), "total") && slices.ContainsFunc(t.cells, isNumeric):
			totals++
		default:
			if err := visit(); err != nil {
				return t.errorf("%w", err)
			}
		}
	}
	if t.footnotes != "" && !t.has(heading.Capacity) && !t.has(heading.Demand) {
		t.notes = append(t.notes, "ignored the text below the table")
	}
	if totals > 0 {
		t.notes = append(t.notes, "ignored "+phrase.Counted(totals, "row")+" of totals")
	}
	return t.err
}

func (t *table) ends(routers network.Directory) (source, target int32, err error) {
	source, sourceErr := routers.Find(t.field(heading.Source))
	target, targetErr := routers.Find(t.field(heading.Target))
	return source, target, cmp.Or(sourceErr, targetErr)
}
