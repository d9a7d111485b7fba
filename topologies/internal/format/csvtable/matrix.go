package csvtable

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// findMatrixHeader looks for a row that, after its corner, mostly names routers.
func findMatrixHeader(file *input.File, routers network.Directory) *rows {
	return findHeader(file, func(r *rows) bool {
		named, known := 0, 0
		for _, field := range r.cells {
			if _, _, ok := routerAndUnit(field, routers); ok {
				named++
			} else if isTotal(field) || isRemark(field) {
				known++
			}
		}
		return named >= 2 && 2*(named+known) >= len(r.cells) && (r.delimiter != ' ' || named+known >= len(r.cells)-1)
	})
}

var remark = regexp.MustCompile(`(?i)^(remarks?|notes?|comments?|description)$`)

func isRemark(label string) bool { return remark.MatchString(label) }

// routerAndUnit reads a label such as "ash" or "ash (Gbps)".
func routerAndUnit(label string, routers network.Directory) (router int32, unit string, ok bool) {
	if router, ok = routers.LookUp(label); ok {
		return router, "", true
	}
	if open := strings.LastIndexAny(label, "(["); open > 0 && unitIn(label[open:]) != "" {
		router, ok = routers.LookUp(label[:open])
		return router, unitIn(label[open:]), ok
	}
	return 0, "", false
}

// matrix is a table with routers along its top and down its side.
type matrix struct {
	*rows
	routers network.Directory
	// first is the column after the names down the side, and headings goes with it and those after.
	first    int
	headings []matrixColumn
	// waiting holds the routers that have a column and no row yet.
	waiting map[int32]bool
	// unitColumn, if not zero, gives each row's unit.
	unitColumn int
	ignored    []string
	// lateUnit is one that an ignored row below the numbers names.
	lateUnit string
	// unnamed counts the rows so far, if they have no names.
	unnamed int
}

type matrixColumn struct {
	label, unit string
	router      int32
	isRouter    bool
}

func readMatrix(r *rows, routers network.Directory, traffic *network.Traffic) error {
	r.cutFootnotes(func(label string) bool { _, _, isRouter := routerAndUnit(label, routers); return isRouter })
	header, headerLine, title := slices.Clone(r.cells), r.line, r.above()
	// Some tools leave the corner cell out, so the header may start with a target.
	margin, corner := slices.IndexFunc(header, func(field string) bool { return field != "" }), ""
	if _, _, isRouter := routerAndUnit(header[margin], routers); !isRouter {
		corner, margin = header[margin], margin+1
	}
	m := &matrix{rows: r, routers: routers, first: max(margin, 1), waiting: map[int32]bool{}}
	// pandas may leave out the names down the side. Then the first row starts on the diagonal, and is no wider than the header.
	if first := r.ahead(); margin == 0 && first.next() && r.fits(len(header)) && (isNumeric(first.cell(0)) || cell.IsMissing(first.cell(0))) {
		if _, isRouter := routers.LookUp(first.cell(0)); !isRouter {
			m.first = 0
			traffic.Notef("the rows have no names, and were taken to be in the order of the columns")
		}
	}
	if err := m.readHeadings(header[margin:]); err != nil {
		return err
	}
	isTransposed, err := m.rowsAreTargets(corner, title+r.footnotes)
	if err != nil {
		return err
	}
	unit, notes := titleUnit(title, r.footnotes, cmp.Or(cornerUnit(corner), r.file.Options.DemandUnit()), "--traffic-unit")
	if traffic.Notes = append(traffic.Notes, notes...); isTransposed {
		traffic.Notef("the rows of the matrix were read as targets, and the columns as sources")
	}
	cells := r.numbersBelow(func(column int) bool {
		return column >= m.first && column < m.first+len(m.headings) && m.headings[column-m.first].isRouter
	})
	for r.next() {
		if err := m.readRow(&cells, unit, traffic); err != nil {
			return r.errorf("%w", err)
		}
	}
	if i := slices.IndexFunc(m.headings, func(h matrixColumn) bool { return h.isRouter && m.waiting[h.router] }); i >= 0 && r.err == nil {
		return r.file.ErrorAt(headerLine, "%s has a column and no row (the matrix must be square)", phrase.Quote(m.headings[i].label))
	}
	for i := 0; i < len(traffic.Demands) && isTransposed; i++ {
		traffic.Demands[i].Source, traffic.Demands[i].Target = traffic.Demands[i].Target, traffic.Demands[i].Source
	}
	if len(m.ignored) > 0 {
		traffic.Notef("ignored these parts of the matrix: %s", phrase.List(m.ignored))
	}
	if m.lateUnit != "" && !cells.SawUnit() {
		traffic.Notef(network.Warning+"a row below the matrix names %s, and no unit was taken from it; --traffic-unit gives one, in bits a second", phrase.Quote(m.lateUnit))
	}
	return cmp.Or(r.err, matchUnit(&cells, routers.Network.Unit, traffic))
}

