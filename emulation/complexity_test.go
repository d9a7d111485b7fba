package emulation

import (
	"os"
	"slices"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/solver/reroute"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// What a run floods beyond one with no moves is what its moves cost, on a settled network.
func TestFloodingCostsWhatTheorySays(t *testing.T) {
	for seed := range uint64(8) {
		network := fixture.Random(seed)
		routers, links := int64(len(network.Routers)), int64(len(network.Links))
		for flood, most := range map[string]int64{"hop": links - (routers - 1), "tree": routers - 1, "broadcast": routers - 1} {
			// A long hold-down keeps an advertisement from overtaking its own predecessor.
			config := Config{Network: network, Seed: seed, Flood: flood, HoldDown: 50 * time.Millisecond}
			busy, _, _ := simulate(t, config)
			config.Algorithm = "none"
			idle, _, _ := simulate(t, config)
			made, crossed := busy.Flooding.Originated-idle.Flooding.Originated, busy.Flooding.Transmitted-idle.Flooding.Transmitted
			if crossed > made*most || crossed < made*(routers-1) || busy.Moves > 0 && made == 0 {
				t.Errorf("seed %d, %s: %d advertisements crossed %d links; each may cross %d to %d", seed, flood, made, crossed, routers-1, most)
			}
		}
	}
}

func TestEveryWayOfFloodingMakesTheSameMoves(t *testing.T) {
	_, want, _ := simulate(t, Config{Seed: 1})
	for _, flood := range []string{"hop", "broadcast"} {
		if _, got, _ := simulate(t, Config{Seed: 1, Flood: flood}); !slices.EqualFunc(got.Routes.NextHop, want.Routes.NextHop, slices.Equal) {
			t.Errorf("%s ends with other tables than tree", flood)
		}
	}
}

func TestEveryChoiceWorksOverNATS(t *testing.T) {
	for name, config := range map[string]Config{
		"hop": {Flood: "hop"}, "broadcast": {Flood: "broadcast"}, "ring": {Token: "ring"}, "slots": {Token: "slots", MaxMoves: new(20)},
		"change": {UpdateChange: 0.05}, "period": {UpdatePeriod: 20 * time.Millisecond}, "sample": {Sample: 0.5},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			config.Seed = 1
			if u := mustRun(t, config).Utilization; u.Final > 0.85*u.Initial {
				t.Errorf("%+v", u)
			}
		})
	}
}

func TestCoarserUpdatesFloodLessAndLeaveViewsStaler(t *testing.T) {
	exact, _, _ := simulate(t, Config{Seed: 1})
	coarse, _, _ := simulate(t, Config{Seed: 1, UpdateChange: 0.2})
	perMove := func(r Result) float64 { return float64(r.Flooding.Originated) / float64(r.Moves) }
	if exact.Views.LoadError != 0 || exact.Views.LagSeconds == 0 || coarse.Views.LoadError == 0 || perMove(coarse) >= perMove(exact) {
		t.Errorf("exact: %+v, %+v; coarse: %+v, %+v", exact.Views, exact.Flooding, coarse.Views, coarse.Flooding)
	}
}

func TestTurnsNeedNoCallToEveryone(t *testing.T) {
	ring, _, _ := simulate(t, Config{Seed: 1, Token: "ring", FaultScript: script("{at: applied, do: loss, types: turn, for: 1s}")})
	if m := ring.Messages.ByType; m["call"].Count != 0 || m["turn"].Count == 0 || ring.Faults.MessagesHarmed["loss"] == 0 || ring.Moves < 20 {
		t.Errorf("the ring: %v, %+v, %d moves", m, ring.Faults, ring.Moves)
	}
	// The skew is a whole slot, so two routers always ask at the same moment.
	slots, _, _ := simulate(t, Config{Seed: 1, Token: "slots", FaultScript: script("{at: 0s, do: skew, router: 3, by: -16ms}")})
	if m := slots.Messages.ByType; m["call"].Count > m["slot"].Count || slots.Grants.MostOpen != 1 || slots.Moves < 20 {
		t.Errorf("slots: %v, %+v, %d moves", m, slots.Grants, slots.Moves)
	}
}

