package figure

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// key is an entry of a legend.
type key struct {
	name string
	pen  draw.LineStyle
	// isMark draws the pen upright, as the marks along a chart's axis are.
	isMark bool
}

// legend is keys in as few rows as they fit.
type legend struct {
	keys []key
	// sample is the length of a key's line.
	sample vg.Length
}

const legendRow vg.Length = 10

// places returns where each key starts, from the legend's top left corner.
func (l legend) places() (places []vg.Point) {
	const gap = 6
	at := vg.Point{X: margin, Y: -legendRow / 2}
	for _, k := range l.keys {
		width := l.sampleOf(k) + 2 + widthOf(keySize, k.name)
		if at.X+width > Width-margin {
			at = vg.Point{X: margin, Y: at.Y - legendRow}
		}
		places = append(places, at)
		at.X += width + gap
	}
	return places
}

func (l legend) sampleOf(k key) vg.Length {
	if k.isMark {
		return 2
	}
	return l.sample
}

func (l legend) height() vg.Length { return legendRow/2 - l.places()[len(l.keys)-1].Y }

func (l legend) draw(c draw.Canvas, top vg.Length) {
	for i, at := range l.places() {
		k, x, y := l.keys[i], at.X, top+at.Y
		if k.isMark {
			c.StrokeLine2(k.pen, x+1, y-markHeight/2, x+1, y+markHeight/2)
		} else {
			c.StrokeLine2(k.pen, x, y, x+l.sample, y)
		}
		write(c, keySize, vg.Point{X: x + l.sampleOf(k) + 2, Y: y - 0.35*keySize}, k.name)
	}
}
