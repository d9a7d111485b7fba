package emulation

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"os/exec"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func relieveWorst(c agent.Candidate) (float64, bool) {
	var before, after float64
	for _, link := range c.Lose {
		before = max(before, link.Before)
	}
	for _, link := range c.Gain {
		after = max(after, link.After)
	}
	return before - after, after < before-0.001
}

func TestAUsersSearchBalancesOnBothTransports(t *testing.T) {
	for _, transport := range []string{transportSim, transportNATS} {
		r := mustRun(t, Config{Search: relieveWorst, Transport: transport, Seed: 1, SkipBound: true})
		if r.Outcome != Converged || r.Utilization.Final > 0.9*r.Utilization.Initial || r.Grants.MostOpen < 2 || r.Settings["algorithm"] != "custom" {
			t.Errorf("%s: %s, %+v, %+v", transport, r.Outcome, r.Utilization, r.Grants)
		}
	}
}

func TestARecklessSearchBreaksNoPromise(t *testing.T) {
	reckless := func(c agent.Candidate) (float64, bool) {
		if c.Destination == 0 {
			return math.NaN(), true
		}
		return c.Gain[0].After, true
	}
	for seed := range uint64(10) {
		r := mustRun(t, Config{Search: reckless, Chaos: "all", Transport: transportSim, Seed: seed, SkipBound: true})
		if r.Outcome != MoveLimit || len(r.Violations) > 0 || r.Messages.Garbled > 0 {
			t.Errorf("seed %d: %s, %v", seed, r.Outcome, r.Violations)
		}
	}
}

func TestASearchCannotLeaveItsProcessOrShareARun(t *testing.T) {
	for _, config := range []Config{
		{Search: relieveWorst, Processes: 2}, {Search: relieveWorst, Algorithm: "rsne"}, {Search: relieveWorst, Paths: 2},
		{Search: relieveWorst, Proposer: proposeAnything}, {SearchCommand: "go", Processes: 2}, {SearchCommand: "no-such-search"},
	} {
		if _, err := Run(t.Context(), config); !errors.Is(err, ErrInput) {
			t.Errorf("got %v", err)
		}
	}
}

// line is A, B and C in a row, with a way round by D. A sends 30 to C.
func line(t *testing.T) Config {
	network := must(topologies.LoadNetwork(writeFile(t, []byte("source,target,capacity,weight,delay\nA,B,100,1.5,2\nB,C,40,1,2\nA,D,100,2,3\nD,C,100,2,3\n")), 0))
	return Config{Network: network, Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 2, Rate: 30}}}, Delay: "links"}
}

func TestAProposerSeesItsRoutersViewInTheNetworksUnits(t *testing.T) {
	config, views := line(t), map[int]agent.View{}
	config.Proposer = func(v agent.View) []agent.Move {
		views[v.Router] = v
		return nil
	}
	r, _, _ := simulate(t, config)
	a, b := views[0], views[1]
	if a.Peak != 0.75 || a.Paths != 1 || len(a.Links) != 8 || a.Links[3] != (agent.Link{From: 1, To: 2, Capacity: 40, Weight: 1, Load: 30, Delay: 0.002}) || a.Links[0].Weight != 1.5 {
		t.Errorf("A sees %+v", a)
	}
	want := agent.Entry{Destination: 2, Flow: 30, Hops: []agent.Hop{{Via: 1, Weight: 1}}, Routes: []agent.Route{
		{Via: 1, Links: []agent.LinkShare{{Link: 0, Share: 1}, {Link: 3, Share: 1}}}, {Via: 3, Links: []agent.LinkShare{{Link: 1, Share: 1}, {Link: 7, Share: 1}}},
	}}
	// A would send B's traffic back.
	if !reflect.DeepEqual(a.Table[1], want) || b.Table[1].Flow != 30 || len(b.Table[1].Routes) != 1 || r.Proposals.Views != 4 {
		t.Errorf("A has %+v, B has %+v, after %+v", a.Table[1], b.Table[1], r.Proposals)
	}
}

func TestUnsafeProposalsAreRefusedAndCounted(t *testing.T) {
	to := func(destination int, hops ...agent.Hop) agent.Move {
		return agent.Move{Destination: destination, Hops: hops}
	}
	a, c, d := agent.Hop{Via: 0, Weight: 1}, agent.Hop{Via: 2, Weight: 1}, agent.Hop{Via: 3, Weight: 1}
	config := line(t)
	config.Proposer = func(v agent.View) []agent.Move {
		if v.Router != 1 {
			return nil
		}
		return []agent.Move{
			to(2, a), to(2, c), to(2, d), to(2, agent.Hop{Via: 1 << 32, Weight: 1}), to(2, a, c), to(2), to(2, c, c), to(2, agent.Hop{Via: 0, Weight: 256}),
			to(1, a), to(-1, a), to(4, a), {Destination: 3, Hops: []agent.Hop{a}, Score: math.Inf(1)},
		}
	}
	want := map[string]int{"loop": 1, "no_change": 1, "not_a_neighbour": 2, "too_many_hops": 1, "bad_weights": 3, "unknown_destination": 3, "bad_score": 1}
	r, _, _ := simulate(t, config)
	if !maps.Equal(r.Proposals.ByRefusal, want) || r.Proposals.Refused != 12 || r.Proposals.Moves != 12 || r.Moves != 0 ||
		!slices.Contains(r.Notes, `refused 1 of the search's moves because the traffic would loop; the first was at "B", for "C" by "A"`) {
		t.Errorf("%d moves of %+v, with %q", r.Moves, r.Proposals, r.Notes)
	}
}