// cornerUnit returns a unit as it is written, even one that cannot be read, which the first demand is then refused for.
func cornerUnit(corner string) string {
	if units := cell.UnitsIn(corner); len(units) == 1 {
		return units[0]
	}
	return ""
}

// readHeadings lets a column that is no router's pass if it holds sums or words. One of numbers is more likely a slip in a name.
func (m *matrix) readHeadings(labels []string) error {
	for i, label := range labels {
		h := matrixColumn{label: label}
		h.router, h.unit, h.isRouter = routerAndUnit(label, m.routers)
		switch {
		case h.isRouter && m.waiting[h.router]:
			return m.errorf("%s heads two columns (a matrix needs each router once; a list needs the header source,target,demand)", phrase.Quote(label))
		case h.isRouter:
			m.waiting[h.router] = true
		case heading.Read(label, heading.Unit).Meaning != "":
			m.unitColumn = m.first + i
		case len(m.ignored) < titleRows && (isTotal(label) || isRemark(label) || !m.hasNumbers(m.first+i)):
			m.ignored = append(m.ignored, cmp.Or(label, "a column with no name"))
		default:
			_, err := m.routers.Find(label)
			return m.errorf("%w", err)
		}
		m.headings = append(m.headings, h)
	}
	return nil
}

func (m *matrix) hasNumbers(column int) bool {
	ahead := m.ahead()
	for tried := 0; tried < titleRows && ahead.next(); tried++ {
		if isNumeric(ahead.cell(column)) {
			return true
		}
	}
	return false
}

var cornerWord = regexp.MustCompile(`(?i)(\pL+)\s*([↓▼⬇]|\(?\brows?\b)?`)

// rowsAreTargets goes by the title, or else by the corner cell, in which the rows come first: "from/to", "dst\src".
func (m *matrix) rowsAreTargets(corner, title string) (bool, error) {
	if layout := m.file.Options.TrafficLayout; layout != "" {
		return layout == input.Transposed, nil
	}
	if end := endOfRows(title[max(len(title)-longestTitle, 0):]); end != "" {
		return end == heading.Target, nil
	}
	// pandas prints the name of the rows on a line of its own.
	if next := m.ahead(); next.next() && len(next.cells) == m.first && heading.Read(next.cell(m.first-1), withEnds(nil)...).Meaning != "" {
		corner = next.cell(m.first-1) + "↓"
	}
	var named []string
	for _, match := range cornerWord.FindAllStringSubmatch(corner[:min(len(corner), spelling.LongestCompared)], -1) {
		if h := heading.Read(match[1], withEnds(nil)...); h.Meaning != "" && !h.IsWeak && match[2] != "" {
			return h.Meaning == heading.Target, nil
		} else if h.Meaning != "" && !h.IsWeak {
			named = append(named, h.Meaning)
		}
	}
	if slices.Equal(named, []string{heading.Target}) {
		return false, m.errorf("the corner cell %s is ambiguous: it may name the rows or the columns (give --traffic-layout matrix if the rows are the sources, and transposed if they are the targets)", phrase.Quote(corner))
	}
	return len(named) > 1 && named[0] == heading.Target && named[len(named)-1] == heading.Source, nil
}

