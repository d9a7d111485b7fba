package report

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths are in points. A figure is as wide as a journal's column, so its text prints at the size that it has here.
const (
	width      vg.Length = 252
	plotHeight vg.Length = 132
	// rowWidth is the most that the label of a row may take.
	rowWidth   vg.Length = 108
	margin     vg.Length = 4
	gap        vg.Length = 3
	tickLength vg.Length = 3
)

// frame is a figure's layout: the plot's area, the axes round it, and the legend above.
type frame struct {
	draw.Canvas
	Figure
	x, y   scale
	key    legend
	height vg.Length
}

func (f Figure) layOut() frame {
	xs, ys := f.extents()
	fr, high := frame{Figure: f, x: newScale(f.X, xs), y: newScale(f.Y, ys)}, plotHeight
	left := margin + tickLength + gap
	if f.hasRows() {
		fr.y = rowScale(f.Rows)
		high = fr.rowHeight() * vg.Length(len(f.Rows))
	} else {
		fr.y.Label = wrap(fr.y.Label, plotHeight)
		left += textStyle().Height(fr.y.Label) + gap
	}
	var widest vg.Length
	for _, tick := range fr.y.Ticks {
		widest = max(widest, textStyle().Width(tick.Label))
	}
	// The right margin has room for half of a tick's label.
	fr.x.from, fr.x.to = left+widest, width-3*margin
	fr.x.Label = wrap(fr.x.Label, fr.x.to-fr.x.from+4*margin)
	bottom := margin + textStyle().Height(fr.x.Label) + textStyle().Height("0") + 2*gap + tickLength
	if fr.y.from, fr.y.to = bottom, bottom+high; f.hasRows() {
		fr.y.from, fr.y.to = fr.y.to, fr.y.from
	}
	fr.key = f.legend(fr.x.from)
	fr.height = bottom + high + gap + fr.key.height + margin
	return fr
}

func (f frame) rowHeight() vg.Length {
	height := vg.Length(12)
	for _, tick := range f.y.Ticks {
		height = max(height, textStyle().Height(tick.Label)+gap)
	}
	if f.Kind == Dots && f.sharesRows() {
		height = max(height, vg.Length(5*len(f.Series)+4))
	}
	return height
}

func (f frame) at(x, y float64) vg.Point { return vg.Point{X: f.x.at(x), Y: f.y.at(y)} }

func (f frame) draw(c vg.CanvasSizer) {
	f.Canvas = draw.New(c)
	f.SetColor(paper)
	f.Fill(f.Path())
	f.drawX()
	f.drawY()
	f.drawMarks()
	f.key.draw(f.Canvas, f.height-margin)
}

var (
	gridLine = draw.LineStyle{Color: rule, Width: 0.4}
	axisLine = draw.LineStyle{Color: ink, Width: 0.5}
)

func (f frame) write(label string, x, y vg.Length, across text.XAlignment, down text.YAlignment) {
	style := textStyle()
	style.XAlign, style.YAlign = across, down
	f.FillText(style, vg.Point{X: x, Y: y}, label)
}

func (f frame) drawX() {
	bottom, top := min(f.y.from, f.y.to), max(f.y.from, f.y.to)
	for _, tick := range f.x.legible(textStyle().Width) {
		x := f.x.at(tick.Value)
		f.StrokeLine2(gridLine, x, bottom, x, top)
		f.StrokeLine2(axisLine, x, bottom, x, bottom-tickLength)
		f.write(tick.Label, x, bottom-tickLength-1, text.XCenter, text.YTop)
	}
	f.write(f.x.Label, (f.x.from+f.x.to)/2, margin, text.XCenter, text.YBottom)
}

func (f frame) drawY() {
	left, bottom, top := f.x.from, min(f.y.from, f.y.to), max(f.y.from, f.y.to)
	for _, tick := range f.y.Ticks {
		y := f.y.at(tick.Value)
		f.write(tick.Label, left-tickLength-gap/2, y, text.XRight, text.YCenter)
		if f.hasRows() {
			y = f.y.at(tick.Value - 0.5)
		} else {
			f.StrokeLine2(axisLine, left, y, left-tickLength, y)
		}
		f.StrokeLine2(gridLine, left, y, f.x.to, y)
	}
	f.StrokeLines(axisLine, []vg.Point{{X: left, Y: top}, {X: left, Y: bottom}, {X: f.x.to, Y: bottom}})
	upright := textStyle()
	upright.Rotation, upright.XAlign, upright.YAlign = math.Pi/2, text.XCenter, text.YTop
	f.FillText(upright, vg.Point{X: margin, Y: (bottom + top) / 2}, f.y.Label)
}
