package cell_test

import (
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/cell"
)

func TestALabelNamesASpeed(t *testing.T) {
	for label, want := range map[string]float64{
		"OC-192c": 9953.28e6, "STM-16": 2488.32e6, "OC3 and below/STM1": 155.52e6, "10 Gbps": 1e10, "T1": 1.544e6,
		"DS3": 44.736e6, "DS-3": 44.736e6, "E1": 2.048e6, "2x10GE": 2e10, "2,5 Gbit/s": 2.5e9, "1,000 Mbps": 1e9, "34-45 Mbps": 45e6,
		"56 kbps": 56e3, "4 x STM-1": 622.08e6, "Dark Green": 0, "NET1": 0, "T100": 0, "Block 3": 0, "10 Miles": 0, "": 0,
	} {
		if got := cell.SpeedInLabel(label, true); got != want {
			t.Errorf("%q: got %v, want %v", label, got, want)
		}
	}
}
