package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// A map of more than mostNamed routers names only the crowdNamed at its busiest links.
	mostNamed, crowdNamed = 60, 10

	widestName vg.Length = 72
)

// label is a router's name, and where it goes.
type label struct {
	router int
	text   string
	box    vg.Rectangle
	// isLed is true if a line joins it to its router.
	isLed bool
}

// labelled returns the routers to name, those of the busiest links first. In a PDF, a name that it cannot spell
// gives way to the router's place in the network's file, from 1.
func (m Map) labelled(forPDF bool) []label {
	busiest := make([]float64, len(m.Names))
	for link, utilization := range m.hottest() {
		for _, router := range m.Links[link] {
			busiest[router] = max(busiest[router], utilization)
		}
	}
	labels := make([]label, len(m.Names))
	for router := range labels {
		labels[router].router = router
	}
	slices.SortStableFunc(labels, func(a, b label) int { return cmp.Compare(busiest[b.router], busiest[a.router]) })
	if len(labels) > mostNamed {
		labels = labels[:crowdNamed]
	}
	for i, l := range labels {
		if labels[i].text = shorten(printable(m.Names[l.router]), widestName); forPDF && !CanSpell(m.Names[l.router]) {
			labels[i].text = "#" + strconv.Itoa(l.router+1)
		}
	}
	return labels
}

// label gives each name in turn the best place that is still free, and leaves out one that has none.
func (s sheet) label(wanted []label) (placed []label) {
	for _, l := range wanted {
		best, least := l, math.Inf(1)
		for _, option := range s.options(l) {
			if cost := s.cost(option, placed); cost < least {
				best, least = option, cost
			}
		}
		if !math.IsInf(least, 1) {
			placed = append(placed, best)
		}
	}
	return placed
}

// options are places all round a router, beside it and then further out.
func (s sheet) options(l label) (options []label) {
	const directions = 16
	at, half := s.places[l.router], vg.Point{X: widthOf(nameSize, l.text)/2 + 0.6, Y: nameSize/2 + 0.2}
	for ring, gap := range []vg.Length{0.7, 5, 10, 16, 24} {
		for direction := range directions {
			// From straight up, and so that the box's nearest point is on the ring.
			sin, cos := math.Sincos(2 * math.Pi * float64(direction) / directions)
			lean := func(share float64) vg.Length { return vg.Length(min(max(2*share, -1), 1)) }
			centre := at.Add(vg.Point{X: vg.Length(sin)*(s.dot+gap) + lean(sin)*half.X, Y: vg.Length(cos)*(s.dot+gap) + lean(cos)*half.Y})
			l.box = vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
			// Beside another router too, a name needs a line to say whose it is.
			if l.isLed = ring > 0; l.isLed || !s.isAmbiguous(l) {
				options = append(options, l)
			}
		}
	}
	return options
}

func (s sheet) isAmbiguous(l label) bool {
	own := distance(s.places[l.router], l.box)
	for router, at := range s.places {
		if router != l.router && distance(at, l.box) < own+1.5 {
			return true
		}
	}
	return false
}

// cost is infinite for a place that is not free. Otherwise it grows with the distance from the router, and with what the name hides.
func (s sheet) cost(l label, placed []label) float64 {
	at := s.places[l.router]
	if l.box.Min.X < s.frame.Min.X || l.box.Max.X > s.frame.Max.X || l.box.Min.Y < s.frame.Min.Y || l.box.Max.Y > s.frame.Max.Y {
		return math.Inf(1)
	}
	for _, other := range placed {
		from := s.places[other.router]
		if overlap(l.box, other.box) || l.isLed && crosses(at, nearest(at, l.box), other.box) || other.isLed && crosses(from, nearest(from, other.box), l.box) {
			return math.Inf(1)
		}
	}
	cost := float64(distance(at, l.box)) / 2
	for router, other := range s.places {
		apart := distance(other, l.box)
		switch {
		case router == l.router:
		case apart < s.dot && len(s.places) <= mostNamed:
			return math.Inf(1)
		case apart < s.dot:
			cost++
		case l.isLed && len(s.places) <= mostNamed && crosses(at, nearest(at, l.box), grow(vg.Rectangle{Min: other, Max: other}, s.dot+1)):
			cost += 12
		case apart < s.dot+4:
			// It might be taken for that router's.
			cost += 1.5
		}
	}
	for i, link := range s.links {
		// A busy link is wider, and is what the map is there to show.
		halfWidth := heatPens[s.bands[i]].Width / 2
		if from := s.places[link[0]]; crosses(from, from.Add(s.places[link[1]]).Scale(0.5), grow(l.box, halfWidth)) {
			cost += []float64{0.7, 1.2, 2, 4, 12, 16}[s.bands[i]]
		}
	}
	return cost
}

func nearest(to vg.Point, box vg.Rectangle) vg.Point {
	return vg.Point{X: min(max(to.X, box.Min.X), box.Max.X), Y: min(max(to.Y, box.Min.Y), box.Max.Y)}
}

func length(way vg.Point) vg.Length { return vg.Length(math.Sqrt(float64(way.Dot(way)))) }

func distance(from vg.Point, box vg.Rectangle) vg.Length { return length(nearest(from, box).Sub(from)) }

func grow(box vg.Rectangle, by vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: box.Min.Sub(vg.Point{X: by, Y: by}), Max: box.Max.Add(vg.Point{X: by, Y: by})}
}

// overlap keeps a space between names on one line, or they would read as one.
func overlap(a, b vg.Rectangle) bool {
	const space = 1.5
	return a.Min.X < b.Max.X+space && b.Min.X < a.Max.X+space && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

// crosses clips a segment to a box, one axis at a time, and reports whether any of it is left.
func crosses(from, to vg.Point, box vg.Rectangle) bool {
	enter, leave := vg.Length(0), vg.Length(1)
	for _, axis := range [][4]vg.Length{{from.X, to.X - from.X, box.Min.X, box.Max.X}, {from.Y, to.Y - from.Y, box.Min.Y, box.Max.Y}} {
		start, step, low, high := axis[0], axis[1], axis[2], axis[3]
		if step != 0 {
			a, b := (low-start)/step, (high-start)/step
			enter, leave = max(enter, min(a, b)), min(leave, max(a, b))
		} else if start < low || start > high {
			return false
		}
	}
	return enter < leave
}

func (l label) drawLeader(c draw.Canvas, router vg.Point) {
	if l.isLed {
		c.StrokeLines(draw.LineStyle{Color: ink, Width: 0.25}, []vg.Point{router, nearest(router, l.box)})
	}
}

func (l label) draw(c draw.Canvas) {
	at := vg.Point{X: l.box.Min.X + 0.6, Y: l.box.Min.Y + 0.2 + 0.18*nameSize}
	c.SetColor(paper)
	c.FillString(faceOf(nameSize), at, l.text)
	write(c, nameSize, at, l.text)
}
