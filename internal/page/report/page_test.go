package report

import (
	"encoding/xml"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func saved(t *testing.T, page Page) func(name string) string {
	t.Helper()
	dir := t.TempDir()
	if err := page.Save(dir); err != nil {
		t.Fatal(err)
	}
	return func(name string) string {
		content, _ := os.ReadFile(filepath.Join(dir, name))
		return string(content)
	}
}

func TestTextStaysText(t *testing.T) {
	const text = "<script>&\x01 Zürich 東京"
	read := saved(t, Page{Title: text, Notes: []string{text}, Warnings: []string{text}, Sections: []Section{{
		Heading: text, Lead: text, Tables: []Table{{Caption: text, Header: []string{text}, Rows: [][]string{{text}}}},
		Figures: []Figure{{Name: "f", Title: text, Kind: Dots, X: Axis{Label: text, Ticks: []Tick{{1, text}}, Rule: &Tick{1, text}}, Rows: []string{text}, Series: []Series{{Name: text, Points: []Point{{X: 1}}}}}},
	}}})
	if html := read(PageFile); strings.Contains(html, "<script") || !strings.Contains(html, "&lt;script&gt;") {
		t.Errorf("the page does not escape its text:\n%s", html)
	}
	if err := xml.Unmarshal([]byte(read("plots/f.svg")), new(struct{})); err != nil {
		t.Errorf("the SVG is not XML: %v", err)
	}
}

func TestAFigureIsSavedOnlyIfItHasData(t *testing.T) {
	log := Axis{Log: true}
	for name, c := range map[string]struct {
		Figure
		point Point
		want  bool
	}{
		"one point at zero":          {Figure{Kind: Lines}, Point{}, true},
		"an empty stack":             {Figure{Kind: Stacks, Rows: []string{"a"}}, Point{}, true},
		"an interval through zero":   {Figure{X: log, Y: log}, Point{1, 1, Span{-4, 6}, Span{-4, 6}}, true},
		"zero on a logarithmic axis": {Figure{X: log}, Point{}, false},
		"not a number":               {Figure{}, Point{Y: math.NaN()}, false},
	} {
		c.Name, c.Series = "f", []Series{{Points: []Point{c.point}}}
		read := saved(t, Page{Sections: []Section{{Heading: "Heading", Figures: []Figure{c.Figure}}}})
		if strings.HasPrefix(read("plots/f.pdf"), "%PDF") != c.want || strings.Contains(read(PageFile), "Heading") != c.want {
			t.Errorf("%s: want the figure saved and shown: %v", name, c.want)
		}
	}
}
