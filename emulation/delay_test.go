package emulation

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/run/observer"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/topologies"
)

// repeatWatcher reports a machine that sends the same message twice, or hurries a call.
type repeatWatcher struct {
	machine.Machine
	t    *testing.T
	sent map[wire.Message]bool
}

func (w repeatWatcher) Tick(now time.Duration, out *machine.Effects) {
	w.Machine.Tick(now, out)
	for _, m := range out.Messages {
		if call, ok := m.Body.(*wire.Call); w.sent[m] || ok && call.Hurry {
			w.t.Fatalf("at %v, %d repeats a %s to %d", now, m.From, m.Body.Kind(), m.To)
		}
		w.sent[m] = true
	}
}

func TestDelaysCostNoRepeatsAndFewMessages(t *testing.T) {
	for _, spec := range []string{"abilene", "waxman:30", "ring:16"} {
		network := fixture.Load(t, spec)
		instant, _, _ := simulate(t, Config{Network: network})
		for _, c := range []Config{
			{Delay: "5ms"}, {Delay: "links"}, {Delay: "300ms"}, {Delay: "20ms", CoordinatorAt: network.Routers[0].Name},
			{Delay: "5ms", Flood: "hop"}, {Delay: "5ms", Flood: "broadcast"}, {Delay: "5ms", Hello: 50 * time.Millisecond},
			{Delay: "5ms", Token: "ring", CoordinatorAt: network.Routers[1].Name},
		} {
			t.Run(fmt.Sprint(spec, "/", c.Delay, "/", c.Flood, c.Token, c.CoordinatorAt, c.Hello), func(t *testing.T) {
				c.Network, c.Transport = network, transportSim
				p, err := newPlan(c)
				if err != nil {
					t.Fatal(err)
				}
				sim := tappedSim(p, func(m machine.Machine) machine.Machine { return repeatWatcher{m, t, map[wire.Message]bool{}} })
				watcher := observer.New(p.Config, sim)
				tally, _ := sim.Run(t.Context(), watcher)
				if rested, _, _ := watcher.Ending(); !rested || c.Token == "" && watcher.Moves() != instant.Moves {
					t.Errorf("%d moves, and %d with no delay; at rest: %v", watcher.Moves(), instant.Moves, rested)
				}
				// Hellos go by the clock, so a longer run has more.
				besideHellos := func(m Messages) int64 { return m.Control.Count - m.ByType["hello"].Count }
				if count := besideHellos(messagesOf(tally, 0)); c.Flood+c.Token == "" && c.Hello == 0 && 2*count > 3*besideHellos(instant.Messages) {
					t.Errorf("%d control messages beside hellos, and %d with no delay", count, besideHellos(instant.Messages))
				}
			})
		}
	}
}

// firstGrantTakes is the time from the first grant until its router applies it.
func firstGrantTakes(events []eventlog.Event) (router string, took time.Duration) {
	life := only(events, func(e eventlog.Event) bool { return e.ID == 1 || e.Grant == 1 })
	return life[0].Router, time.Duration(math.Round((life[1].Time-life[0].Time)*1e6)) * time.Microsecond
}

// tailedSquare has one move, A's, three links from the end of the tail.
func tailedSquare() Config {
	return Config{
		Network: fixture.Sketch("A-B A-C B-D C-D D-E"), NoDetours: true,
		Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 3, Rate: 60}, {Source: 1, Target: 3, Rate: 60}}},
	}
}

func TestTheCoordinatorsMessagesCrossTheNetwork(t *testing.T) {
	config := tailedSquare()
	config.Delay = "10ms"
	for at, links := range map[string]time.Duration{"": 1, "A": 0, "D": 2, "E": 3} {
		config.CoordinatorAt = at
		r, _, events := simulate(t, config)
		if router, took := firstGrantTakes(events); router != "A" || took != links*10*time.Millisecond+transport.SimLatency {
			t.Errorf("from %q, the grant took %v to reach %s", at, took, router)
		}
		m := r.Messages
		if uncrossed := m.ByType["heartbeat"].Count; at == "" && m.Crossings.Count != m.Control.Count-uncrossed || at == "E" && m.Crossings.Count <= m.Control.Count {
			t.Errorf("from %q, %d messages made %d crossings", at, m.Control.Count, m.Crossings.Count)
		}
	}
}

