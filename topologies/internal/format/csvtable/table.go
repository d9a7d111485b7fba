package csvtable

import (
	"cmp"
	"fmt"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// table is delimited text under a header that names its columns.
type table struct {
	*rows
	header []string
	// columns and units are by a column's usual name. A unit is what its header has in brackets.
	columns map[string]int
	units   map[string]string
	notes   []string
	cell.Numbers
}

// openTable finds a header with a source and a target, or returns nil. The columns are the
// others that the caller can use.
func openTable(file *input.File, columns ...string) (*table, error) {
	header := findHeader(file, func(r *rows) bool {
		var source, target bool
		for _, field := range r.cells {
			name, _ := columnNamed(field, nil)
			source, target = source || name == "source", target || name == "target"
		}
		// Words with spaces between could be a title, unless the first is a column's name.
		first, _ := columnNamed(r.cells[0], columns)
		return source && target && (r.delimiter != ' ' || first != "")
	})
	if header == nil {
		return nil, nil
	}
	t := &table{rows: header, header: append([]string{}, header.cells...), columns: map[string]int{}, units: map[string]string{}}
	var ignored []string
	for i, field := range t.header {
		name, unit := columnNamed(field, columns)
		if earlier, repeated := t.columns[name]; repeated {
			return nil, t.errorf("the columns %s and %s both look like the %s (rename or remove one)", phrase.Quote(t.header[earlier]), phrase.Quote(field), name)
		}
		if name != "" {
			t.columns[name], t.units[name] = i, unit
		} else if field != "" {
			ignored = append(ignored, field)
		}
	}
	if len(ignored) > 0 {
		t.notes = append(t.notes, fmt.Sprintf("ignored %s of %s: %s", phrase.Counted(len(ignored), "column"), file.Path, phrase.Sample(ignored)))
	}
	numeric := map[int]bool{}
	for name, column := range t.columns {
		numeric[column] = name != "source" && name != "target" && name != "time" && name != "path"
	}
	t.Numbers = header.numbersBelow(func(column int) bool { return numeric[column] })
	return t, nil
}

func (t *table) has(name string) bool { _, ok := t.columns[name]; return ok }

func (t *table) field(name string) string {
	if column, ok := t.columns[name]; ok {
		return t.cell(column)
	}
	return ""
}

// each visits the rows under the header, and puts the place in front of any error.
func (t *table) each(visit func() error) error {
	for t.next() {
		if len(t.cells) > len(t.header) {
			return t.errorf("the row has %d cells and the header %d (quote a name or number that has a %q in it)", len(t.cells), len(t.header), t.delimiter)
		}
		// Files that were joined together repeat their header.
		if source, target := t.columns["source"], t.columns["target"]; t.cell(source) == t.header[source] && t.cell(target) == t.header[target] {
			continue
		}
		if err := visit(); err != nil {
			return t.errorf("%w", err)
		}
	}
	return t.err
}

func (t *table) ends(routers network.Directory) (source, target int32, err error) {
	source, sourceErr := routers.Find(t.field("source"))
	target, targetErr := routers.Find(t.field("target"))
	return source, target, cmp.Or(sourceErr, targetErr)
}
