package emulation

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/test/fixture"
)

var drawnActions = []chaos.Action{
	chaos.Loss, chaos.Delay, chaos.Duplicate, chaos.Reorder, chaos.Pause, chaos.Crash, chaos.LinkDown, chaos.Flap, chaos.Partition,
	chaos.PauseCoordinator, chaos.CrashCoordinator, chaos.CutCoordinator, chaos.StoreTimeout, chaos.Surge, chaos.Skew,
}

// midsizeNetwork is Geant2012, or a generated network of its size where the public data is absent.
func midsizeNetwork(t *testing.T) Config {
	t.Helper()
	if !fixture.HasRepetita(t, "Geant2012") {
		return Config{Network: fixture.Load(t, "waxman:40,links=122")}
	}
	network, traffic := fixture.Repetita(t, "Geant2012")
	return Config{Network: network, Traffic: traffic}
}

var faultProfiles = []string{"reroute", "topology", "all", "mixed"}

// chaosNetworks give the run for a seed.
var chaosNetworks = map[string]func(t *testing.T, seed uint64) Config{
	"nsfnet":  func(*testing.T, uint64) Config { return Config{} },
	"midsize": func(t *testing.T, _ uint64) Config { return midsizeNetwork(t) },
	"random":  func(_ *testing.T, seed uint64) Config { return Config{Network: fixture.Random(seed)} },
}

// Set SPILLWAY_SEEDS for a longer campaign; twelve times as many runs are made.
func TestNoPromiseBreaksUnderChaos(t *testing.T) {
	var mu sync.Mutex
	runs, moves, injected, duringGrants := 0, 0, map[string]int{}, map[string]int{}
	t.Run("all", func(t *testing.T) {
		for name, configure := range chaosNetworks {
			for _, profile := range faultProfiles {
				t.Run(name+"/"+profile, func(t *testing.T) {
					t.Parallel()
					for seed := range uint64(seeds(30)) {
						config := configure(t, seed)
						config.Seed, config.Chaos, config.Transport, config.SkipBound = seed, profile, transportSim, true
						r := mustRun(t, config)
						if profile == "reroute" && len(r.Outages)+len(r.Recoveries) > 0 {
							t.Errorf("seed %d disturbed the topology: %+v, %+v", seed, r.Outages, r.Recoveries)
						}
						mu.Lock()
						runs, moves = runs+1, moves+r.Moves
						for action, count := range r.Faults.Injected {
							injected[action] += count
							duringGrants[action] += r.Faults.DuringGrants[action]
						}
						mu.Unlock()
					}
				})
			}
		}
	})
	t.Logf("%d runs, %d moves; the midsize network is %s", runs, moves, midsizeNetwork(t).Network.Name)
	for _, action := range slices.Sorted(maps.Keys(injected)) {
		t.Logf("%-18s %7d injected, %7d during grants", action, injected[action], duringGrants[action])
	}
	for _, action := range drawnActions {
		if duringGrants[string(action)] == 0 {
			t.Errorf("%s never fired while a grant was open", action)
		}
	}
}

func TestChaosOverNATS(t *testing.T) {
	if testing.Short() {
		t.Skip("faults last seconds in real time")
	}
	var configs []Config
	for _, profile := range faultProfiles {
		for seed := range uint64(4) {
			configs = append(configs, Config{Seed: seed, Chaos: profile, Token: "destination"})
		}
		configs = append(configs, Config{Seed: 2, Chaos: profile, Token: "path"})
	}
	// The runs mostly wait, so all go at once, whatever -parallel says.
	var runs sync.WaitGroup
	for _, config := range configs {
		runs.Go(func() {
			t.Run(fmt.Sprint(config.Token, "/", config.Chaos, "/", config.Seed), func(t *testing.T) {
				config.SkipBound = true
				if r := mustRun(t, config); len(r.Faults.Injected) == 0 {
					t.Error("no fault fired")
				}
			})
		})
	}
	runs.Wait()
}

func TestRerouteChaosCostsLittleBalance(t *testing.T) {
	for _, name := range fixture.NeedRepetita(t, "Geant2012", "rf3967") {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			network, traffic := fixture.Repetita(t, name)
			config := Config{Network: network, Traffic: traffic, Transport: transportSim, SkipBound: true}
			calm := mustRun(t, config).Utilization.Final
			var peaks []float64
			for config.Chaos = "reroute"; len(peaks) < min(seeds(9), 101); config.Seed++ {
				peaks = append(peaks, mustRun(t, config).Utilization.Final)
			}
			slices.Sort(peaks)
			median := peaks[len(peaks)/2]
			t.Logf("fault-free %.4f; over %d seeds: median %.4f, worst %.4f", calm, len(peaks), median, peaks[len(peaks)-1])
			if median > 1.03*calm {
				t.Error("the median is more than 3% above the fault-free peak")
			}
		})
	}
}

func TestWithoutATokenPromisesBreak(t *testing.T) {
	config, loops := midsizeNetwork(t), 0
	config.Token, config.Chaos, config.Transport, config.SkipBound = "none", "reroute", transportSim, true
	for seed := range uint64(20) {
		config.Seed = seed
		r, err := Run(t.Context(), config)
		if err != nil || r.Outcome == Timeout {
			t.Fatalf("seed %d: %v, %s", seed, err, r.Outcome)
		}
		loops += r.Loops.Violations
	}
	if loops == 0 {
		t.Error("no loop in 20 seeds")
	}
}

// One iteration is one seed on one core.
func BenchmarkChaosSeed(b *testing.B) {
	for seed := uint64(0); b.Loop(); seed++ {
		mustRun(b, Config{Seed: seed, Chaos: "all", Transport: transportSim, SkipBound: true})
	}
}
