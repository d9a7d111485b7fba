package emulation

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func script(faults ...string) string { return "faults:\n  - " + strings.Join(faults, "\n  - ") }

// storyOf tells what happened to the first grant, and to the machines meanwhile.
func storyOf(events []eventlog.Event) string {
	var story []string
	for _, e := range events {
		switch {
		case e.Type == eventlog.Fault || e.Type == eventlog.Heal || e.Type == eventlog.Takeover || e.Type == eventlog.Reconciled:
			story = append(story, e.Type)
		case e.ID == 1 || e.Grant == 1:
			story = append(story, strings.TrimSpace(e.Type+" "+e.Outcome))
		}
	}
	return strings.TrimPrefix(strings.Join(story, ", "), "takeover, reconciled, grant, ")
}

func TestTheDangerousMoments(t *testing.T) {
	for fault, want := range map[string]string{
		// The holder wakes and applies a grant whose lease is long over.
		"{at: granted, do: pause, for: 1s}": "fault, doubt, heal, route, retire applied",
		"{at: applied, do: pause, for: 1s}": "route, fault, doubt, heal, retire applied",
		// The holder promises never to apply a grant that it did not get.
		"{at: recorded, do: loss, types: grant, for: 1s}": "fault, doubt, retire refused, heal",
		"{at: granted, do: crash, for: 10ms}":             "fault, heal, retire forgotten, reconciled",
		"{at: applied, do: crash, for: 10ms}":             "route, fault, heal, retire forgotten, reconciled",
		// The standby finds the grant in the store, whether or not it was sent.
		"{at: recorded, do: crash-coordinator}": "fault, takeover, retire refused, reconciled",
		"{at: granted, do: crash-coordinator}":  "fault, route, takeover, retire applied, reconciled",
		// The deposed coordinator wakes and sends a grant that has been fenced off.
		"{at: recorded, do: pause-coordinator, for: 5s}": "fault, takeover, retire refused, reconciled, heal",
	} {
		if _, _, events := simulate(t, Config{Seed: 1, Token: "global", FaultScript: script(fault)}); storyOf(events) != want {
			t.Errorf("%s\n got: %s\nwant: %s", fault, storyOf(events), want)
		}
	}
}

func TestADestinationInDoubtWaitsWhileOthersGoOn(t *testing.T) {
	for _, token := range []string{"destination", "global"} {
		_, _, events := simulate(t, Config{Seed: 1, Token: token, FaultScript: script("{at: granted, do: pause, for: 1400ms}")})
		doubt := slices.IndexFunc(events, func(e eventlog.Event) bool { return e.Type == eventlog.Doubt && e.Grant == 1 })
		retired := slices.IndexFunc(events, func(e eventlog.Event) bool { return e.Type == eventlog.Retire && e.Grant == 1 })
		isGrant := func(e eventlog.Event) bool { return e.Type == eventlog.Grant }
		held, meanwhile := only(events, isGrant)[0].Destination, only(events[doubt:retired], isGrant)
		if len(meanwhile) == 0 || slices.ContainsFunc(meanwhile, func(e eventlog.Event) bool { return e.Destination == held }) {
			t.Errorf("token %s: while %s was in doubt, the grants were %+v", token, held, meanwhile)
		}
	}
}

func TestAWriteThatTimesOutYetAppliesCostsNothing(t *testing.T) {
	calm, _, _ := simulate(t, Config{Seed: 1})
	r, _, events := simulate(t, Config{Seed: 1, FaultScript: script("{at: applied, do: store-timeout, for: 1s}")})
	takeovers := only(events, func(e eventlog.Event) bool { return e.Type == eventlog.Takeover })
	if r.Faults.MessagesHarmed["store-timeout"] == 0 || len(takeovers) != 1 || r.Moves != calm.Moves || r.Utilization != calm.Utilization {
		t.Errorf("%v, %d takeovers, %d moves against %d", r.Faults.MessagesHarmed, len(takeovers), r.Moves, calm.Moves)
	}
}

func TestValidOverridesOutliveAFailure(t *testing.T) {
	network, broken := fixture.Load(t, "nsfnet"), fixture.Load(t, "nsfnet")
	failed := func(a, b int) bool { return min(a, b) == 4 && max(a, b) == 5 }
	broken.Links = slices.DeleteFunc(broken.Links, func(l topologies.Link) bool { return failed(l.From, l.To) })
	kept, onCycles := 0, 0
	for seed := range uint64(20) {
		_, calm, _ := simulate(t, Config{Network: network, Seed: seed})
		r, _, events := simulate(t, Config{Network: network, Seed: seed, FaultScript: script("{at: converged, do: link-down, link: [4, 5]}")})
		if len(r.Recoveries) != 1 || *r.Recoveries[0].Reconverged < 1.5 || r.Recoveries[0].Rebalanced <= *r.Recoveries[0].Reconverged {
			t.Errorf("seed %d: recoveries are %+v", seed, r.Recoveries)
		}
		// These are the tables if every override on a live link stayed.
		stubborn := paper{table: provision.ShortestTables(broken)}
		var overrides [][2]int32
		for router, table := range calm.Routes.NextHop {
			for destination, hop := range table {
				if hop != calm.Routes.FirstHop[router][destination] && !failed(router, int(hop)) {
					stubborn.table[router][destination] = hop
					overrides = append(overrides, [2]int32{int32(router), int32(destination)})
				}
			}
		}
		for _, entry := range overrides {
			withdrawn := slices.ContainsFunc(events, func(e eventlog.Event) bool {
				return e.Cause == eventlog.Topology && e.Router == network.Routers[entry[0]].Name && e.Destination == network.Routers[entry[1]].Name
			})
			switch {
			case !withdrawn:
				kept++
			case stubborn.route(entry[0], entry[1]) == nil:
				onCycles++
			default:
				t.Errorf("seed %d: the override %v was withdrawn, though it was valid", seed, entry)
			}
		}
	}
	if kept == 0 || onCycles == 0 {
		t.Errorf("%d overrides kept and %d withdrawn from cycles; the test needs both", kept, onCycles)
	}
}

