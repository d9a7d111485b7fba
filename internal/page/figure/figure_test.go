package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
)

// scatter is a chain of routers at random places, whose links grow busier along it.
func scatter(names []string) Map {
	random, m := rand.New(rand.NewPCG(1, 2)), Map{Heading: "A map", Names: names}
	for router := range names {
		if m.Places = append(m.Places, [2]float64{random.Float64(), 0.7 * random.Float64()}); router > 0 {
			m.Links, m.Utilization = append(m.Links, [2]int{router - 1, router}), append(m.Utilization, float64(router)/float64(len(names)))
		}
	}
	return m
}

func numbered(format string, count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprintf(format, i))
	}
	return names
}

// textsOf also checks that the SVG is well formed.
func textsOf(t *testing.T, f Figure) (texts []string) {
	t.Helper()
	svg, err := SVG(f)
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); err == nil; {
		var token xml.Token
		token, err = decoder.Token()
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			texts = append(texts, string(text))
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return texts
}

func TestNoNameCoversAnotherOrLeavesTheMap(t *testing.T) {
	for _, c := range []struct {
		format         string
		routers, least int
	}{{"R%d", 1, 1}, {"R%d", 60, 60}, {"Kansas City %d", 20, 20}, {"東京%d", 30, 30}, {"core-%d.frankfurt-am-main.backbone.example.net", 60, 15}, {"R%d", 1000, crowdNamed}} {
		m := scatter(numbered(c.format, c.routers))
		s := m.sheet(10, 1)
		labels := s.label(m.labelled(false))
		if len(labels) < c.least || labels[0].router < c.routers-2 {
			t.Errorf("%+v: %d names, the first of router %d", c, len(labels), labels[0].router)
		}
		for i, l := range labels {
			if nearest(l.box.Min, s.frame) != l.box.Min || nearest(l.box.Max, s.frame) != l.box.Max || l.box.Size().X < widthOf(nameSize, l.text) {
				t.Errorf("%+v: %q does not fit", c, l.text)
			}
			for _, other := range labels[:i] {
				if overlap(l.box, other.box) {
					t.Errorf("%+v: %q covers %q", c, l.text, other.text)
				}
			}
			if c.routers <= mostNamed && slices.ContainsFunc(s.places, func(at vg.Point) bool { return distance(at, l.box) < s.dot }) {
				t.Errorf("%+v: %q covers a router", c, l.text)
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	m := scatter([]string{"</text><g>&", "Łódź", "東京", "a\x00b", `fill:#FFFFFF">`, strings.Repeat("m", 5000) + "-7"})
	texts := textsOf(t, m)
	for _, want := range []string{"</text><g>&", "Łódź", "東京", "a b", `fill:#FFFFFF">`, "mmmmmmm…mmmm-7"} {
		if !slices.Contains(texts, want) {
			t.Errorf("no %q in %q", want, texts)
		}
	}
	for _, l := range m.labelled(true) {
		if want, ok := map[int]string{1: "Łódź", 2: "#3"}[l.router]; ok && l.text != want {
			t.Errorf("the PDF has %q for %q", l.text, want)
		}
	}
}

func TestAPDFIsAColumnWideWithItsFontAndAlwaysTheSame(t *testing.T) {
	for _, f := range []Figure{scatter([]string{"Москва", "Αθήνα", "São Paulo"}), Chart{Peak: []Point{{0, 0}}}} {
		first, err := PDF(f)
		again, _ := PDF(f)
		if err != nil || !bytes.Equal(first, again) {
			t.Errorf("%T differs from itself (%v)", f, err)
		}
		for _, want := range []string{"/MediaBox [0 0 243.78 ", "/FontFile2", "/CreationDate (D:19700101"} {
			if !bytes.Contains(first, []byte(want)) {
				t.Errorf("%T has no %q", f, want)
			}
		}
	}
}

func TestTwoMapsShareTheirColours(t *testing.T) {
	m := scatter([]string{"A", "B"})
	m.Utilization, m.Beside = []float64{0.1}, []float64{0.2}
	if got := strings.Join(textsOf(t, m), " "); !strings.Contains(got, "≤0.06 ≤0.11 ≤0.14 ≤0.17 ≤0.2 ") {
		t.Errorf("the legend is in %q", got)
	}
	for utilization, want := range map[float64]int{0: 0, 0.3: 0, 0.31: 1, 1 + 1e-12: 4, 1.001: 5} {
		if got := heat(1).band(utilization); got != want {
			t.Errorf("%v is in band %d, not %d", utilization, got, want)
		}
	}
}

func TestThinningKeepsEverySpike(t *testing.T) {
	line := []vg.Point{{X: 1, Y: 5}, {X: 1.01, Y: 6}, {X: 1.02, Y: 9}, {X: 1.03, Y: 4}, {X: 1.04, Y: 1}, {X: 1.05, Y: 3}, {X: 2, Y: 3}}
	if got, want := thin(line), []vg.Point{line[0], line[2], line[4], line[5], line[6]}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
