package figure

import (
	"bytes"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Width is that of one column of a two-column journal.
const Width = 86 * vg.Millimeter

// margin keeps strokes and letters off the edge.
const margin vg.Length = 2

var (
	paper = rgb(0xFFFFFF)
	ink   = rgb(0x111111)
	rule  = rgb(0xE2E2E2)
)

func rgb(hex uint32) color.Color {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xFF}
}

// Figure is a Map or a Chart.
type Figure interface {
	// compose returns the figure's height and a function that draws it. A PDF can write fewer letters than an SVG.
	compose(forPDF bool) (vg.Length, func(draw.Canvas))
}

// SVG returns a figure whose text is still text.
func SVG(f Figure) ([]byte, error) {
	height, paint := f.compose(false)
	svg, err := render(vgsvg.New(Width, height), paint)
	// vgsvg names no fallback font, and has no way to ask for round corners or to stroke text.
	// It escapes quotes and angle brackets in text, so no name can match these.
	for _, edit := range [][2]string{
		{`<svg `, `<svg stroke-linejoin="round" `},
		{`style="font-family:Liberation Sans;`, `style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;font-kerning:none;`},
		{`fill:#FFFFFF">`, `fill:#FFFFFF;stroke:#FFFFFF;stroke-width:` + brief(haloWidth) + `" aria-hidden="true">`},
	} {
		svg = bytes.ReplaceAll(svg, []byte(edit[0]), []byte(edit[1]))
	}
	return svg, err
}

// PDF returns a figure with its font embedded.
func PDF(f Figure) ([]byte, error) {
	height, paint := f.compose(true)
	return render(newPDFCanvas(Width, height), paint)
}

func render(canvas vg.CanvasWriterTo, paint func(draw.Canvas)) ([]byte, error) {
	whole := draw.New(canvas)
	whole.SetColor(paper)
	whole.Fill(whole.Path())
	paint(whole)
	var file bytes.Buffer
	_, err := canvas.WriteTo(&file)
	return file.Bytes(), err
}
