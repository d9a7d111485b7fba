package csvtable

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// bareTable is traffic with no header and no names down its side.
type bareTable struct {
	*rows
	routers network.Directory
	// count is how many rows it has, and columns how many cells each of the first has.
	count, columns int
	// isNumeric is true if those hold only numbers, and isList if they are two routers and a number.
	isNumeric, isList bool
	// hasDiagonal is true if, read as squares, a router would send to itself. isIndexed is true if the first row counts the columns.
	hasDiagonal, isIndexed bool
	// margin is 1 if the first column counts the rows.
	margin int
}

// findBare returns nil for a table that is not bare.
func findBare(file *input.File, routers network.Directory) *bareTable {
	r, cells := evenRows(file)
	if r == nil {
		return nil
	}
	b := &bareTable{rows: r, routers: routers, columns: cells, isNumeric: true, isList: cells == 3}
	isNumber := func(field string) bool { return isNumeric(field) || field != "" && cell.IsMissing(field) }
	for ahead := r.ahead(); b.count < 20*titleRows && (b.isNumeric || b.isList) && ahead.next(); b.count++ {
		_, hasSource := routers.LookUp(ahead.cell(0))
		_, hasTarget := routers.LookUp(ahead.cell(1))
		b.isList = b.isList && hasSource && hasTarget && isNumber(ahead.cell(2))
		b.isNumeric = b.isNumeric && (b.count >= titleRows || !slices.ContainsFunc(ahead.cells, func(field string) bool { return !isNumber(field) && (field != "" || b.count == 0) }))
		b.hasDiagonal = b.hasDiagonal || strings.Trim(ahead.cell(b.count%cells), "0.e+-") != ""
		b.isIndexed = b.isIndexed || b.count == 0 && counts(ahead.cells)
	}
	if b.count == 20*titleRows {
		b.count = 0
		for _, line := range input.Lines(file.Content) {
			if line[0] != '#' {
				b.count++
			}
		}
	}
	// A row that counts the columns is pandas's header, unless the matrix needs it.
	size := len(routers.Network.Routers)
	b.isIndexed = b.isIndexed && b.count > 1 && (cells != size || b.count%size == 1)
	if !b.isList && !b.isMatrix() && file.Options.TrafficLayout != input.List {
		return nil
	}
	return b
}

// findFramed looks for numbers whose columns and rows are only counted, as pandas and R write a matrix that has no names.
func findFramed(file *input.File, routers network.Directory) *bareTable {
	r, cells := evenRows(file)
	if r == nil {
		return nil
	}
	ahead := r.ahead()
	ahead.next()
	b := &bareTable{rows: r, routers: routers, isIndexed: true}
	if ahead.cells[0] == "" {
		b.margin = 1
	}
	if b.columns = cells - b.margin; !counts(ahead.cells[b.margin:]) && !countsAsR(ahead.cells[b.margin:]) {
		return nil
	}
	// Routers that are named by those numbers go by name.
	if !slices.ContainsFunc(ahead.cells[b.margin:], func(field string) bool { _, isRouter := routers.LookUp(field); return !isRouter }) {
		return nil
	}
	for from := ""; ahead.next(); b.count++ {
		from = cmp.Or(from, ahead.cell(0))
		if first := slices.Index([]string{"0", "1"}, from); b.margin == 1 && (first < 0 || ahead.cell(0) != strconv.Itoa(first+b.count)) {
			return nil
		}
	}
	if b.rowsEach() == 0 {
		return nil
	}
	return b
}

func countsAsR(cells []string) bool {
	for i, field := range cells {
		if number := strconv.Itoa(i + 1); field != "V"+number && field != "X"+number {
			return false
		}
	}
	return true
}

func counts(cells []string) bool {
	for i, field := range cells {
		if field != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// rowsEach is how many rows make one matrix, or zero if they make none.
func (b *bareTable) rowsEach() int {
	size := len(b.routers.Network.Routers)
	switch {
	case b.columns == size && (b.count%size == 0 || b.isIndexed):
		return size
	case b.columns == size*size || b.columns == size*(size-1):
		return 1
	}
	return 0
}

func (b *bareTable) isMatrix() bool { return b.isNumeric && b.rowsEach() > 0 }

func (b *bareTable) read(traffic *network.Traffic) error {
	layout := b.file.Options.TrafficLayout
	switch {
	case layout == "" && b.isList && b.isMatrix() && !b.hasDiagonal:
		return b.file.ErrorAt(1, "the table is ambiguous: it could be a matrix, or a list of source, target and demand (say which with --traffic-layout matrix or list)")
	case layout == input.List || !b.isMatrix() || layout == "" && b.isList:
		if b.columns != 3 {
			return b.file.ErrorAt(1, "a list with no header has the three columns source, target and demand, and this has %d (give it a header)", b.columns)
		}
		t, err := newTable(b.rows, []string{heading.Source, heading.Target, heading.Demand}, "", demandColumns)
		if err != nil {
			return err
		}
		traffic.Notef("the file has no header, so its columns were taken to be source, target and demand")
		return t.readDemands(b.routers, traffic)
	}
	return b.readMatrices(traffic)
}

func (b *bareTable) readMatrices(traffic *network.Traffic) error {
	first := b.ahead()
	first.next()
	file := *b.file
	unit, notes := titleUnit(first.above(), "", file.Options.DemandUnit(), "--traffic-unit")
	file.Options.TrafficUnit, traffic.Notes = unit, append(traffic.Notes, notes...)
	stack, err := network.NewStack(&file, b.routers.Network, b.count*b.columns)
	if err != nil {
		return err
	}
	if b.isIndexed {
		b.next()
		traffic.Notef("ignored the first row, which counts the columns")
	}
	numbers, rates, matrices := b.numbersBelow(func(column int) bool { return column >= b.margin }), []float64(nil), 0
	for b.next() {
		if len(b.cells) > b.margin+b.columns || b.width < b.margin+b.columns {
			return b.errorf("the row has %d numbers, and the first has %d (check that the file is complete)", len(b.cells)-b.margin, b.columns)
		}
		for column := b.margin; column < b.margin+b.columns; column++ {
			rate, err := numbers.Number("demand", b.cell(column), cell.ParseNonNegative)
			if err != nil {
				return b.errorf("%w", err)
			}
			if rate == 0 && len(b.cell(column)) > 1 && cell.IsMissing(b.cell(column)) {
				rate = math.NaN()
			}
			rates = append(rates, rate)
		}
		if len(rates) == b.rowsEach()*b.columns {
			if err := stack.Add(rates); err != nil {
				return b.errorf("%w", err)
			}
			rates, matrices = rates[:0], matrices+1
		}
	}
	if b.err == nil && (len(rates) > 0 || matrices == 0) {
		return b.errorf("the last matrix is not complete (check that the file is)")
	}
	if b.err == nil {
		stack.Fill(traffic)
	}
	return b.err
}
