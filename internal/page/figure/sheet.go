package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// sheet is where the routers and links lie on the paper.
type sheet struct {
	frame  vg.Rectangle
	places []vg.Point
	links  [][2]int
	// bands has each link's higher band of the two maps.
	bands []int
	// dot is a router's radius.
	dot vg.Length
}

func (m Map) sheet(bottom vg.Length, scale heat) sheet {
	// The border leaves the outermost routers room for their names.
	const borderX, borderY, mostHeight = 16, 11, 225
	var extent [2]float64
	for _, p := range m.Places {
		extent = [2]float64{max(extent[0], p[0]), max(extent[1], p[1])}
	}
	zoom := min(float64(Width-2*borderX)/max(extent[0], 1e-9), mostHeight/max(extent[1], 1e-9))
	left, top := (Width-vg.Length(zoom*extent[0]))/2, bottom+borderY+vg.Length(zoom*extent[1])
	s := sheet{
		frame: vg.Rectangle{Min: vg.Point{X: margin, Y: bottom}, Max: vg.Point{X: Width - margin, Y: top + borderY}},
		links: m.Links, dot: vg.Length(min(max(11/math.Sqrt(float64(len(m.Places))), 0.45), 2.3)),
	}
	for _, p := range m.Places {
		s.places = append(s.places, vg.Point{X: left + vg.Length(zoom*p[0]), Y: top - vg.Length(zoom*p[1])})
	}
	if len(s.places) <= mostNamed {
		spread(s.places, vg.Rectangle{Min: vg.Point{X: borderX, Y: bottom + borderY}, Max: vg.Point{X: Width - borderX, Y: top}})
	}
	for _, utilization := range m.hottest() {
		s.bands = append(s.bands, scale.band(utilization))
	}
	return s
}

// spread pushes apart the routers that lie too close for their links and names to be seen, and leaves the rest where they are.
func spread(places []vg.Point, within vg.Rectangle) {
	const passes, gap = 60, 19
	for range passes {
		for i := range places {
			for j := range i {
				way := places[i].Sub(places[j])
				if apart := length(way); apart > 0 && apart < gap {
					push := way.Scale((gap - apart) / apart / 8)
					places[i], places[j] = nearest(places[i].Add(push), within), nearest(places[j].Sub(push), within)
				}
			}
		}
	}
}

func (s sheet) drawRouters(c draw.Canvas) {
	c.SetLineStyle(draw.LineStyle{Color: ink, Width: min(0.5, s.dot/3)})
	for _, at := range s.places {
		var circle vg.Path
		circle.Move(vg.Point{X: at.X + s.dot, Y: at.Y})
		circle.Arc(at, s.dot, 0, 2*math.Pi)
		circle.Close()
		c.SetColor(paper)
		c.Fill(circle)
		c.SetColor(ink)
		c.Stroke(circle)
	}
}