func TestDelaysHoldOverNATS(t *testing.T) {
	config := tailedSquare()
	config.Delay, config.CoordinatorAt = "10ms", "E"
	r, _, events := runAndRead(t, config)
	// A busy machine can only add to the time.
	if _, took := firstGrantTakes(events); r.Moves != 1 || took < 30*time.Millisecond || r.Messages.Crossings.Count <= r.Messages.Control.Count {
		t.Errorf("%d moves, the first after %v; %+v", r.Moves, took, r.Messages)
	}
}

func TestAPartitionCutsRoutersOffFromTheCoordinator(t *testing.T) {
	for fault, moves := range map[string]int{"link-down, link: [D, E]": 0, "crash, router: E": 0, "link-down, link: [D, E], for: 5s": 1} {
		config := tailedSquare()
		config.CoordinatorAt, config.FaultScript = "E", script("{at: 0s, do: "+fault+"}")
		r, stored, events := simulate(t, config)
		if r.Moves != moves || moves > 0 && only(events, isReroute)[0].Time < 5 {
			t.Errorf("%s: the moves are %+v", fault, only(events, isReroute))
		}
		if v, err := Verify(stored.Path("")); err != nil || len(v.Violations)+len(v.Discrepancies) > 0 {
			t.Errorf("%s: %v, %v, %v", fault, err, v.Violations, v.Discrepancies)
		}
	}
}

func TestPinnedTimersDoNotGrowWithTheNetwork(t *testing.T) {
	for _, spec := range []string{"grid:4x4", "grid:13x13"} {
		network := fixture.Load(t, spec)
		config := Config{
			Network: network, Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 2, Rate: 1}}}, Algorithm: "none",
			Hello: 50 * time.Millisecond, Dead: 150 * time.Millisecond, FaultScript: script("{at: converged, do: crash, router: 1}"),
		}
		r, _, _ := simulate(t, config)
		if took := *r.Recoveries[0].Reconverged; took < 0.1 || took > 0.25 {
			t.Errorf("%s: recovery took %v s", spec, took)
		}
		config.Hello, config.Dead, config.Detect = 10*time.Second, 0, "signal"
		config.FaultScript = script("{at: converged, do: link-down, link: [0, 1], for: 1s}")
		if r, _, _ = simulate(t, config); len(r.Recoveries) != 2 || max(*r.Recoveries[0].Reconverged, *r.Recoveries[1].Reconverged) > 0.12 {
			t.Errorf("%s: with a signal, the recoveries are %+v", spec, r.Recoveries)
		}
	}
}

func TestDelaysComeFromTheFileThenTheMapThenTheDefault(t *testing.T) {
	network := fixture.Sketch("A-B B-C C-D")
	// A quarter of the equator is 10,007.5 km.
	network.Routers[1].Placed, network.Routers[2].Placed, network.Routers[2].X, network.Links[0].Delay = true, true, 90, 0.007
	p, err := newPlan(Config{Network: network, Delay: "links"})
	if err != nil {
		t.Fatal(err)
	}
	got := []time.Duration{p.Ports[0][0].Delay, p.Ports[1][1].Delay, p.Ports[2][1].Delay}
	if !slices.Equal(got, []time.Duration{7 * time.Millisecond, 50038 * time.Microsecond, time.Millisecond}) {
		t.Errorf("the delays are %v", got)
	}
	network.Links[2].Delay = 0.017
	if p, _ = newPlan(Config{Network: network, Delay: "links"}); !strings.Contains(strings.Join(p.notes, "\n"), "1 of the file's delays are shorter than light") {
		t.Errorf("the notes are %q", p.notes)
	}
}

func TestTimesThatCannotWorkAreRefused(t *testing.T) {
	for want, config := range map[string]Config{
		"delay -5ms is not":            {Delay: "-5ms"},
		`unknown router "Nowhere"`:     {CoordinatorAt: "Nowhere"},
		"dead 1s is too short":         {Hello: time.Second, Dead: time.Second},
		"plus a round trip of 100.5ms": {Hello: 50 * time.Millisecond, Dead: 150 * time.Millisecond, Delay: "50ms"},
	} {
		if err := config.Check(); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLongLapsOfSlotsAreNoStall(t *testing.T) {
	network := fixture.Load(t, "grid:10x15")
	r, _, _ := simulate(t, Config{
		Network: network, Traffic: fixture.Traffic(t, "gravity:routers=4", network, 1), Load: 0.3, Threshold: 0.9, Token: "slots", Paths: 2, Delay: "15ms",
	})
	if r.Outcome != Converged || len(r.Violations) > 0 {
		t.Errorf("%v, with %v", r.Outcome, r.Violations)
	}
}
