package figure

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes are in points, as printed.
const (
	textSize vg.Length = 8
	keySize  vg.Length = 7
	nameSize vg.Length = 6.5
	// haloWidth is the stroke of text in the paper's colour, which keeps a name legible over a link.
	haloWidth = 1.4
)

func faceOf(size vg.Length) font.Face {
	return font.DefaultCache.Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, size)
}

// write starts a line of text at a point on its baseline.
func write(c draw.Canvas, size vg.Length, at vg.Point, line string) {
	c.SetColor(ink)
	c.FillString(faceOf(size), at, line)
}

func hasGlyph(r rune) bool {
	glyph, err := faceOf(textSize).Face.GlyphIndex(nil, r)
	// The font has Hebrew, but the PDF would run it from left to right.
	return err == nil && glyph != 0 && r <= 0xFFFF && !unicode.Is(unicode.Hebrew, r)
}

// widthOf leaves out kerning, as the files do. A letter that the font lacks comes from the reader's own fonts, and gets a full square.
func widthOf(size vg.Length, line string) (width vg.Length) {
	face := faceOf(size)
	for _, r := range line {
		if hasGlyph(r) {
			width += face.Width(string(r))
		} else {
			width += 1.1 * size
		}
	}
	return width
}

// printable joins accents to their letters, and blanks the control characters, which XML cannot write.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, norm.NFC.String(name))
}

// CanSpell reports whether a PDF can write a name. Its font has Latin, Greek and Cyrillic letters.
func CanSpell(name string) bool {
	return !strings.ContainsFunc(printable(name), func(r rune) bool { return !hasGlyph(r) })
}

// shorten cuts the middle out of a long name, since names often differ only at one end.
func shorten(name string, most vg.Length) string {
	const mostLetters = 60
	letters := []rune(name)
	for kept := min(len(letters)-1, mostLetters); kept > 0 && widthOf(nameSize, name) > most; kept-- {
		name = string(letters[:(kept+1)/2]) + "…" + string(letters[len(letters)-kept/2:])
	}
	return name
}

func brief(value float64) string { return strconv.FormatFloat(value, 'g', 6, 64) }