func TestDetoursNeverEndWorseAndSometimesBetter(t *testing.T) {
	better := 0
	for seed := range uint64(40) {
		config := Config{Network: fixture.Random(seed), Seed: seed}
		with, _, _ := simulate(t, config)
		config.NoDetours = true
		without, _, _ := simulate(t, config)
		stalled := without.Utilization.Final
		if with.Utilization.Final > stalled*1.003 {
			t.Errorf("seed %d: %v with detours, %v without", seed, with.Utilization.Final, stalled)
		}
		if with.Utilization.Final < 0.99*stalled {
			better++
		}
	}
	if better == 0 {
		t.Error("no detour ever paid")
	}
}

func TestAMoveLimitNeverStrandsADetour(t *testing.T) {
	config := Config{Network: fixture.Random(10), Seed: 10}
	direct := config
	direct.NoDetours = true
	stalled, _, _ := simulate(t, direct)
	whole, _, _ := simulate(t, config)
	if whole.Utilization.Final >= stalled.Utilization.Final {
		t.Fatal("the run has no detour to strand")
	}
	for limit := range whole.Moves {
		config.MaxMoves = &limit
		if r, _, _ := simulate(t, config); r.Moves > limit || r.Utilization.Final > r.Utilization.Best*1.003 {
			t.Errorf("limit %d: %d moves, %+v", limit, r.Moves, r.Utilization)
		}
	}
}

func TestTheDefaultsCostATenthOfThePapersRule(t *testing.T) {
	for _, name := range fixture.NeedRepetita(t, "rf1755", "rf3967") {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			network, traffic := fixture.Repetita(t, name)
			moves, best := papersMoves(t, network, traffic)
			config := Config{Network: network, Traffic: traffic, Seed: 1, Transport: transportSim, SkipBound: true}
			ours := mustRun(t, config).Messages
			config.Algorithm, config.Token, config.Flood, config.MaxMoves = "rsne", "global", "hop", &moves
			paper := mustRun(t, config)
			bytes := func(m Messages) float64 { return float64(m.Control.Bytes + m.ByType["rate"].Bytes) }
			fewer, smaller := float64(paper.Messages.Control.Count)/float64(ours.Control.Count), bytes(paper.Messages)/bytes(ours)
			t.Logf("the papers' rule: %d moves to %.4f, %d messages, %.1f MB; ours: %d messages, %.1f MB; %.1f× and %.1f× less",
				moves, paper.Utilization.Best, paper.Messages.Control.Count, bytes(paper.Messages)/1e6, ours.Control.Count, bytes(ours)/1e6, fewer, smaller)
			if fewer < 10 || smaller < 5 || paper.Utilization.Best > 1.011*best {
				t.Fail()
			}
		})
	}
}

func TestTheCentralizedSearchIsTheSameSearch(t *testing.T) {
	for _, name := range []string{"Nsfnet", "Geant2012", "Garr201001"} {
		network, traffic := fixture.Repetita(t, name)
		r, _, events := simulate(t, Config{Network: network, Traffic: traffic})
		tables := reroute.ShortestTables(network, traffic)
		tables.Descend(t.Context(), func() {})
		// Ties are broken differently, so the two may part late.
		rounds := len(only(events, func(e eventlog.Event) bool { return e.Type == eventlog.Round }))
		if ratio := tables.Peak() / r.Utilization.Final; ratio < 0.995 || ratio > 1.005 || tables.Rounds > 2*rounds {
			t.Errorf("%s: centrally %v in %d rounds; the agents reach %v in %d", name, tables.Peak(), tables.Rounds, r.Utilization.Final, rounds)
		}
	}
}

