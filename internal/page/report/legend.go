package report

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend stands in columns just above the plot, where it cannot hide a point.
type legend struct {
	entries []legendEntry
	height  vg.Length
}

type legendEntry struct {
	label        string
	look         look
	line, marker bool
	// offset is that of the middle of the swatch, from the figure's left and the legend's top.
	offset vg.Point
}

const swatch vg.Length = 14

func (f Figure) legendEntries() (entries []legendEntry) {
	for _, s := range f.Series {
		entry := legendEntry{label: s.Name, look: s.look, line: f.Kind == Lines || f.Kind == Curves || len(s.Fit) > 0, marker: !s.Reference}
		if f.Kind == Stacks {
			entry.look.marker.Shape, entry.look.marker.Radius = polygon{4, 45}, 3.5
		}
		if s.Name != "" {
			entries = append(entries, entry)
		}
	}
	for _, axis := range []Axis{f.X, f.Y} {
		if axis.Rule != nil && axis.Rule.Label != "" {
			entries = append(entries, legendEntry{label: axis.Rule.Label, look: referenceLook(0), line: true})
		}
	}
	return entries
}

// legend takes as few rows as it can, and starts at the plot's left edge if there is room.
func (f Figure) legend(left vg.Length) (l legend) {
	const room, padding = width - 2*margin, swatch + 3*gap
	l.entries = f.legendEntries()
	for i, entry := range l.entries {
		l.entries[i].label = wrap(entry.label, room-padding)
	}
	// A column holds whole groups.
	step := max(slices.IndexFunc(f.Series, func(s Series) bool { return s.Group != f.Series[0].Group }), 1)
	for rows := step; ; rows += step {
		var x, y, widest vg.Length
		l.height = 0
		for i, entry := range l.entries {
			if i%rows == 0 {
				x, y, widest = x+widest, 0, 0
			}
			high := textStyle().Height(entry.label) + 1
			l.entries[i].offset = vg.Point{X: x + swatch/2, Y: -y - high/2}
			y, widest = y+high, max(widest, textStyle().Width(entry.label)+padding)
			l.height = max(l.height, y)
		}
		if spare := room - x - widest; spare >= 0 || rows >= len(l.entries) {
			for i := range l.entries {
				l.entries[i].offset.X += min(left, margin+spare)
			}
			return l
		}
	}
}

func (l legend) draw(c draw.Canvas, top vg.Length) {
	for _, entry := range l.entries {
		at := entry.offset.Add(vg.Point{Y: top})
		if entry.line {
			c.StrokeLine2(entry.look.line, at.X-swatch/2, at.Y, at.X+swatch/2, at.Y)
		}
		if entry.marker {
			c.DrawGlyphNoClip(entry.look.marker, at)
		}
		c.FillText(textStyle(), at.Add(vg.Point{X: swatch/2 + gap}), entry.label)
	}
}
