package comparison

import (
	"slices"
	"testing"
)

func TestTheBestMethodComesFirstAndTheBoundIsALine(t *testing.T) {
	c := Comparison{PeakBound: 0.7, Rows: []Row{
		{Method: "emulated", Peak: 0.8 + 1e-15}, {Method: "spf", Peak: 1.2}, {Method: "partial", Peak: 0.1, LeftOut: 3}, {Method: "descent", Peak: 0.8}, {Method: "hga", Peak: 0.75},
	}}
	var methods []string
	for _, row := range c.Table().Rows {
		methods = append(methods, row[0])
	}
	if want := []string{"lower bound", "hga", "emulated", "descent", "spf", "partial"}; !slices.Equal(methods, want) {
		t.Errorf("the table has %q, want %q", methods, want)
	}
	peak := c.Page().Sections[0].Figures[0]
	if want := methods[1:5]; !slices.Equal(peak.Rows, want) || peak.X.Rule.Value != 0.7 {
		t.Errorf("the plot has %q and a line at %v, want %q and 0.7", peak.Rows, peak.X.Rule, want)
	}
	if emulated := peak.Series[1].Points; len(emulated) != 1 || emulated[0].Y != 1 {
		t.Errorf("the emulation is at %v, want the second row", emulated)
	}
}
