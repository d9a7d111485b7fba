package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/page/report"
)

const (
	// wideRange is the ratio of largest to smallest beyond which a linear axis hides the small values.
	wideRange = 30
	// mostCurves is as many as one plot can tell apart.
	mostCurves = 12
)

func isWide(values []float64) bool {
	return len(values) > 0 && slices.Min(values) > 0 && slices.Max(values) > wideRange*slices.Min(values)
}

// reading is a value to plot, with its interval.
type reading struct {
	value float64
	span  report.Span
}

// readings are by combination. One that has no value is absent.
type readings map[int]reading

func (r readings) values() (values []float64) {
	for _, one := range r {
		values = append(values, one.value)
	}
	return values
}

func (s *Summary) means(column string) readings {
	// That nothing was blocked is a finding. Other figures that are all zero do not apply.
	means, applies := readings{}, s.has(column) || column == "lsps_blocked"
	for i, g := range s.Groups {
		if e, ok := g.Figures[column]; ok && applies {
			means[i] = reading{e.Mean, e.span()}
		}
	}
	return means
}

// sweeps returns the factors that can be a plot's horizontal axis, those with the most values first.
func (s *Summary) sweeps() (sweeps []*factor) {
	for _, f := range slices.Backward(s.factors) {
		if f.axis != nil && len(s.Groups)/len(f.values) <= mostCurves {
			sweeps = append(sweeps, f)
		}
	}
	slices.SortStableFunc(sweeps, func(a, b *factor) int { return len(b.values) - len(a.values) })
	return sweeps
}

// plotMeans plots some figures against the first sweep. With no sweep, or too many curves, each combination has a row.
func (s *Summary) plotMeans(name, title, unit string, columns ...string) report.Figure {
	var f report.Figure
	if sweeps := s.sweeps(); len(sweeps) > 0 {
		f = s.meanCurves(sweeps[0], unit, columns...)
	}
	if len(f.Series) == 0 {
		f = s.meanRows(unit, columns)
	}
	f.Name, f.Title = name, title
	return f
}

func (s *Summary) meanRows(unit string, columns []string) report.Figure {
	f := report.Figure{Kind: report.Dots, Rows: s.labels()}
	var all []float64
	for _, column := range columns {
		var series report.Series
		if len(columns) > 1 {
			series.Name = words(column)
		}
		means := s.means(column)
		for i := range s.Groups {
			if r, ok := means[i]; ok {
				series.Points = append(series.Points, report.Point{X: r.value, XSpan: r.span, Y: float64(i)})
			}
		}
		f.Series, all = append(f.Series, series), append(all, means.values()...)
	}
	f.X = report.Axis{Label: unit, Log: isWide(all), FromZero: !isLevel(columns[0])}
	return f
}

// references are the figures that belong to the input, and not to what the routers made of it.
var references = map[string]string{"initial_peak": "shortest paths", "shortest_path_peak": "shortest paths", "step_shortest_path": "shortest paths", "lower_bound": "lower bound"}

// meanCurves has no series if there would be too many.
func (s *Summary) meanCurves(x *factor, unit string, columns ...string) report.Figure {
	f := curvesAgainst(x)
	own := slices.DeleteFunc(slices.Clone(columns), func(column string) bool { return references[column] != "" || !s.has(column) && len(columns) > 1 })
	if len(own)*len(s.Groups)/len(x.values) > mostCurves {
		return f
	}
	var all []float64
	for _, column := range own {
		means, groups := s.means(column), 0
		if len(f.Series) > 0 {
			groups = f.Series[len(f.Series)-1].Group + 1
		}
		for _, curve := range s.curves(x, means) {
			if curve.Group += groups; len(own) > 1 {
				curve.Name = strings.TrimSuffix(words(column)+", "+curve.Name, ", ")
			}
			f.Series = append(f.Series, curve)
		}
		all = append(all, means.values()...)
	}
	for _, column := range columns {
		// One line can stand for all the curves only if they have it in common.
		curves := s.curves(x, s.means(column))
		if references[column] != "" && !slices.ContainsFunc(curves, func(c report.Series) bool { return !slices.EqualFunc(c.Points, curves[0].Points, coincide) }) {
			f.Series = append(f.Series, report.Series{Name: references[column], Points: curves[0].Points, Reference: true})
		}
	}
	if len(own) == 1 && len(f.Series) > 1 {
		f.Series[0].Name = cmp.Or(f.Series[0].Name, words(own[0]))
	}
	f.Y = valueAxis(x, unit, columns[0], all)
	return f
}

func valueAxis(x *factor, unit, column string, values []float64) report.Axis {
	// What grows as a power of the size is then a straight line.
	power := x.name == networkFactor && x.axis.Log && !isLevel(column) && len(values) > 0 && slices.Min(values) > 0
	return report.Axis{Label: unit, Log: power || isWide(values), FromZero: !isLevel(column)}
}

// panels plots one figure against a factor. If the curves are too many, each value of the first other factor gets a plot.
func (s *Summary) panels(x *factor, column string) (panels []report.Figure) {
	means, f := s.means(column), curvesAgainst(x)
	f.Name, f.Title = dashed(column)+"-by-"+x.name, capital(words(column))+" by "+x.name
	f.Y, f.Series = valueAxis(x, words(column), column, means.values()), s.curves(x, means)
	if len(f.Series) <= mostCurves {
		return []report.Figure{f}
	}
	split := s.without(x)[0]
	each := len(f.Series) / len(split.values)
	if each > mostCurves || len(split.values) > mostCurves {
		return nil
	}
	for level := range split.values {
		panel := f
		panel.Name, panel.Title = fmt.Sprint(f.Name, "-", level+1), f.Title+", "+split.label(level)
		panel.Series = slices.Clone(f.Series[level*each : (level+1)*each])
		for i, curve := range panel.Series {
			panel.Series[i].Name, panel.Series[i].Group = strings.TrimPrefix(curve.Name, split.label(level)+" "), f.Series[i].Group
		}
		panels = append(panels, panel)
	}
	return panels
}

func byX(a, b report.Point) int { return cmp.Compare(a.X, b.X) }

// coincide allows for the tolerance to which a lower bound is worked out.
func coincide(a, b report.Point) bool { return a.X == b.X && a.Y <= 1.001*b.Y && b.Y <= 1.001*a.Y }

// isLevel reports whether a figure is a peak or a stretch, whose small differences matter, and not an amount spent.
func isLevel(column string) bool {
	return references[column] != "" || strings.HasSuffix(column, "_peak") || strings.HasSuffix(column, "_stretch") || column == "lsps_mean_hops"
}

func curvesAgainst(x *factor) report.Figure {
	f := report.Figure{Kind: report.Curves, X: *x.axis}
	f.X.Ticks = rising(f.X.Ticks)
	return f
}

// curves has one for each choice of the other factors. The last of those picks its colour, and the rest its marker and dash.
func (s *Summary) curves(x *factor, r readings) (curves []report.Series) {
	others := s.without(x)
	for first := range s.Groups {
		if x.level(first) > 0 {
			continue
		}
		curve := report.Series{Name: labelOf(first, others)}
		if len(others) > 0 {
			curve.Group = len(curves) / len(others[len(others)-1].values)
		}
		for level, tick := range x.axis.Ticks {
			if one, ok := r[first+level*x.stride]; ok {
				curve.Points = append(curve.Points, report.Point{X: tick.Value, Y: one.value, YSpan: one.span})
			}
		}
		slices.SortFunc(curve.Points, byX)
		curves = append(curves, curve)
	}
	return curves
}
