package story

import (
	"testing"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

func TestAMoveSaysWhatShareWentWhere(t *testing.T) {
	for want, sides := range map[string][2]eventlog.Weights{
		"A shifts 25% of its traffic for E from B to C":                   {nil, {"B": 3, "C": 1}},
		"A shifts 16.7% of its traffic for E from C to B":                 {{"B": 1, "C": 1}, {"B": 2, "C": 1}},
		"A shifts 25% of its traffic for E from C to D":                   {{"B": 1, "C": 1}, {"B": 2, "C": 1, "D": 1}},
		"A shifts 50% of its traffic for E from D (30%) and C (20%) to B": {{"B": 5, "C": 2, "D": 3}, nil},
	} {
		got := describeShift(&eventlog.Event{
			Type: eventlog.Route, Cause: eventlog.Reroute, Router: "A", Destination: "E",
			From: new(eventlog.Hop("B")), To: new(eventlog.Hop("B")), FromWeights: sides[0], ToWeights: sides[1],
		})
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
