package report

import (
	"bytes"
	"errors"

	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// render returns a drawable figure as SVG and as PDF.
func (f Figure) render() (svg, pdf []byte, err error) {
	layout := f.layOut()
	asSVG, asPDF := vgsvg.New(width, layout.height), pdfCanvas{vgpdf.New(width, layout.height)}
	layout.draw(asSVG)
	layout.draw(asPDF)
	var svgFile, pdfFile bytes.Buffer
	_, svgErr := asSVG.WriteTo(&svgFile)
	_, pdfErr := asPDF.WriteTo(&pdfFile)
	// Few machines have the font that the text was measured in. These two have the same widths.
	const family = `style="font-family:Liberation Sans`
	return bytes.ReplaceAll(svgFile.Bytes(), []byte(family), []byte(family+",Arial,Helvetica,sans-serif")), pdfFile.Bytes(), errors.Join(svgErr, pdfErr)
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
