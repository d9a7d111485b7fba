package csvtable

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// evenRows returns the rows of a file under the first delimiter that gives them all the same few cells, and how many that is.
func evenRows(file *input.File) (r *rows, cells int) {
	for i := range len(delimiters) {
		r = newRows(file, delimiters[i])
		r.hasComments = true
		if first := r.ahead(); first.next() && len(first.cells) > 1 && r.fits(len(first.cells)) {
			return r, len(first.cells)
		}
	}
	return nil, 0
}

// openAs reads a file by the header that --columns gives. That replaces the file's own, if it has one.
func openAs(file *input.File, header, meanings []string) (*table, error) {
	r, cells := evenRows(file)
	switch {
	case !namesEnds(header):
		return nil, file.ErrorAt(1, "--columns names no source and target (write it like source,target,capacity)")
	case cells != len(header):
		return nil, file.ErrorAt(1, "--columns names %d columns, and the rows do not all have so many (name each, or leave a name empty to skip one)", len(header))
	}
	for i := range header {
		header[i] = strings.TrimSpace(header[i])
	}
	t, err := newTable(r, header, "", meanings)
	if first := r.ahead(); err == nil && first.next() && (namesEnds(first.cells) || startsWithStrangers(r, t.columns[heading.Source], t.columns[heading.Target]) || cells > 2 && !slices.ContainsFunc(first.cells, isNumeric) && !cell.IsMissing(first.cells[cells-1])) {
		t.next()
		t.notes = append(t.notes, "--columns replaced the header "+phrase.Quote(strings.Join(t.cells, ",")))
	}
	return t, err
}

// startsWithStrangers reports whether the first row may be a header in words of its own, such as "V1,V2":
// it has no number, and its ends are in no other row, while the others join up.
func startsWithStrangers(r *rows, source, target int) bool {
	first, seen, joined := r.ahead(), map[string]bool{}, false
	if !first.next() || slices.ContainsFunc(first.cells, func(field string) bool { return isNumeric(field) || cell.IsMissing(field) }) || first.cell(source) == first.cell(target) {
		return false
	}
	for rest := first.ahead(); rest.next(); {
		for _, name := range []string{rest.cell(source), rest.cell(target)} {
			if name == first.cell(source) || name == first.cell(target) {
				return false
			}
			if !joined {
				joined, seen[name] = seen[name], true
			}
		}
	}
	return joined
}

// isNumeric reports whether a cell is a number, with or without a unit.
func isNumeric(field string) bool {
	number, _ := cell.SplitSuffix(field)
	return strings.ContainsAny(number, "0123456789") && strings.Trim(number, "0123456789+-.,eE' ") == "" || cell.NamedRate(field) > 0
}

// RecognizesHeadless has no keyword to go by. It asks that all rows look like links, and that they
// join up or name routers by number, which a few lines of prose do not.
func RecognizesHeadless(file *input.File) bool {
	r, cells := evenRows(file)
	sources, targets, joined, numbered := map[string]bool{}, map[string]bool{}, false, true
	for tried := 0; r != nil && tried < 20*titleRows && r.next(); tried++ {
		if len(r.cells) < 2 || len(r.cells) > cells || slices.ContainsFunc(r.cells[2:], func(field string) bool { return !isNumeric(field) && !cell.IsMissing(field) }) {
			return tried >= titleRows && (joined || numbered)
		}
		_, sourceErr := strconv.Atoi(r.cells[0])
		_, targetErr := strconv.Atoi(r.cells[1])
		joined, numbered = joined || targets[r.cells[0]] || sources[r.cells[1]], numbered && sourceErr == nil && targetErr == nil
		// Commas between three cells are no prose, even if the links form a star.
		joined = joined || cells > 2 && r.delimiter != ' ' || cells == 2 && (sources[r.cells[0]] || targets[r.cells[1]]) && len(sources)+len(targets) > 3
		sources[r.cells[0]], targets[r.cells[1]] = true, true
	}
	return r != nil && (joined || numbered)
}

// ReadHeadless takes a third column for the weight, as NetworkX and Rocketfuel write it, unless it has a unit of rate.
func ReadHeadless(file *input.File, n *network.Network) error {
	r, cells := evenRows(file)
	first, header := r.ahead(), []string{heading.Source, heading.Target, heading.Weight}
	first.next()
	if cells > len(header) {
		return first.errorf("the file has no header, so its %d columns are ambiguous (name them with --columns, as in source,target,capacity,weight)", cells)
	}
	if startsWithStrangers(r, 0, 1) {
		return first.errorf("%s is ambiguous: it may be a header, or a link apart from all others (replace a header with --columns source,target, or put that above a link)", phrase.Quote(strings.Join(first.cells, ",")))
	}
	if _, unit, _ := cell.ParseRate("", first.cell(2), "", cell.ParsePositive); unit != "" {
		header[2] = heading.Capacity
	}
	t, err := newTable(r, header[:cells], "", linkColumns)
	if err != nil {
		return err
	}
	n.Notef("the file has no header, so its columns were taken to be %s; --columns says otherwise", strings.Join(t.header, ","))
	return t.readLinks(n)
}

// IsBareSquare reports whether a file is three rows of three numbers with a diagonal of zeros. That is a matrix, and would pass for a list of weighted links.
func IsBareSquare(file *input.File) bool {
	const size = 3
	if len(file.Content) > 1000 {
		return false
	}
	r, cells := evenRows(file)
	row := 0
	for ; cells == size && r.next(); row++ {
		if value, err := strconv.ParseFloat(r.cell(row), 64); err != nil || value != 0 {
			return false
		}
	}
	return row == size
}