func TestAProposedSplitIsMadeUnderEveryToken(t *testing.T) {
	for _, token := range []string{"destination", "global", "ring", "slots", "path"} {
		config := line(t)
		config.Token, config.Paths = token, 2
		config.Proposer = func(v agent.View) []agent.Move {
			if v.Router != 0 || len(v.Table[1].Hops) == 2 {
				return nil
			}
			return []agent.Move{{Destination: 2, Hops: []agent.Hop{{Via: 3, Weight: 10}, {Via: 1, Weight: 4}}}}
		}
		if r, stored, _ := simulate(t, config); r.Outcome != Converged || r.Moves != 1 || math.Abs(r.Utilization.Final-30./140) > 1e-9 || stored.Routes.Splits[0].Weights["D"] != 5 {
			t.Errorf("%s: %s after %d moves, at %v", token, r.Outcome, r.Moves, r.Utilization.Final)
		}
	}
}

// proposeAnything draws from its view alone, so that a seed replays.
func proposeAnything(v agent.View) (moves []agent.Move) {
	random := rand.New(rand.NewPCG(math.Float64bits(v.Peak), uint64(v.Router)))
	for _, entry := range v.Table {
		move := agent.Move{Destination: entry.Destination, Score: random.Float64()}
		for _, link := range v.Links {
			if link.From == v.Router && random.IntN(2) == 0 {
				move.Hops = append(move.Hops, agent.Hop{Via: link.To, Weight: 1 + random.IntN(255)})
			}
		}
		moves = append(moves, move)
	}
	return moves
}

func TestARecklessProposerBreaksNoPromiseUnderAnySettings(t *testing.T) {
	for seed := range uint64(seeds(12)) {
		r := mustRun(t, Config{
			Network: fixture.Load(t, "waxman:6"), Proposer: proposeAnything, Token: []string{"", "path"}[seed%2], Chaos: "mixed", Transport: transportSim, Seed: seed, SkipBound: true,
		})
		if r.Outcome != MoveLimit && r.Outcome != Converged || len(r.Violations) > 0 || r.Messages.Garbled > 0 || r.Proposals.Refused == 0 {
			t.Errorf("seed %d: %s, %v, %+v", seed, r.Outcome, r.Violations, r.Proposals)
		}
	}
}

func TestUnderThePathTokenEachRouterHasALimitOfItsOwn(t *testing.T) {
	config := line(t)
	config.Token = "path"
	config.Proposer = func(v agent.View) []agent.Move {
		if v.Router != 0 {
			return nil
		}
		return []agent.Move{{Destination: 2, Hops: []agent.Hop{{Via: 4 - v.Table[1].Hops[0].Via, Weight: 1}}}}
	}
	if r, _, _ := simulate(t, config); r.Outcome != MoveLimit || r.Moves != 50 {
		t.Errorf("%s after %d moves", r.Outcome, r.Moves)
	}
	config.Traffic.Steps = []topologies.Step{{Demands: config.Traffic.Demands}, {Time: 1, Demands: []topologies.Demand{{Source: 0, Target: 2, Rate: 20}}}}
	if r, _, _ := simulate(t, config); r.Moves != 100 || !slices.Contains(r.Notes, "a router has made the 50 moves that each may under the path token, and its search has more") {
		t.Errorf("a series: %d moves, with %q", r.Moves, r.Notes)
	}
	if r, _, _ := simulate(t, Config{Search: relieveWorst, Token: "path", Seed: 1}); r.Outcome != Converged || r.Utilization.Final > 0.9*r.Utilization.Initial {
		t.Errorf("a Search: %s at %v", r.Outcome, r.Utilization.Final)
	}
}

func TestTheSearchInPythonBalancesAndReplays(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip(err)
	}
	for _, config := range []Config{{}, {Paths: 4}, {Token: "path"}, {Token: "path", Paths: 4}} {
		config.SearchCommand, config.Seed = "python3 ../examples/search/search.py", 1
		r, _, events := simulate(t, config)
		if _, _, again := simulate(t, config); r.Outcome != Converged || r.Utilization.Final > 0.9 || (r.Splits > 0) != (config.Paths > 1) || !reflect.DeepEqual(events, again) {
			t.Errorf("%+v: %s at %v, with %d splits and %d events, then %d", config, r.Outcome, r.Utilization.Final, r.Splits, len(events), len(again))
		}
	}
}

