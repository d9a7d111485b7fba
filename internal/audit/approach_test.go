package audit

import "testing"

func TestTheTimeToWithinOnePercentOfTheFinalPeak(t *testing.T) {
	const start = `"type":"start"`
	// C's detour by A and B lifts the peak from 0.5 to 0.8, and its way back lowers it again.
	input := square()
	input.Descent = false
	detoured := square()
	detoured.Tables.NextHop[2][3] = 0
	nearly := square()
	nearly.Tables.NextHop[2][3], nearly.Traffic.Demands[0].Rate = 0, 0.4
	for name, c := range map[string]struct {
		input Input
		lines []string
		// want is negative for no figure.
		want float64
	}{
		"counts from the start":           {detoured, []string{start, grantCD, moveCD, end}, 2},
		"a last gain of 0.8% is left out": {nearly, []string{start, grantCD, moveCD, end}, 0},
		"a later detour does not count":   {input, []string{start, grantCA, moveCA, grantCD, moveCD, end}, 0},
		"counts from a failure":           {input, []string{start, cutBD, dropBD, dropDB, turnA, turnB, turnDtoA, turnDtoB, reconcile, end}, 7},
		"lost traffic is no gain":         {input, []string{start, cutBD, end}, -1},
	} {
		got := -1.0
		if seconds := replay(t, c.input, nil, c.lines...).SecondsToNearFinal; seconds != nil {
			got = *seconds
		}
		if got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
