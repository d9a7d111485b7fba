package fleet

import (
	"slices"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/transport"
)

func TestAMemberTooFarForTheTimersCountsAsSilent(t *testing.T) {
	f, rec := enrolledFleet(t, "a", "b"), &recorder{}
	a, far := f.heldBy("a"), report{Member: "a", Role: Agent, RoundTrip: time.Second}
	a.holder.RoundTrip = far.RoundTrip
	if f.noticeSilences(0, rec); !a.silent || len(f.admit(far)) > 0 {
		t.Fatal("it passes for one that answers in time")
	}
	if f.admit(report{Member: "c", Role: Agent, RoundTrip: time.Second}); f.heldBy("c") != nil {
		t.Error("another as far took its place")
	}
	far.RoundTrip = time.Millisecond
	if !slices.ContainsFunc(f.admit(far), func(fault transport.ProcessFault) bool { return fault.Kind == transport.Heard }) {
		t.Error("it is not heard once it is near again")
	}
}

// Probers that back off for less than a message takes refuse one another again and again.
func TestNewsTakesLongerBetweenFarMembers(t *testing.T) {
	const roundTrip = 300 * time.Millisecond
	if news := machine.TimingFor(14, 42).Stretched(retryFor(roundTrip)).News; news < roundTrip {
		t.Errorf("routers expect news within %v", news)
	}
}
