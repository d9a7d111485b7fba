package report

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend flows above the plot, where it cannot hide a point.
type legend struct {
	entries []legendEntry
	height  vg.Length
}

type legendEntry struct {
	series int
	label  string
	// offset is that of the marker, from the top left corner.
	offset vg.Point
}

const swatch vg.Length = 14

func (f Figure) legend() (l legend) {
	var x, top vg.Length
	for _, s := range f.Series {
		if s.Name == "" {
			continue
		}
		label := wrap(s.Name, legendRunes)
		wide, high := textStyle().Width(label)+2*swatch, textStyle().Height(label)+4
		if x > 0 && x+wide > width-2*margin {
			x, top = 0, l.height
		}
		l.entries = append(l.entries, legendEntry{s.look, label, vg.Point{X: x + swatch/2, Y: -top - high/2}})
		x, l.height = x+wide, max(l.height, top+high)
	}
	if l.height > 0 {
		l.height += margin
	}
	return l
}

func (l legend) draw(c draw.Canvas, kind Kind) {
	for _, entry := range l.entries {
		at, marker := vg.Point{X: c.Min.X, Y: c.Max.Y}.Add(entry.offset), markerOf(entry.series)
		switch kind {
		case Stacks:
			marker.Shape, marker.Radius = polygon{4, 45}, 5
		case Lines:
			c.StrokeLine2(lineOf(entry.series), at.X-swatch/2, at.Y, at.X+swatch/2, at.Y)
		}
		c.DrawGlyphNoClip(marker, at)
		c.FillText(textStyle(), at.Add(vg.Point{X: swatch/2 + 3}), entry.label)
	}
}
