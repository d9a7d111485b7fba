package figure

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Map is the network at one moment. Each half of a link shows the direction that leaves the nearer router.
type Map struct {
	// Heading must fit on a line.
	Heading string
	Names   []string
	// Places have y pointing down, and the longer side from 0 to 1.
	Places [][2]float64
	Links  [][2]int
	// Utilization is negative for a link that is down.
	Utilization []float64
	// Beside is the utilization in another map, if any, with which this one shares its colours and its labels.
	Beside []float64
}

// heatLimits are the tops of the bands of utilization. They and their colours are those of a run's page.
var heatLimits = []float64{0.3, 0.55, 0.7, 0.85, 1}

// heatPens also widen from band to band, so that the map can be read in grey.
var heatPens = []draw.LineStyle{
	{Color: rgb(0xA9B8C6), Width: 0.5}, {Color: rgb(0x4A90C8), Width: 0.9}, {Color: rgb(0xE6B800), Width: 1.4},
	{Color: rgb(0xE07000), Width: 1.9}, {Color: rgb(0xB02418), Width: 2.5}, {Color: rgb(0x5C0A6E), Width: 3.4},
}

var downPen = draw.LineStyle{Color: ink, Width: 0.6, Dashes: []vg.Length{1.2, 1.2}}

// heat sorts utilizations into bands. It is the top of the last band but "overloaded".
type heat float64

// heatOf gives a network that never fills a link the whole range of colours.
func heatOf(highest float64) heat {
	if highest > 0 && highest < 0.85 {
		return heat(highest)
	}
	return 1
}

func (h heat) band(utilization float64) (band int) {
	// A link that is exactly full must not seem overloaded by the rounding of a sum.
	for band < len(heatLimits) && utilization > heatLimits[band]*float64(h)*(1+1e-7) {
		band++
	}
	return band
}

// pen is thinner on a crowded map.
func (m Map) pen(band int) draw.LineStyle {
	pen := heatPens[band]
	if len(m.Places) > mostNamed {
		pen.Width *= 0.7
	}
	return pen
}

func (m Map) legend(h heat, anyDown bool) legend {
	l := legend{sample: 8}
	for band, limit := range heatLimits {
		l.keys = append(l.keys, key{name: fmt.Sprintf("≤%.3g", limit*float64(h)), pen: m.pen(band)})
	}
	if h == 1 {
		l.keys = append(l.keys, key{name: ">1", pen: m.pen(len(heatLimits))})
	}
	if anyDown {
		l.keys = append(l.keys, key{name: "down", pen: downPen})
	}
	return l
}

// hottest returns each link's higher utilization in the two maps.
func (m Map) hottest() []float64 {
	hottest := slices.Clone(m.Utilization)
	for link, other := range m.Beside {
		hottest[link] = max(hottest[link], other)
	}
	return hottest
}

func (m Map) compose(forPDF bool) (vg.Length, func(draw.Canvas)) {
	const headingHeight = 11
	all := slices.Concat(m.Utilization, m.Beside, []float64{0})
	scale := heatOf(slices.Max(all))
	legend := m.legend(scale, slices.Min(all) < 0)
	s := m.sheet(margin+legend.height(), scale)
	labels := s.label(m.labelled(forPDF))
	return s.frame.Max.Y + headingHeight + margin, func(c draw.Canvas) {
		write(c, textSize, vg.Point{X: margin, Y: s.frame.Max.Y + 3.5}, m.Heading)
		legend.draw(c, s.frame.Min.Y)
		m.drawLinks(c, s, scale)
		for _, l := range labels {
			l.drawLeader(c, s.places[l.router])
		}
		s.drawRouters(c)
		for _, l := range labels {
			l.draw(c)
		}
	}
}

// drawLinks draws the busiest last, so that nothing hides them.
func (m Map) drawLinks(c draw.Canvas, s sheet, scale heat) {
	order := make([]int, len(m.Links))
	for link := range order {
		order[link] = link
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(m.Utilization[a], m.Utilization[b]) })
	for _, link := range order {
		pen := downPen
		if utilization := m.Utilization[link]; utilization >= 0 {
			pen = m.pen(scale.band(utilization))
		}
		from, to := s.places[m.Links[link][0]], s.places[m.Links[link][1]]
		c.StrokeLines(pen, []vg.Point{from, from.Add(to).Scale(0.5)})
	}
}
