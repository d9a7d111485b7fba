package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/spillway-te/spillway/internal/page/report"
)

var english = message.NewPrinter(language.English)

// String gives four significant digits, or a whole number, and the margin to the same place.
func (e Estimate) String() string {
	if e.N == 0 {
		return "-"
	}
	places := 0
	if e.Mean != math.Trunc(e.Mean) || e.Margin != 0 {
		places = min(max(3-magnitude(cmp.Or(e.Mean, e.Margin)), 0), 6)
	}
	format := fmt.Sprintf("%%.%df", places)
	if e.N == 1 {
		return english.Sprintf(format, e.Mean)
	}
	return english.Sprintf(format+" ± "+format, e.Mean, e.Margin)
}

// magnitude is the power of ten of a number's first digit.
func magnitude(value float64) int { return int(math.Floor(math.Log10(math.Abs(value)))) }

func words(column string) string { return strings.ReplaceAll(column, "_", " ") }

func dashed(column string) string { return strings.ReplaceAll(column, "_", "-") }

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// Headline is the few figures that tell the most about this kind of study.
func (s *Summary) Headline() report.Table { return s.table("", s.headlineColumns()) }

func (s *Summary) headlineColumns() []string {
	columns := []string{"final_peak", "moves", "seconds", "control_messages"}
	switch {
	case s.has("lsps_requested"):
		columns = []string{"lsps_blocked", "lsps_rerouted", "lsps_mean_hops", "control_messages"}
	case s.has("mean_peak"):
		columns = []string{"mean_peak", "overloaded_seconds", "moves", "control_messages"}
	case s.has("steps"):
		columns = []string{"step_peak", "step_stretch", "moves", "control_messages"}
	case s.has("probes"):
		// A count of deliveries would flatter a coordinator, whose messages cross many links.
		columns = []string{"final_peak", "seconds_to_1_percent", "seconds", "crossings"}
		if s.has("reconverged_seconds") {
			columns = slices.Insert(columns, 0, "shortest_path_peak")
		}
	case s.wanders():
		columns = slices.Insert(columns, 0, "best_peak")
	}
	// Any of these changes what the other figures mean.
	for _, column := range []string{"unroutable_traffic", "undelivered_traffic", "violations"} {
		if s.has(column) {
			columns = append(columns, column)
		}
	}
	return columns
}

// wanders reports whether a search ends above its best, as the papers' do: wherever their last move left them.
func (s *Summary) wanders() bool {
	return slices.ContainsFunc(s.Groups, func(g Group) bool { return g.Figures["best_peak"].Mean < 0.999*g.Figures["final_peak"].Mean })
}

// table heads each column by its figure's name, less a prefix.
func (s *Summary) table(prefix string, columns []string) report.Table {
	t := report.Table{Header: []string{"", "runs"}, Labels: 1}
	for _, column := range columns {
		t.Header = append(t.Header, words(strings.TrimPrefix(column, prefix)))
	}
	for _, g := range s.Groups {
		row := []string{g.label, strconv.Itoa(len(g.finished))}
		if g.AtMoveLimit > 0 {
			row[1] += fmt.Sprintf(" (%d at the move limit)", g.AtMoveLimit)
		}
		if g.AtLowerBound > 0 {
			row[1] += fmt.Sprintf(" (%d at the bound)", g.AtLowerBound)
		}
		for _, column := range columns {
			row = append(row, g.Figures[column].String())
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (g Growth) label() string { return strings.TrimSpace(g.Family + " " + g.Variant) }

func (g Growth) exponent() string {
	return fmt.Sprintf("%.2f ± %.2f", g.Exponent.Mean, g.Exponent.Margin)
}

// Exponents has a row for each family and variant that has a fit, and the few figures that tell the most.
func (s *Summary) Exponents() report.Table {
	headline := append(s.headlineColumns(), "control_bytes")
	return s.exponents(slices.DeleteFunc(headline, func(figure string) bool { return !slices.Contains(grown, figure) }))
}

func (s *Summary) exponents(figures []string) report.Table {
	t := report.Table{Header: []string{"exponent in routers"}, Labels: 1}
	for _, figure := range figures {
		t.Header = append(t.Header, words(figure))
	}
	for _, fit := range s.Growth {
		i := slices.IndexFunc(t.Rows, func(row []string) bool { return row[0] == fit.label() })
		if i < 0 {
			i, t.Rows = len(t.Rows), append(t.Rows, append([]string{fit.label()}, slices.Repeat([]string{"-"}, len(figures))...))
		}
		if column := slices.Index(figures, fit.Figure); column >= 0 {
			t.Rows[i][1+column] = fit.exponent()
		}
	}
	return t
}

// startingWith returns the columns with a prefix that are not all zero.
func (s *Summary) startingWith(prefix string) []string {
	return slices.DeleteFunc(slices.Clone(s.columns), func(column string) bool { return !strings.HasPrefix(column, prefix) || !s.has(column) })
}
