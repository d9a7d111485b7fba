package comparison

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/internal/page/report"
)

// Page shows the table and a plot of each figure.
func (c *Comparison) Page() report.Page {
	notes := []string{fmt.Sprintf("Every method routes the same traffic, with seed %d. Each centralized search had up to %g\u00a0s. The lowest peak comes first.", c.Seed, c.BudgetSeconds)}
	for _, note := range c.Notes {
		notes = append(notes, "Note: "+note+".")
	}
	// The peak and the stretch of only some of the demands would flatter a method.
	whole := func(r Row, value float64) *float64 {
		if r.LeftOut > 0 {
			return nil
		}
		return &value
	}
	return report.Page{Title: c.Network + ": the emulation beside centralized methods", Notes: notes, Sections: []report.Section{{
		Heading: "Routings", Tables: []report.Table{c.Table()},
		Figures: []report.Figure{
			c.plot("peak", "Peak utilization", report.Axis{Label: "peak utilization", Rule: bound(c.PeakBound)}, func(r Row) *float64 { return whole(r, r.Peak) }),
			c.plot("cost", "Fortz-Thorup cost", report.Axis{Label: "scaled cost", Log: true, Rule: bound(c.CostBound)}, func(r Row) *float64 { return r.Cost }),
			c.plot("stretch", "Path stretch", report.Axis{Label: "mean stretch"}, func(r Row) *float64 { return whole(r, r.Stretch) }),
			c.plot("time", "Time", report.Axis{Label: "seconds of real time", Log: true}, func(r Row) *float64 { return &r.Seconds }),
		},
	}}}
}

func bound(value float64) *report.Tick {
	if value <= 0 {
		return nil
	}
	return &report.Tick{Value: value, Label: fmt.Sprintf("lower bound, %.4f", value)}
}

// plot has a row for each method that has the figure, the lowest first.
func (c *Comparison) plot(name, title string, axis report.Axis, value func(Row) *float64) report.Figure {
	f := report.Figure{Name: name, Title: title, Kind: report.Dots, X: axis, Series: []report.Series{{Name: "centralized"}, {Name: "emulated"}}}
	rows := slices.DeleteFunc(c.ranked(), func(r Row) bool { return value(r) == nil })
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(printed(*value(a)), printed(*value(b))) })
	for i, r := range rows {
		series := &f.Series[0]
		// The emulation is run first.
		if r.Method == c.Rows[0].Method {
			series = &f.Series[1]
		}
		f.Rows, series.Points = append(f.Rows, r.Method), append(series.Points, report.Point{X: *value(r), Y: float64(i)})
	}
	return f
}
