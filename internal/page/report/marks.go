package report

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// marks draws a figure's grid and data.
type marks struct{ Figure }

// frame places values on a canvas. One beyond an axis goes to its edge.
type frame struct {
	draw.Canvas
	plot *plot.Plot
}

func (f frame) at(x, y float64) vg.Point {
	place := func(axis *plot.Axis, value float64) float64 { return axis.Norm(min(max(value, axis.Min), axis.Max)) }
	return vg.Point{X: f.X(place(&f.plot.X, x)), Y: f.Y(place(&f.plot.Y, y))}
}

func (f frame) line(series int, points ...Point) {
	var path []vg.Point
	for _, p := range points {
		path = append(path, f.at(p.X, p.Y))
	}
	f.StrokeLines(lineOf(series), path)
}

func (m marks) Plot(c draw.Canvas, p *plot.Plot) {
	f := frame{c, p}
	m.grid(f)
	ends := make([]float64, len(m.Rows))
	for i, s := range m.Series {
		switch m.Kind {
		case Stacks:
			stack(f, s.look, s.Points, ends)
		case Lines:
			f.line(s.look, s.Points...)
			// A few markers tell the lines apart; they are staggered, since lines often coincide.
			every := max(len(s.Points)/10, 1)
			for j := i * every / len(m.Series); j < len(s.Points); j += every {
				f.DrawGlyphNoClip(markerOf(s.look), f.at(s.Points[j].X, s.Points[j].Y))
			}
		default:
			if len(s.Fit) > 0 {
				f.line(s.look, s.Fit...)
			}
			for _, point := range s.Points {
				if m.Kind == Dots {
					point.Y += float64(i+1)/float64(len(m.Series)+1) - 0.5
				}
				mark(f, s.look, point)
			}
		}
	}
}

func (m marks) grid(f frame) {
	x, y, style := &f.plot.X, &f.plot.Y, draw.LineStyle{Color: rule, Width: 0.5}
	for _, tick := range x.Tick.Marker.Ticks(x.Min, x.Max) {
		f.StrokeLines(style, []vg.Point{f.at(tick.Value, y.Min), f.at(tick.Value, y.Max)})
	}
	for _, tick := range y.Tick.Marker.Ticks(y.Min, y.Max) {
		if m.hasRows() {
			tick.Value -= 0.5
		}
		f.StrokeLines(style, []vg.Point{f.at(x.Min, tick.Value), f.at(x.Max, tick.Value)})
	}
}

func mark(f frame, series int, p Point) {
	if p.XMargin > 0 {
		f.line(series, Point{X: p.X - p.XMargin, Y: p.Y}, Point{X: p.X + p.XMargin, Y: p.Y})
	}
	if p.YMargin > 0 {
		f.line(series, Point{X: p.X, Y: p.Y - p.YMargin}, Point{X: p.X, Y: p.Y + p.YMargin})
	}
	f.DrawGlyphNoClip(markerOf(series), f.at(p.X, p.Y))
}

func stack(f frame, series int, points []Point, ends []float64) {
	const half = 0.34
	for _, p := range points {
		from := ends[int(p.Y)]
		to := from + p.X
		ends[int(p.Y)] = to
		f.FillPolygon(colourOf(series), []vg.Point{f.at(from, p.Y-half), f.at(to, p.Y-half), f.at(to, p.Y+half), f.at(from, p.Y+half)})
	}
}