func TestLastingFaults(t *testing.T) {
	abilene := fixture.Load(t, "abilene")
	for faults, unroutable := range map[string]int{
		script("{at: 0s, do: crash, router: Denver}"):                                                               2 * 10,
		script("{at: 1s, do: partition, routers: [Seattle, Sunnyvale], one_way: true}"):                             2 * 2 * 9,
		script("{at: 1s, do: crash, router: Seattle}", "{at: 1s, do: crash, router: Sunnyvale}"):                    2*2*9 + 2,
		script("{at: converged, do: crash, router: Denver}", "{at: converged, do: restart, router: Denver}"):        0,
		script("{at: applied, do: restart}", "{at: 3s, do: surge, destination: Denver, factor: 3}"):                 0,
		script("{at: 0s, do: link-down, link: [Denver, Seattle]}", "{at: 9, do: link-up, link: [Seattle, Denver]}"): 0,
		script("{at: 0s, do: loss, probability: 10%}", "{at: granted, nth: 3, do: cut-coordinator}"):                0,
	} {
		r := mustRun(t, Config{Network: abilene, Transport: transportSim, FaultScript: faults})
		if u := r.Utilization; r.Unroutable.Demands != unroutable || u.LowerBound > u.Best*(1+1e-9) || u.Best > u.Final || u.Final > 1.2*u.LowerBound {
			t.Errorf("%s\n%+v, %+v; want %d demands unroutable", faults, u, r.Unroutable, unroutable)
		}
	}
}

func TestAGrantThatWasNeverStoredIsNeverNamed(t *testing.T) {
	// Twice the coordinator regroups with grants that it cannot store; then a standby takes over.
	r, _, events := simulate(t, Config{Seed: 1, FaultScript: script(
		"{at: applied, do: store-timeout, for: 1500ms}",
		"{at: 400ms, do: surge, factor: 2, router: 3, for: 300ms}",
		"{at: 1300ms, do: crash-coordinator, for: 5s}",
	)})
	if last := only(events, isReroute)[r.Moves-1]; last.Time < 3 {
		t.Errorf("the standby granted nothing; the last move was %+v", last)
	}
}

func TestALinkThatLosesEverythingIsNoticedBeforeTheRunEnds(t *testing.T) {
	_, stored, _ := simulate(t, Config{Seed: 1, FaultScript: script("{at: converged, do: loss, link: [0, 1]}")})
	if slices.Contains(stored.Routes.NextHop[0], 1) {
		t.Errorf("router 0 still forwards to 1: %v", stored.Routes.NextHop[0])
	}
}

func TestThePapersRuleBalancesAgainAfterAFailure(t *testing.T) {
	r, _, _ := simulate(t, Config{Seed: 1, Algorithm: "rsne", FaultScript: script("{at: converged, do: link-down, link: [0, 1]}")})
	if r.Moves != 2*140 || r.Recoveries[0].Rebalanced == 0 {
		t.Errorf("%d moves, %+v", r.Moves, r.Recoveries)
	}
}

func TestFaultsThatNeverEndAreNoBrokenPromise(t *testing.T) {
	r, err := Run(t.Context(), Config{Transport: transportSim, FaultScript: script("{at: 0s, do: loss, types: grant}")})
	if err != nil || r.Outcome != Timeout || len(r.Violations) > 0 || r.Promises[5].Verdict != "not checked" {
		t.Errorf("%v, %s, %+v", err, r.Outcome, r.Promises)
	}
}

// The first coordinator comes back deposed while the second is cut off, and may be the one to answer a restarted router.
func TestARestartedRouterLeavesADeposedCoordinator(t *testing.T) {
	for at := 4010; at < 4500; at += 40 {
		mustRun(t, Config{Transport: transportSim, SkipBound: true, FaultScript: fmt.Sprintf(`faults:
  - {at: 1s, do: cut-coordinator, for: 4s}
  - {at: 4s, do: cut-coordinator, for: 1.9s}
  - {at: %dms, do: crash, router: 8, for: 30ms}`, at)})
	}
}