// The ratio is that of the whole emulation over NATS to the same search with no messages.
func BenchmarkAgainstCentralized(b *testing.B) {
	for _, name := range fixture.NeedRepetita(b, "Cogentco", "rf1239") {
		b.Run(name, func(b *testing.B) {
			network, traffic := fixture.Repetita(b, name)
			var central, emulated time.Duration
			for b.Loop() {
				began := time.Now()
				reroute.ShortestTables(network, traffic).Descend(b.Context(), func() {})
				central += time.Since(began)
				emulated += time.Duration(mustRun(b, Config{Network: network, Traffic: traffic, Seed: 1}).WallSeconds * float64(time.Second))
			}
			b.ReportMetric(central.Seconds()/float64(b.N), "central-s")
			b.ReportMetric(emulated.Seconds()/float64(b.N), "emulated-s")
			b.ReportMetric(float64(emulated)/float64(central), "ratio")
		})
	}
}

// Each row changes one thing from the row before, so each ratio is what that one thing saves.
func TestWhereTheSavingComesFrom(t *testing.T) {
	if os.Getenv("SPILLWAY_LONG") == "" {
		t.Skip("set SPILLWAY_LONG=1 to measure the saving with delays and in crossings")
	}
	for _, name := range fixture.NeedRepetita(t, "rf1755", "rf3967") {
		network, traffic := fixture.Repetita(t, name)
		moves, _ := papersMoves(t, network, traffic)
		var last, first Messages
		for i, c := range []Config{
			{Algorithm: "rsne", Token: "global", Flood: "hop", MaxMoves: &moves}, {Token: "global", Flood: "hop"}, {Flood: "hop"}, {},
		} {
			c.Network, c.Traffic, c.Seed, c.Transport, c.SkipBound = network, traffic, 1, transportSim, true
			c.Delay, c.CoordinatorAt = "5ms", network.Routers[0].Name
			r := mustRun(t, c)
			if m := r.Messages; i == 0 {
				first, last = m, m
			}
			t.Logf("%s, %v, %v, %v: %d messages, %d crossings (%.2f× fewer), %.1f MB crossed, %.1f s, best peak %.4f", name, r.Settings["algorithm"], r.Settings["token"], r.Settings["flood"],
				r.Messages.Control.Count, r.Messages.Crossings.Count, float64(last.Crossings.Count)/float64(r.Messages.Crossings.Count), float64(r.Messages.Crossings.Bytes)/1e6, r.Seconds, r.Utilization.Best)
			last = r.Messages
		}
		if first.Crossings.Count < 10*last.Crossings.Count {
			t.Errorf("%s: the defaults take over a tenth of the crossings", name)
		}
	}
}

// papersMoves is how many moves RSNE needs to come within 1% of its best in 3,000. The centralized
// rule makes the same moves as the routers, and finds that much sooner.
func papersMoves(t *testing.T, network *topologies.Network, traffic *topologies.Traffic) (moves int, bestPeak float64) {
	best := reroute.ShortestTables(network, traffic)
	best.RSNE(t.Context(), false, 3000, 1, func() {})
	near := reroute.ShortestTables(network, traffic)
	near.RSNE(t.Context(), false, 3000, 1, func() {
		if moves == 0 && near.Peak() <= 1.01*best.Peak() {
			moves = near.Moves
		}
	})
	return moves, best.Peak()
}

func TestARoundSendsOneBatchEachWayOnEachLinkOfTheTree(t *testing.T) {
	config := Config{Network: fixture.Load(t, "grid:2x15"), Seed: 1, NoDetours: true}
	busy, _, _ := simulate(t, config)
	config.Algorithm = "none"
	idle, _, _ := simulate(t, config)
	if batches, most := busy.Messages.ByType["lsa"].Count-idle.Messages.ByType["lsa"].Count, int64(2*(busy.Routers-1)*busy.Views.Rounds); batches == 0 || batches > most {
		t.Errorf("%d batches in %d rounds, which need at most %d", batches, busy.Views.Rounds, most)
	}
}