func TestOverNATSNoNeighbourGivesUpARouterWhoseSearchIsSlow(t *testing.T) {
	config := line(t)
	config.Delay, config.Dead, config.SkipBound = "", 200*time.Millisecond, true
	config.Proposer = func(v agent.View) []agent.Move {
		if v.Router == 0 {
			<-time.After(3 * config.Dead)
		}
		return nil
	}
	if r := mustRun(t, config); r.Outcome != Converged || len(r.Outages) > 0 || r.Proposals.Views != 4 {
		t.Errorf("%s after %d views, with %v", r.Outcome, r.Proposals.Views, r.Notes)
	}
}

func TestARouterThatHasSpentItsMovesAndIsThenContentHasConverged(t *testing.T) {
	config := line(t)
	config.Token = "path"
	config.Traffic.Demands = append(config.Traffic.Demands, topologies.Demand{Source: 2, Target: 0, Rate: 10})
	// A swings to and fro until C's traffic has left B, which it does after A's last move. Link 3 runs from B to C, and link 4 back.
	made, last, hasAskedForMore := 0, 1, false
	config.Proposer = func(v agent.View) []agent.Move {
		switch hasLeftB := v.Links[4].Load == 0; {
		case hasLeftB:
		case v.Router == 0:
			if via := v.Table[1].Hops[0].Via; via != last {
				made, last = made+1, via
			}
			hasAskedForMore = made == 50
			return []agent.Move{{Destination: 2, Hops: []agent.Hop{{Via: 4 - last, Weight: 1}}}}
		case v.Router == 2 && made >= 49 && v.Links[3].Load > 0:
			return []agent.Move{{Destination: 0, Hops: []agent.Hop{{Via: 3, Weight: 1}}}}
		}
		return nil
	}
	if r, _, _ := simulate(t, config); r.Outcome != Converged || r.Moves != 51 || !hasAskedForMore {
		t.Errorf("%s after %d moves; A asked for more: %v", r.Outcome, r.Moves, hasAskedForMore)
	}
}

func TestAUsersSearchIsAskedAfterAFailureThatLeavesThePeakAlone(t *testing.T) {
	for _, token := range []string{"destination", "global", "ring", "slots", "path"} {
		config := line(t)
		config.Network = must(topologies.LoadNetwork(writeFile(t, []byte("source,target,capacity,weight\nA,B,100,1\nB,C,40,1\nA,D,100,2\nD,C,100,2\nB,D,100,9\n")), 0))
		config.Token, config.Delay, config.FaultScript = token, "", "{faults: [{at: converged, do: link-down, link: [B, D]}]}"
		config.Proposer = func(v agent.View) []agent.Move {
			if v.Router != 0 || len(v.Links) == 10 {
				return nil
			}
			return []agent.Move{{Destination: 2, Hops: []agent.Hop{{Via: 3, Weight: 1}}}}
		}
		if r, _, _ := simulate(t, config); r.Outcome != Converged || r.Moves != 1 || math.Abs(r.Utilization.Final-0.3) > 1e-9 {
			t.Errorf("%s: %s after %d moves, at %v", token, r.Outcome, r.Moves, r.Utilization.Final)
		}
	}
}

func TestUnderThePathTokenASmallMoveDoesNotStandOnAStaleLoad(t *testing.T) {
	config := Config{
		Network: must(topologies.LoadNetwork(writeFile(t, []byte("source,target,capacity,weight\nA,B,100,1\nB,C,40,1\nA,D,100,2\nD,C,100,2\nE,B,100,1\nE,D,100,2\n")), 0)),
		Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 2, Rate: 15}, {Source: 4, Target: 2, Rate: 15}}},
		Token:   "path", Paths: 2, HoldDown: 50 * time.Millisecond,
	}
	// A and E each offer to take a fifth of their flow off the link from B to C. One of them is enough.
	config.Proposer = func(v agent.View) []agent.Move {
		if v.Router%4 != 0 || v.Peak < 0.7 {
			return nil
		}
		return []agent.Move{{Destination: 2, Hops: []agent.Hop{{Via: 1, Weight: 4}, {Via: 3, Weight: 1}}}}
	}
	for config.Seed = range uint64(10) {
		if r, _, _ := simulate(t, config); r.Outcome != Converged || r.Moves != 1 || math.Abs(r.Utilization.Final-27./40) > 1e-9 {
			t.Errorf("seed %d: %s after %d moves, at %v", config.Seed, r.Outcome, r.Moves, r.Utilization.Final)
		}
	}
}

func TestUnderThePathTokenASearchSeesWhatLSPsReserve(t *testing.T) {
	config := line(t)
	config.Token, config.LSPs = "path", &topologies.LSPs{Requests: []topologies.Request{{Time: 2, Source: 1, Target: 2, Bandwidth: 5}}}
	config.Proposer = func(v agent.View) []agent.Move {
		if v.Router != 0 || v.Links[3].Load < 33 {
			return nil
		}
		return []agent.Move{{Destination: 2, Hops: []agent.Hop{{Via: 3, Weight: 1}}}}
	}
	if r, _, _ := simulate(t, config); r.Outcome != Converged || r.Moves != 1 || math.Abs(r.Utilization.Final-0.3) > 1e-9 {
		t.Errorf("%s after %d moves, at %v", r.Outcome, r.Moves, r.Utilization.Final)
	}
}
