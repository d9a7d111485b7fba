package report

import (
	"image/color"
	"math"
	"sort"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The style sheet finds these three by value, and swaps them on a dark page.
var (
	paper = rgb(0xFFFFFF)
	ink   = rgb(0x222222)
	rule  = rgb(0xE2E2E2)
)

// palette is Okabe and Ito's, with grey for black so that it shows on a dark page.
var palette = []color.Color{
	rgb(0x0072B2), rgb(0xE69F00), rgb(0x009E73), rgb(0xD55E00), rgb(0xCC79A7), rgb(0x56B4E9), rgb(0x999999), rgb(0xF0E442),
}

// Colours is how many series differ by colour alone, as those of Stacks must.
const Colours = 8

// markers are seven to the eight colours, so that a pair repeats only after 56 series.
var markers = []draw.GlyphDrawer{
	draw.CircleGlyph{}, polygon{4, 45}, polygon{3, 90}, polygon{4, 0}, polygon{3, 270}, polygon{3, 0}, polygon{3, 180},
}

func rgb(hex uint32) color.Color {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xFF}
}

var dashes = [][]vg.Length{nil, {4, 2}, {1, 1.5}, {5, 1.5, 1, 1.5}}

// look is how a series is drawn.
type look struct {
	line   draw.LineStyle
	marker draw.GlyphStyle
}

func seriesLook(colour, marker, dash int) look {
	c := palette[colour%len(palette)]
	return look{
		line:   draw.LineStyle{Color: c, Width: 0.9, Dashes: dashes[dash%len(dashes)]},
		marker: draw.GlyphStyle{Color: c, Radius: 2, Shape: markers[marker%len(markers)]},
	}
}

// referenceLook is never a solid line, which would pass for an axis.
func referenceLook(nth int) look {
	return look{line: draw.LineStyle{Color: ink, Width: 0.6, Dashes: dashes[1+nth%(len(dashes)-1)]}}
}

// polygon is a regular one, with its first corner at an angle in degrees.
type polygon struct{ corners, angle float64 }

func (p polygon) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	var corners []vg.Point
	for i := range int(p.corners) {
		sin, cos := math.Sincos(2 * math.Pi * (p.angle/360 + float64(i)/p.corners))
		corners = append(corners, at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(1.3*style.Radius)))
	}
	c.FillPolygon(style.Color, corners)
}

func textStyle() text.Style {
	return text.Style{Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: 7.5}, YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
}

// wrap breaks a label into lines, after a space if it can and else after a comma or slash. It is
// never cut short, since labels often differ only at the end.
func wrap(label string, most vg.Length) string {
	// XML has no way to write a control character.
	rest := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, label))
	var lines []string
	for textStyle().Width(string(rest)) > most {
		fits := max(sort.Search(len(rest), func(n int) bool { return textStyle().Width(string(rest[:n+1])) > most }), 1)
		line := string(rest[:fits])
		if at := strings.LastIndex(line, " "); at > fits/4 {
			line = line[:at+1]
		} else if at := strings.LastIndexAny(line, ",/"); at > fits/4 {
			line = line[:at+1]
		}
		lines, rest = append(lines, strings.TrimSpace(line)), rest[len([]rune(line)):]
	}
	return strings.Join(append(lines, string(rest)), "\n")
}
