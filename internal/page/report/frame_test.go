package report

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func labels(ticks []Tick) string {
	var all []string
	for _, tick := range ticks {
		all = append(all, tick.Label)
	}
	return strings.Join(all, "|")
}

func TestAValueIsPlacedByItsScale(t *testing.T) {
	for log, middle := range map[bool]float64{false: 50.5, true: 10} {
		x := Figure{X: Axis{Log: log}, Series: []Series{{Points: []Point{{X: 1}, {X: 100}}}}}.drawable().layOut().x
		if got, want := x.at(middle), (x.at(1)+x.at(100))/2; math.Abs(float64(got-want)) > 1e-9 {
			t.Errorf("log %v: %v is at %v, want %v", log, middle, got, want)
		}
	}
}

func TestTicksThatCrowdLoseTheirLabels(t *testing.T) {
	ticks := []Tick{{0, "none"}, {1, "1ms"}, {50, "50ms"}, {99, "99ms"}, {100, "100ms"}}
	x := Figure{X: Axis{Ticks: ticks}, Series: []Series{{Points: []Point{{X: 50}}}}}.drawable().layOut().x
	if got := labels(x.legible(textStyle().Width)); got != "none||50ms||100ms" {
		t.Errorf("got %s", got)
	}
}

func TestOnlyASignedAxisFollowsAnIntervalBelowZero(t *testing.T) {
	for signed, want := range map[bool]string{false: "0|1|2|3|4", true: "–2|–1|0|1|2|3|4"} {
		y := Figure{Y: Axis{Signed: signed}, Series: []Series{{Points: []Point{{Y: 1, YSpan: Span{-2, 4}}}}}}.drawable().layOut().y
		if got := labels(y.Ticks); got != want {
			t.Errorf("signed %v: got %s, want %s", signed, got, want)
		}
	}
}

func TestTheLegendFitsTheFigure(t *testing.T) {
	var f Figure
	for i := range 12 {
		f.Series = append(f.Series, Series{Name: fmt.Sprint(strings.Repeat("long name ", i), i), Points: []Point{{}}})
		for _, entry := range f.drawable().layOut().key.entries {
			if left, right := entry.offset.X-swatch/2, entry.offset.X+swatch/2+gap+textStyle().Width(entry.label); left < 0 || right > width {
				t.Fatalf("%q runs from %v to %v", entry.label, left, right)
			}
		}
	}
}