// readOtherRow takes a row that is no router's, and reports whether it is one that a matrix may have.
func (m *matrix) readOtherRow() bool {
	label, fields := m.cell(m.first-1), m.cells[min(m.first, len(m.cells)):]
	switch isUnits := len(fields) > 0 && !slices.ContainsFunc(fields[:min(len(fields), len(m.waiting), len(m.headings))], func(field string) bool { return unitIn(field) == "" && !cell.IsMissing(field) }); {
	case isUnits && unitIn(fields[0]) != "" && len(m.waiting) == 0:
		m.lateUnit = unitIn(fields[0])
	case isUnits && unitIn(fields[0]) != "":
		for i := range m.headings {
			// A spreadsheet's merged cell has the unit once.
			m.headings[i].unit = cmp.Or(unitIn(m.cell(m.first+i)), unitIn(fields[0]))
		}
	case heading.Read(label, withEnds(nil)...).Meaning != "" && len(fields) == 0:
	case isTotal(label) || len(m.waiting) == 0 && !slices.ContainsFunc(fields, isNumeric):
		m.ignored = append(m.ignored[:min(len(m.ignored), titleRows)], cmp.Or(label, m.cell(m.first)))
		if units := cell.UnitsIn(strings.Join(m.cells, " ")); len(units) > 0 && !isTotal(label) {
			m.lateUnit = units[0]
		}
	default:
		return false
	}
	return true
}

func (m *matrix) readRow(cells *cell.Numbers, unit string, traffic *network.Traffic) error {
	source, ownUnit, isRouter := routerAndUnit(m.cell(m.first-1), m.routers)
	if m.first == 0 {
		if m.unnamed == len(m.headings) || !m.headings[m.unnamed].isRouter {
			return errors.New("the row has no name, and no router's column to go by (put the routers' names down the side)")
		}
		source, isRouter, m.unnamed = m.headings[m.unnamed].router, true, m.unnamed+1
	}
	if !isRouter && m.readOtherRow() {
		return nil
	}
	lastRouter := len(m.headings) - 1
	for lastRouter > 0 && !m.headings[lastRouter].isRouter {
		lastRouter--
	}
	switch {
	case !isRouter:
		_, err := m.routers.Find(m.cell(m.first - 1))
		return err
	case !m.waiting[source]:
		return fmt.Errorf("%s has a second row, or no column (the matrix must be square; a list needs the header source,target,demand)", phrase.Quote(m.cell(m.first-1)))
	case len(m.cells) > m.first+len(m.headings) && (m.delimiter != ' ' || lastRouter == len(m.headings)-1):
		return fmt.Errorf("the row has %d demands for %d columns (quote a number that has a %q in it)", len(m.cells)-m.first, len(m.headings), m.delimiter)
	case m.width < m.first+lastRouter:
		return fmt.Errorf("the row has %d demands for %d columns (leave a cell empty, or write 0, for none)", m.width-m.first, len(m.headings))
	case m.unitColumn > 0:
		ownUnit = cmp.Or(m.cell(m.unitColumn), ownUnit)
	}
	delete(m.waiting, source)
	for i, h := range m.headings {
		if !h.isRouter {
			continue
		}
		rate, err := cells.Rate("demand", m.cell(m.first+i), cmp.Or(ownUnit, h.unit, unit), m.routers.Network.Unit, cell.ParseNonNegative)
		if err != nil {
			return err
		}
		if rate > 0 {
			traffic.Demands = append(traffic.Demands, network.Demand{Source: source, Target: h.router, Rate: rate})
		}
	}
	return nil
}
