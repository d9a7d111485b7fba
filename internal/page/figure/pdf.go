package figure

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"io"
	"math"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for gonum's vgpdf, over the same library. That one writes only Windows-1252,
// which cannot spell Łódź, and stamps each file with the time of day.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	// isHalo is true while the colour is the paper's.
	isHalo bool
}

func newPDFCanvas(width, height vg.Length) *pdfCanvas {
	const family = "LiberationSans"
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	var source bytes.Buffer
	if _, err := faceOf(textSize).Face.WriteSourceTo(nil, &source); err != nil {
		doc.SetError(err)
	}
	doc.AddUTF8FontFromBytes(family, "", source.Bytes())
	doc.AddPage()
	doc.SetFont(family, "", textSize.Points())
	doc.SetLineJoinStyle("round")
	c := &pdfCanvas{doc: doc, width: width, height: height}
	c.Push()
	return c
}

// xy turns a point over, since fpdf measures from the top.
func (c *pdfCanvas) xy(p vg.Point) (x, y float64) { return p.X.Points(), (c.height - p.Y).Points() }

func (c *pdfCanvas) Size() (width, height vg.Length) { return c.width, c.height }
func (c *pdfCanvas) Push()                           { c.doc.TransformBegin() }
func (c *pdfCanvas) Pop()                            { c.doc.TransformEnd() }
func (c *pdfCanvas) SetLineWidth(width vg.Length)    { c.doc.SetLineWidth(width.Points()) }
func (c *pdfCanvas) Stroke(path vg.Path)             { c.trace(path, "D") }
func (c *pdfCanvas) Fill(path vg.Path)               { c.trace(path, "F") }
func (c *pdfCanvas) Scale(x, y float64)              { c.doc.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c *pdfCanvas) Translate(by vg.Point) {
	c.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) SetLineDash(dashes []vg.Length, offset vg.Length) {
	var pattern []float64
	for _, dash := range dashes {
		pattern = append(pattern, dash.Points())
	}
	c.doc.SetDashPattern(pattern, offset.Points())
}

func (c *pdfCanvas) SetColor(colour color.Color) {
	v := color.RGBAModel.Convert(colour).(color.RGBA)
	c.doc.SetDrawColor(int(v.R), int(v.G), int(v.B))
	c.doc.SetFillColor(int(v.R), int(v.G), int(v.B))
	c.doc.SetTextColor(int(v.R), int(v.G), int(v.B))
	c.isHalo = colour == paper
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	const fill, stroke = 0, 1
	if c.doc.SetFontSize(face.Font.Size.Points()); c.isHalo {
		c.doc.SetLineWidth(haloWidth)
		c.doc.SetDashPattern(nil, 0)
		c.doc.SetTextRenderingMode(stroke)
		defer c.doc.SetTextRenderingMode(fill)
	}
	x, y := c.xy(at)
	c.doc.Text(x, y, text)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetError(errors.New("a figure cannot hold an image"))
}

func (c *pdfCanvas) trace(path vg.Path, style string) {
	for _, part := range path {
		switch x, y := c.xy(part.Pos); part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.LineComp:
			c.doc.LineTo(x, y)
		case vg.CloseComp:
			c.doc.ClosePath()
		case vg.ArcComp:
			const degrees = 180 / math.Pi
			c.doc.ArcTo(x, y, part.Radius.Points(), part.Radius.Points(), 0, part.Start*degrees, (part.Start+part.Angle)*degrees)
		default:
			c.doc.SetError(errors.New("a figure cannot hold a curve"))
		}
	}
	c.doc.DrawPath(style)
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	c.Pop()
	var file bytes.Buffer
	if err := c.doc.Output(&file); err != nil {
		return 0, err
	}
	return file.WriteTo(w)
}
