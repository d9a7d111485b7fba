package explore

import (
	"fmt"
	"os"
	"testing"

	"github.com/spillway-te/spillway/protocol"
)

// Each move gains by itself, or once another is under way, so that only the token stands in its way.
var (
	// Together, these two moves are a loop.
	opposite = [d]spoke{a: {45, 40, 0, c}, b: {100, 0, 0, d}, c: {400, 4, 270, a}}
	// C's link has room for A's traffic or B's.
	sameLink = [d]spoke{a: {80, 80, 0, c}, b: {80, 80, 0, c}, c: {10_000, 0, 9880, d}}
	// B's link has room for C's traffic, unless A's has joined it.
	chain = [d]spoke{a: {100, 100, 0, c}, b: {10_000_000, 0, 9_990_950, d}, c: {10_000, 9000, 0, b}}
	// crowd is both opposite and sameLink.
	crowd = [d]spoke{a: {45, 40, 0, c}, b: {45, 40, 0, c}, c: {4000, 4, 3930, a}}
	// ring is the chain closed to a loop of three.
	ring = [d]spoke{a: {111, 100, 0, c}, b: {10_000_000, 10, 9_990_940, a}, c: {10_000, 9000, 0, b}}
)

// race bounds one search of competing probes. Every probe, answer and batch of rates may wait for any time.
type race struct {
	name   string
	spokes [d]spoke
	tries  uint8
	faults scenario
	// uninformed is the router whose hellos, LSAs and announcements wait for any time too, and then come together.
	// Other routers get theirs at once.
	uninformed protocol.RouterID
}

func cut(from, to protocol.RouterID) scenario { return scenario{failures: links{{from, to}}} }

func crash(router protocol.RouterID) scenario { return scenario{restarts: []protocol.RouterID{router}} }

func (r race) check(t *testing.T) {
	k := &contest{spokes: r.spokes, tries: r.tries}
	s, first, err := k.newSearch(r.faults)
	if err != nil {
		t.Fatal(err)
	}
	var slow laneSet
	for from := range protocol.RouterID(routers) {
		s.bulk |= 1<<linkStateLane(from, r.uninformed) | 1<<announcementLane(from, r.uninformed)
		// D only takes traffic in, and no probe goes there.
		for to := range protocol.RouterID(d) {
			if from != d {
				slow |= 1<<probeLane(from, to) | 1<<rateLane(from, to)
			}
		}
	}
	if err := s.explore(first, slow|s.bulk, 0); err != nil {
		t.Fatal(err)
	}
	t.Logf("%d states of the network, %d of single routers", s.states, len(s.snapshots))
	probers := 0
	for _, spoke := range r.spokes {
		if spoke.wants != d {
			probers++
		}
	}
	if k.mostProbes != probers || !k.moved[a] || !k.locked[c] {
		t.Errorf("the search met %d of %d probes out at once; moves by %v; locks for others at %v", k.mostProbes, probers, k.moved, k.locked)
	}
}

func checkRaces(t *testing.T, races ...race) {
	for _, r := range races {
		t.Run(fmt.Sprintf("%s tries=%d cut=%v crash=%v uninformed=%d", r.name, r.tries, r.faults.failures, r.faults.restarts, r.uninformed), r.check)
	}
}

func TestTwoProbesAndAFailureBreakNoPromise(t *testing.T) {
	checkRaces(t,
		race{"opposite", opposite, 1, cut(a, c), a},
		race{"same link", sameLink, 1, crash(a), b},
		race{"chain", chain, 1, crash(c), a},
		race{"chain", chain, 1, cut(a, c), a},
	)
}

func TestNorDoThreeProbes(t *testing.T) {
	checkRaces(t, race{"crowd", crowd, 1, crash(a), a})
}

func TestNorDoesADeeperSearchOfFailuresAmongProbes(t *testing.T) {
	if os.Getenv("SPILLWAY_LONG") == "" {
		t.Skip("set SPILLWAY_LONG=1 to search more faults, and second tries")
	}
	checkRaces(t,
		race{"opposite", opposite, 1, cut(c, d), c},
		race{"same link", sameLink, 1, cut(c, d), c},
		race{"chain", chain, 1, cut(b, d), a},
		race{"opposite", opposite, 2, crash(c), a},
		race{"chain", chain, 2, crash(c), a},
		race{"ring", ring, 1, crash(c), a},
		race{"crowd", crowd, 1, cut(a, c), b},
	)
}
