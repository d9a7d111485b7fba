package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Chart is the peak utilization over time. All but Peak may be empty.
type Chart struct {
	// Clock labels the horizontal axis.
	Clock string
	// Held keeps each value until the next. Otherwise the points are joined.
	Held                  bool
	Peak, Shortest, Bound []Point
	// Faults and Blocked are times, to mark along the axis.
	Faults, Blocked []float64
}

// Point is a peak at some time.
type Point struct{ Time, Peak float64 }

const (
	chartHeight vg.Length = 138
	markHeight  vg.Length = 5
)

// curve is a line of the chart, or a row of marks.
type curve struct {
	key
	points []Point
	times  []float64
}

// curves differ in their dashes too, so that the chart can be read in grey.
func (ch Chart) curves() []curve {
	return slices.DeleteFunc([]curve{
		{key: key{name: "This run", pen: draw.LineStyle{Color: rgb(0x0072B2), Width: 1}}, points: ch.Peak},
		{key: key{name: "Shortest paths", pen: draw.LineStyle{Color: rgb(0xD97400), Width: 0.8, Dashes: []vg.Length{3.5, 1.5}}}, points: ch.Shortest},
		{key: key{name: "Lower bound", pen: draw.LineStyle{Color: ink, Width: 0.7, Dashes: []vg.Length{0.8, 1.4}}}, points: ch.Bound},
		{key: key{name: "Fault", pen: draw.LineStyle{Color: rgb(0xB3261E), Width: 1}, isMark: true}, times: ch.Faults},
		{key: key{name: "Blocked request", pen: draw.LineStyle{Color: ink, Width: 0.3}, isMark: true}, times: ch.Blocked},
	}, func(c curve) bool { return len(c.points)+len(c.times) == 0 })
}

func (ch Chart) compose(bool) (vg.Length, func(draw.Canvas)) {
	legend := legend{sample: 13}
	for _, c := range ch.curves() {
		legend.keys = append(legend.keys, c.key)
	}
	height := chartHeight + legend.height() + 2*margin
	return height, func(c draw.Canvas) {
		legend.draw(c, height-margin)
		ch.plot().Draw(draw.Crop(c, margin, -2*margin, margin, -legend.height()-2*margin))
	}
}

func (ch Chart) plot() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Label.Text, p.Y.Label.Text = ch.Clock, "Peak utilization"
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = faceOf(textSize).Font, faceOf(keySize).Font
		axis.Padding, axis.Label.Padding, axis.Tick.Length = 0, 2, 2.5
		axis.Tick.Marker = plot.TickerFunc(ticks)
	}
	// Utilization starts at zero, so that heights compare as the values do.
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = ch.Peak[0].Time, ch.Peak[len(ch.Peak)-1].Time, 0, 0
	for _, point := range slices.Concat(ch.Peak, ch.Shortest, ch.Bound) {
		p.Y.Max = max(p.Y.Max, 1.06*point.Peak)
	}
	if p.Y.Max == 0 {
		p.Y.Max = 1
	}
	if p.X.Max == p.X.Min {
		p.X.Max++
	}
	p.Add(ch)
	return p
}

// Plot implements plot.Plotter.
func (ch Chart) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for _, tick := range ticks(p.Y.Min, p.Y.Max)[1:] {
		c.StrokeLine2(draw.LineStyle{Color: rule, Width: 0.4}, c.Min.X, y(tick.Value), c.Max.X, y(tick.Value))
	}
	// The dashed lines go on top, where they still show if the peak meets them.
	for _, curve := range ch.curves() {
		var line []vg.Point
		for i, point := range curve.points {
			if ch.Held && i > 0 {
				line = append(line, vg.Point{X: x(point.Time), Y: line[len(line)-1].Y})
			}
			line = append(line, vg.Point{X: x(point.Time), Y: y(point.Peak)})
		}
		if len(line) == 1 {
			c.DrawGlyph(draw.GlyphStyle{Color: curve.pen.Color, Radius: 1.5, Shape: draw.CircleGlyph{}}, line[0])
		} else if len(line) > 1 {
			c.StrokeLines(curve.pen, thin(line))
		}
		for _, time := range slices.CompactFunc(slices.Clone(curve.times), func(a, b float64) bool { return columnOf(x(a)) == columnOf(x(b)) }) {
			c.StrokeLine2(curve.pen, x(time), c.Min.Y, x(time), c.Min.Y+markHeight)
		}
	}
}

// columnOf cuts the chart into columns that are finer than a printer's dots.
func columnOf(x vg.Length) int { return int(10 * x) }

// thin keeps the first, lowest, highest and last point of each column. The line looks the same, and no spike is lost.
func thin(line []vg.Point) (kept []vg.Point) {
	for first, next := 0, 0; first < len(line); first = next {
		low, high := first, first
		for ; next < len(line) && columnOf(line[next].X) == columnOf(line[first].X); next++ {
			if line[next].Y < line[low].Y {
				low = next
			} else if line[next].Y > line[high].Y {
				high = next
			}
		}
		for _, i := range []int{first, min(low, high), max(low, high), next - 1} {
			kept = append(kept, line[i])
		}
	}
	return slices.Compact(kept)
}

// ticks are few enough that six digits fit under each.
func ticks(low, high float64) (ticks []plot.Tick) {
	const most = 7
	step := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > most {
			step *= factor
		}
	}
	for i := math.Ceil(low / step); i*step <= high; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: brief(i * step)})
	}
	return ticks
}
