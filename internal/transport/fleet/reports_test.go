package fleet

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// recorder is a supervisor that only notes what it is told.
type recorder struct {
	transport.Supervisor
	entries []string
}

func (rec *recorder) Witness(_ time.Duration, _ protocol.Address, events []machine.Event) {
	rec.entries = append(rec.entries, fmt.Sprint("batch ", events[0].Round))
}

func (rec *recorder) Notice(_ time.Duration, fault transport.ProcessFault) {
	if fault.Kind == transport.EventsMissing {
		rec.entries = append(rec.entries, "gap")
	}
}

func TestEventsAreStoredOnceAndAGapIsTold(t *testing.T) {
	f, rec := enrolledFleet(t, "a", "b"), &recorder{}
	f.heldBy("a").desired.Up[0] = 2
	send := func(member string, incarnation uint32, number uint64) bool {
		return f.store(0, rec, report{Member: member, Batch: &batch{Incarnation: incarnation, Number: number, Events: []machine.Event{{Round: number}}}})
	}
	stored := []bool{send("a", 2, 1), send("a", 2, 1), send("a", 1, 2), send("b", 2, 2), send("a", 2, 3)}
	if !slices.Equal(stored, []bool{true, true, false, false, true}) || !slices.Equal(rec.entries, []string{"batch 1", "gap", "batch 3"}) {
		t.Errorf("stored %v, told %q", stored, rec.entries)
	}
}
