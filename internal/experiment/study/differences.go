package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/internal/page/report"
)

// negligible is the width of an interval, relative to its value, below which it gets no digits of its own.
const negligible = 1e-5

// differenceText gives the margin two significant digits, and the mean the same places. A star says that the interval leaves out zero.
func (p Paired) differenceText() string {
	e := p.Difference
	switch {
	case e.N == 0:
		return "-  "
	case p.Lower+p.Higher == 0:
		return "same  "
	}
	places := 0
	if e.Margin > negligible*math.Abs(e.Mean) {
		places = max(1-magnitude(e.Margin), 0)
	} else if e.Mean != math.Trunc(e.Mean) {
		places = max(2-magnitude(e.Mean), 0)
	}
	format := fmt.Sprintf("%%.%df", places)
	text := "+" + english.Sprintf(format, math.Abs(e.Mean))
	if e.Mean < 0 {
		text = "-" + text[1:]
	}
	if e.N > 1 {
		text += english.Sprintf(" ± "+format, e.Margin)
	}
	return text + star(e.N > 1 && math.Abs(e.Mean) > e.Margin)
}

func (p Paired) ratioText() string {
	r := p.Ratio
	switch {
	case p.Difference.N > 0 && p.Lower+p.Higher == 0:
		return "same  "
	case r == nil:
		return "-  "
	case p.Difference.N == 1:
		return fmt.Sprintf("%.4g  ", r.Mean)
	}
	places := max(2-magnitude(r.Mean), 0)
	if r.High-r.Low > negligible*r.Mean {
		places = max(places, 1-magnitude(r.High-r.Low))
	}
	return fmt.Sprintf("%.*f (%.*f to %.*f)", places, r.Mean, places, r.Low, places, r.High) + star(r.Low > 1 || r.High < 1)
}

// star has one width either way, so that a column stays in line.
func star(marked bool) string {
	if marked {
		return " *"
	}
	return "  "
}

// compared returns the factors that have comparisons.
func (s *Summary) compared() []*factor {
	return slices.DeleteFunc(slices.Clone(s.factors), func(f *factor) bool { return len(s.comparisonsOf(f)) == 0 })
}

func (s *Summary) comparisonsOf(f *factor) []Comparison {
	return slices.DeleteFunc(slices.Clone(s.Differences), func(c Comparison) bool { return c.factor != f })
}

// DifferenceTables has the headline figures' paired differences, in a table for each varied flag.
func (s *Summary) DifferenceTables() (tables []report.Table) {
	for _, f := range s.compared() {
		tables = append(tables, s.pairedTable(f, "minus "+f.label(0), Paired.differenceText))
	}
	return tables
}

func (s *Summary) pairedTable(f *factor, corner string, text func(Paired) string) report.Table {
	t, columns := report.Table{Header: []string{corner, "pairs"}, Labels: 1}, s.headlineColumns()
	for _, column := range columns {
		t.Header = append(t.Header, words(column)+star(false))
	}
	for _, c := range s.comparisonsOf(f) {
		pairs := c.Figures["routers"].Difference.N
		row := []string{s.labelOfComparison(c), strconv.Itoa(pairs)}
		for _, column := range columns {
			cell := text(c.Figures[column])
			if n := c.Figures[column].Difference.N; n > 0 && n < pairs {
				cell = fmt.Sprintf("(of %d) %s", n, cell)
			}
			row = append(row, cell)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (s *Summary) differenceSections() (sections []report.Section) {
	for _, f := range s.compared() {
		baseline := f.label(0)
		ratios := s.pairedTable(f, "over "+baseline, Paired.ratioText)
		ratios.Caption, ratios.Folded = "The same as ratios, with their 95% intervals", true
		section := report.Section{
			Heading: "Against " + baseline, Tables: []report.Table{s.pairedTable(f, "minus "+baseline, Paired.differenceText), ratios},
			Lead: "Each run is paired with the run under " + baseline + " that has the same network, seed and other settings, so what the seed drew " +
				"is the same on both sides. A star marks a mean difference whose 95% interval leaves out zero.",
		}
		if s.comparisonsOf(f)[0].pooled {
			section.Lead += " In a row for all named networks, each network is one pair."
		}
		for _, column := range s.headlineColumns() {
			section.Figures = append(section.Figures, s.plotPaired(f, column))
		}
		sections = append(sections, section)
	}
	return sections
}

// plotPaired shows an amount as a ratio, which means the same in a network of any size, and a level as a difference.
func (s *Summary) plotPaired(compared *factor, column string) report.Figure {
	differences, ratios := readings{}, readings{}
	var order []int
	for _, c := range s.comparisonsOf(compared) {
		if p, ok := c.Figures[column]; ok && !c.pooled {
			order, differences[c.group] = append(order, c.group), reading{p.Difference.Mean, p.Difference.span()}
			if p.Ratio != nil {
				ratios[c.group] = reading{p.Ratio.Mean, report.Span{Low: p.Ratio.Low, High: p.Ratio.High}}
			}
		}
	}
	baseline := compared.label(0)
	shown, kind, axis := differences, "difference", report.Axis{Label: "difference in " + words(column), Signed: true, Rule: &report.Tick{Label: baseline}}
	if !isLevel(column) && len(ratios) == len(differences) {
		shown, kind, axis = ratios, "ratio", report.Axis{Label: "ratio of " + words(column), Log: true, Rule: &report.Tick{Value: 1, Label: baseline}}
	}
	f := report.Figure{Kind: report.Dots, X: axis, Series: []report.Series{{}}}
	if sweeps := slices.DeleteFunc(s.sweeps(), func(x *factor) bool { return x == compared }); len(sweeps) > 0 {
		f = curvesAgainst(sweeps[0])
		f.Y, f.Series = axis, s.curves(sweeps[0], shown)
	} else {
		for row, group := range order {
			f.Rows = append(f.Rows, labelOf(group, s.factors))
			f.Series[0].Points = append(f.Series[0].Points, report.Point{X: shown[group].value, XSpan: shown[group].span, Y: float64(row)})
		}
	}
	f.Name, f.Title = strings.Join([]string{"paired", compared.name, dashed(column)}, "-"), fmt.Sprintf("%s: paired %s", capital(words(column)), kind)
	return f
}
