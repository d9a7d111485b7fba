package report

import (
	"math"
	"slices"
)

// Kind is how a figure draws its series.
type Kind int

// Under Dots and Stacks a point's Y is an index into the figure's rows.
const (
	// Scatter marks each point, with its intervals.
	Scatter Kind = iota
	// Lines joins the many points of a series, and marks a few.
	Lines
	// Curves marks each point, with its intervals, and joins them.
	Curves
	// Dots marks each value in its row, with its interval.
	Dots
	// Stacks lays the values of a row end to end.
	Stacks
)

// Figure is one plot.
type Figure struct {
	// Name is the stem of its files.
	Name string
	// Title and Caption are on the page only, since a paper sets its own.
	Title, Caption string
	Kind           Kind
	X, Y           Axis
	Rows           []string
	Series         []Series
}

// Axis describes a scale. One that is logarithmic leaves out the points at or below zero.
type Axis struct {
	Label string
	Log   bool
	// FromZero starts a linear axis at zero, so that lengths can be compared by eye.
	FromZero bool
	// Signed lets an interval pass zero. Otherwise it is cut off there.
	Signed bool
	// Ticks, in rising order, take the place of round numbers.
	Ticks []Tick
	// Rule, if any, is a line across the plot at one value. Its label is in the legend.
	Rule *Tick
}

// Tick names a value on an axis.
type Tick struct {
	Value float64
	Label string
}

// Series is the points of one colour and marker. One with no name is not in the legend.
type Series struct {
	Name   string
	Points []Point
	// Fit, if any, is drawn as a line through the points.
	Fit []Point
	// Group lets a figure show two things at once. Each group has a marker and a dash of its own,
	// and the colours start again in each.
	Group int
	// Reference makes the series a thin broken line, against which the others are read.
	Reference bool

	look look
}

// Point is a value, with its intervals.
type Point struct {
	X, Y         float64
	XSpan, YSpan Span
}

// Span is an interval. One of no width is not drawn.
type Span struct{ Low, High float64 }

func (a Axis) shows(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0) && (!a.Log || value > 0)
}

// drawable returns the figure without what its axes cannot show. A series gets its look before
// the empty ones are left out, so that it looks the same in every figure.
func (f Figure) drawable() Figure {
	hidden := func(p Point) bool { return !f.X.shows(p.X) || !f.Y.shows(p.Y) }
	grouped := slices.ContainsFunc(f.Series, func(s Series) bool { return s.Group > 0 })
	all, inGroup, references := f.Series, map[int]int{}, 0
	f.Series = nil
	for _, s := range all {
		switch place := inGroup[s.Group]; {
		case s.Reference:
			s.look = referenceLook(references)
			references++
		case grouped:
			s.look = seriesLook(place, s.Group, s.Group)
			inGroup[s.Group]++
		default:
			s.look = seriesLook(place, place, 0)
			inGroup[s.Group]++
		}
		if s.Points = slices.DeleteFunc(slices.Clone(s.Points), hidden); len(s.Points) > 0 {
			f.Series = append(f.Series, s)
		}
	}
	return f
}

func (f Figure) hasRows() bool { return f.Kind == Dots || f.Kind == Stacks }

// extents returns the values that each axis must span.
func (f Figure) extents() (xs, ys []float64) {
	ends := make([]float64, len(f.Rows))
	for _, s := range f.Series {
		for _, p := range slices.Concat(s.Points, s.Fit) {
			if f.Kind == Stacks {
				ends[int(p.Y)] += p.X
				p.X = ends[int(p.Y)]
			}
			xs, ys = append(xs, f.X.extent(p.X, p.XSpan)...), append(ys, f.Y.extent(p.Y, p.YSpan)...)
		}
	}
	if f.Kind == Stacks {
		xs = append(xs, 0)
	}
	return xs, ys
}

// extent lets an interval run off the axis where it would squeeze the rest of the plot.
func (a Axis) extent(value float64, span Span) []float64 {
	switch {
	case span.Low == span.High:
		return []float64{value}
	case a.Log && span.Low <= 0:
		span.Low = value / 3
	case a.Log:
		span.Low = max(span.Low, value/10)
	case !a.Signed && value >= 0:
		span.Low = max(span.Low, 0)
	}
	return []float64{span.Low, span.High}
}
