package failures

import (
	"bytes"
	_ "embed" // for the template
	"fmt"
	"html/template"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/spillway-te/spillway/internal/page/story"
	"github.com/spillway-te/spillway/protocol"
)

var (
	//go:embed page.html
	pageSource   string
	pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{
		"percent": percent, "figure": figure, "class": func(h Harm) string { return classes[h] },
		"seconds": func(s float64) string { return fmt.Sprintf("%.3f", s) }, "rank": func(index int) int { return index + 1 },
	}).Parse(pageSource))

	// classes are from the scale of a run's map, which widens a line as it darkens it. A link that no case fails has no harm.
	classes = map[Harm]string{"": "down", Fits: "heat0", BrieflyOver: "heat1", StaysOver: "heat2", NeedsCapacity: "heat4", CutsOff: "heat5", Unsound: "unsound"}
)

const (
	mapSide = 1000
	// mapPixel is about the size of a pixel on the map, at the page's usual width.
	mapPixel   = 1.4
	mostLabels = 60
)

// mark is a link or a router on the map, with the worst case that fails it.
type mark struct {
	Name     string
	From, To [2]float64
	// Rank counts from one, and is zero if no case does.
	Rank     int
	Harm     Harm
	Labelled bool
}

func (s *Summary) markOf(name string, from, to [2]float64, failedBy func(Failure) bool) mark {
	m := mark{Name: name, From: from, To: to, Rank: 1 + slices.IndexFunc(s.Cases, func(c Case) bool { return failedBy(c.failure) })}
	if m.Rank > 0 {
		m.Harm = s.Cases[m.Rank-1].Harm
	}
	return m
}

func (s *Summary) page() ([]byte, error) {
	places, corner := story.LayOut(s.network), [2]float64{}
	for i, p := range places {
		places[i] = [2]float64{math.Round(p[0] * mapSide), math.Round(p[1] * mapSide)}
		corner = [2]float64{max(corner[0], places[i][0]), max(corner[1], places[i][1])}
	}
	var links, routers []mark
	for _, span := range spansOf(s.network) {
		links = append(links, s.markOf(span.name(s.network), places[span[0]], places[span[1]], func(f Failure) bool { return slices.Contains(f.Links, span) }))
	}
	// Those that no case fails are drawn first, beneath the rest.
	slices.SortStableFunc(links, func(a, b mark) int { return min(a.Rank, 1) - min(b.Rank, 1) })
	for id, router := range s.network.Routers {
		routers = append(routers, s.markOf(router.Name, places[id], places[id], func(f Failure) bool { return slices.Contains(f.Routers, protocol.RouterID(id)) }))
	}
	label(routers)
	roomy := min(1, 7/math.Sqrt(float64(len(routers))))
	firsts := map[Harm]int{}
	for i, c := range slices.Backward(s.Cases) {
		firsts[c.Harm] = i + 1
	}
	var html bytes.Buffer
	err := pageTemplate.Execute(&html, map[string]any{
		"Summary": s, "Style": story.StyleSheet(), "Bundling": Bundling, "Harms": Harms, "Firsts": firsts, "Links": links, "Routers": routers,
		"Spared": slices.ContainsFunc(links, func(m mark) bool { return m.Rank == 0 }),
		"Width":  corner[0] + 200, "Height": corner[1] + 90, "Pixel": mapPixel, "Dot": max(6*roomy, 2), "Pen": max(roomy, 0.4),
	})
	return html.Bytes(), err
}

// label names each router whose name would cover no other, unless the map is crowded.
func label(routers []mark) {
	if len(routers) > mostLabels {
		return
	}
	halfWidth := func(m mark) float64 { return (3.4*float64(utf8.RuneCountInString(m.Name)) + 1) * mapPixel }
	for i, m := range routers {
		routers[i].Labelled = !slices.ContainsFunc(routers[:i], func(other mark) bool {
			return other.Labelled && math.Abs(m.From[0]-other.From[0]) < halfWidth(m)+halfWidth(other) && math.Abs(m.From[1]-other.From[1]) < 13*mapPixel
		})
	}
}
