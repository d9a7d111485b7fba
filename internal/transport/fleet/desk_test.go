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

// diary is a supervisor that only notes what it is told.
type diary struct {
	transport.Supervisor
	entries []string
}

func (d *diary) Witness(_ time.Duration, _ protocol.Address, events []machine.Event) {
	d.entries = append(d.entries, fmt.Sprint("batch ", events[0].Round))
}

func (d *diary) Notice(_ time.Duration, mishap transport.Mishap) {
	if mishap.Kind == transport.EventsMissing {
		d.entries = append(d.entries, "gap")
	}
}

func TestEventsAreStoredOnceAndAGapIsTold(t *testing.T) {
	f, d := musteredFleet(t, "a", "b"), &diary{}
	f.heldBy("a").orders.Up[0] = 2
	send := func(member string, incarnation uint32, number uint64) bool {
		return f.store(0, d, report{Member: member, Batch: &batch{Incarnation: incarnation, Number: number, Events: []machine.Event{{Round: number}}}})
	}
	stored := []bool{send("a", 2, 1), send("a", 2, 1), send("a", 1, 2), send("b", 2, 2), send("a", 2, 3)}
	if !slices.Equal(stored, []bool{true, true, false, false, true}) || !slices.Equal(d.entries, []string{"batch 1", "gap", "batch 3"}) {
		t.Errorf("stored %v, told %q", stored, d.entries)
	}
}
