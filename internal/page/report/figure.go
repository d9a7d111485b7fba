package report

import (
	"bytes"
	"io"
	"slices"

	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Kind is how a figure draws its series.
type Kind int

// Under Dots and Stacks a point's Y is an index into the figure's rows.
const (
	// Scatter marks each point, with its intervals.
	Scatter Kind = iota
	// Lines joins the points of a series.
	Lines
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
}

// Series is the points of one colour and marker. One with no name is not in the legend.
type Series struct {
	Name   string
	Points []Point
	// Fit, if any, is drawn as a line through the points.
	Fit []Point
	// look is the series' place before empty ones were left out, so that it looks the same in every figure.
	look int
}

// Point is a value, with the half-widths of its intervals.
type Point struct{ X, Y, XMargin, YMargin float64 }

const (
	width      vg.Length = 500
	plotHeight vg.Length = 260
	axisHeight vg.Length = 42
	margin     vg.Length = 8
)

// drawable returns the figure without what its axes cannot show.
func (f Figure) drawable() Figure {
	hidden := func(p Point) bool { return !f.X.shows(p.X) || !f.Y.shows(p.Y) }
	all := f.Series
	f.Series = nil
	for i, s := range all {
		if s.Points = slices.DeleteFunc(slices.Clone(s.Points), hidden); len(s.Points) > 0 {
			s.look = i
			f.Series = append(f.Series, s)
		}
	}
	return f
}

func (f Figure) hasRows() bool { return f.Kind == Dots || f.Kind == Stacks }

// render returns a drawable figure as SVG and as PDF.
func (f Figure) render() (svg, pdf []byte, err error) {
	height, key := plotHeight, f.legend()
	if f.hasRows() {
		height = axisHeight + f.rowHeight()*vg.Length(len(f.Rows))
	}
	height += key.height + 2*margin
	var files [2]bytes.Buffer
	for i, canvas := range []interface {
		vg.CanvasSizer
		io.WriterTo
	}{vgsvg.New(width, height), pdfCanvas{vgpdf.New(width, height)}} {
		whole := draw.New(canvas)
		whole.SetColor(paper)
		whole.Fill(whole.Path())
		inner := draw.Crop(whole, margin, -2*margin, margin, -margin)
		key.draw(inner, f.Kind)
		f.plot().Draw(draw.Crop(inner, 0, 0, 0, -key.height))
		if _, err := canvas.WriteTo(&files[i]); err != nil {
			return nil, nil, err
		}
	}
	return files[0].Bytes(), files[1].Bytes(), nil
}

// pdfCanvas writes text in Windows-1252, the encoding of the font that vgpdf embeds.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	var encoded []byte
	for _, r := range text {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if !ok {
			b = '?'
		}
		encoded = append(encoded, b)
	}
	c.Canvas.FillString(face, at, string(encoded))
}

func (f Figure) rowHeight() vg.Length {
	height := vg.Length(18)
	for _, row := range f.Rows {
		height = max(height, textStyle().Height(wrap(row, rowRunes))+6)
	}
	if f.Kind == Dots {
		height = max(height, vg.Length(7*len(f.Series)+6))
	}
	return height
}

func (f Figure) plot() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	var xs, ys []float64
	ends := make([]float64, len(f.Rows))
	for _, s := range f.Series {
		for _, point := range slices.Concat(s.Points, s.Fit) {
			if f.Kind == Stacks {
				ends[int(point.Y)] += point.X
				point.X = ends[int(point.Y)]
			}
			xs = append(xs, f.X.extent(point.X, point.XMargin)...)
			ys = append(ys, f.Y.extent(point.Y, point.YMargin)...)
		}
	}
	// Lengths along a row are compared by eye, so they start at zero.
	if f.hasRows() && !f.X.Log {
		xs = append(xs, 0)
	}
	f.X.apply(&p.X, xs)
	if f.Y.apply(&p.Y, ys); f.hasRows() {
		labelRows(&p.Y, f.Rows)
	}
	p.Add(marks{f})
	return p
}
