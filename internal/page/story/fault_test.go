package story

import (
	"testing"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/test/fixture"
)

func TestAFaultIsPutIntoWords(t *testing.T) {
	network := fixture.Sketch("A-B B-C")
	for fields, want := range map[string][2]string{
		"do: link-down, link: [A, B]":                         {"The link A – B fails", "The link A – B is mended"},
		"do: link-down, link: [B, A], one_way: true, for: 2s": {"The link B → A (one way) fails for 2 s", "The link B → A (one way) is mended"},
		"do: flap, link: [A, B], for: 9s":                     {"The flapping link A – B goes down", "The flapping link A – B is up"},
		"do: crash, router: C, for: 250ms":                    {"Router C crashes for 250 ms", "Router C restarts"},
		"do: partition, routers: [A, B]":                      {"The links between A, B and the other routers fail", "The links between A, B and the other routers are mended"},
		"do: surge, router: A, destination: C, factor: 1.5":   {"All traffic from A to C is multiplied by 1.5", "All traffic from A to C is back to normal"},
		"do: skew, router: A, by: -3s":                        {"Router A's clock runs 3 s behind", "Router A's clock is right again"},
		"do: loss, types: [lsa, grant], probability: 0.3":     {"30% of the messages (lsa, grant) are lost", "The messages (lsa, grant) are no longer lost"},
		"do: delay, router: B, by: 40ms":                      {"All of the messages to and from B are delayed by 40 ms", "The messages to and from B are no longer delayed"},
		"do: flood":                                           {"Fault: {at: 1s, do: flood}", "Fault ends: {at: 1s, do: flood}"},
	} {
		for i, kind := range []string{eventlog.Fault, eventlog.Heal} {
			if got := describeFault(&eventlog.Event{Type: kind, Script: "{at: 1s, " + fields + "}"}, network); got != want[i] {
				t.Errorf("got %q, want %q", got, want[i])
			}
		}
	}
}
