package report

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func (f frame) drawMarks() {
	if r := f.x.Rule; r != nil {
		f.join(referenceLook(0), Point{X: r.Value, Y: f.y.low}, Point{X: r.Value, Y: f.y.high})
	}
	if r := f.y.Rule; r != nil {
		f.join(referenceLook(0), Point{X: f.x.low, Y: r.Value}, Point{X: f.x.high, Y: r.Value})
	}
	ends, shared := make([]float64, len(f.Rows)), f.Kind == Dots && f.sharesRows()
	for i, s := range f.Series {
		switch {
		case s.Reference:
			f.join(s.look, s.Points...)
		case f.Kind == Stacks:
			f.stack(s, ends)
		case f.Kind == Lines:
			f.join(s.look, s.Points...)
			// A few markers tell the lines apart; they are staggered, since lines often coincide.
			every := max(len(s.Points)/10, 1)
			for j := i * every / len(f.Series); j < len(s.Points); j += every {
				f.mark(s.look, s.Points[j])
			}
		default:
			if f.join(s.look, s.Fit...); f.Kind == Curves {
				f.join(s.look, s.Points...)
			}
			for _, point := range s.Points {
				if shared {
					point.Y += float64(i+1)/float64(len(f.Series)+1) - 0.5
				}
				f.mark(s.look, point)
			}
		}
	}
}

// sharesRows reports whether any row has more than one point.
func (f Figure) sharesRows() bool {
	taken := map[float64]bool{}
	for _, s := range f.Series {
		for _, p := range s.Points {
			if taken[p.Y] {
				return true
			}
			taken[p.Y] = true
		}
	}
	return false
}

func (f frame) join(l look, points ...Point) {
	var path []vg.Point
	for _, p := range points {
		path = append(path, f.at(p.X, p.Y))
	}
	if len(path) > 1 {
		f.StrokeLines(l.line, path)
	}
}

func (f frame) mark(l look, p Point) {
	const half = 1.5
	bar := draw.LineStyle{Color: l.line.Color, Width: 0.6}
	// An end that runs off the axis has no cap, since the interval does not end there.
	interval := func(s scale, span Span, at func(float64) vg.Point, across vg.Point) {
		if span.Low == span.High {
			return
		}
		f.StrokeLines(bar, []vg.Point{at(span.Low), at(span.High)})
		for _, end := range []float64{span.Low, span.High} {
			if s.holds(end) {
				f.StrokeLines(bar, []vg.Point{at(end).Sub(across), at(end).Add(across)})
			}
		}
	}
	interval(f.x, p.XSpan, func(x float64) vg.Point { return f.at(x, p.Y) }, vg.Point{Y: half})
	interval(f.y, p.YSpan, func(y float64) vg.Point { return f.at(p.X, y) }, vg.Point{X: half})
	f.DrawGlyphNoClip(l.marker, f.at(p.X, p.Y))
}

func (f frame) stack(s Series, ends []float64) {
	const half = 0.34
	for _, p := range s.Points {
		from := ends[int(p.Y)]
		to := from + p.X
		ends[int(p.Y)] = to
		f.FillPolygon(s.look.marker.Color, []vg.Point{f.at(from, p.Y-half), f.at(to, p.Y-half), f.at(to, p.Y+half), f.at(from, p.Y+half)})
	}
}
