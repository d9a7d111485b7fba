package explore

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/protocol"
)

const (
	square  = "A-B A-C B-D C-D"
	diamond = square + " B-C"
	mesh    = diamond + " A-D"
)

type links = [][2]protocol.RouterID

// extent says how far a search goes. A restart brings too many messages to let all of them wait at once.
type extent struct {
	// slowLanes lists the sets of lanes to try as the slow ones.
	slowLanes func(s *failureSearch) []laneSet
	depth     int
}

var everyOrder = extent{slowLanes: func(*failureSearch) []laneSet { return []laneSet{^laneSet(0)} }}

// anyLanes lets each choice of so many lanes be slow.
func anyLanes(count int) extent {
	return extent{slowLanes: func(s *failureSearch) []laneSet {
		bySize := make([][]laneSet, count+1)
		bySize[0] = []laneSet{0}
		add := func(l lane) {
			for size := count; size > 0; size-- {
				for _, smaller := range bySize[size-1] {
					bySize[size] = append(bySize[size], smaller|1<<l)
				}
			}
		}
		for from := range protocol.RouterID(routers) {
			for to := range protocol.RouterID(routers) {
				if s.links[from]>>to&1 == 0 {
					continue
				}
				// D is told nothing of the routes toward itself.
				if add(linkStateLane(from, to)); to != d {
					add(announcementLane(from, to))
				}
			}
		}
		return bySize[count]
	}}
}

// unheardRestart lets a router's hellos and updates be slow, and the announcements among the others, for so many steps.
func unheardRestart(router protocol.RouterID, depth int) extent {
	var slow laneSet
	for to := range protocol.RouterID(routers) {
		slow |= 1 << linkStateLane(router, to)
		for from := range protocol.RouterID(routers) {
			if from != router && to != router {
				slow |= 1 << announcementLane(from, to)
			}
		}
	}
	return extent{func(*failureSearch) []laneSet { return []laneSet{slow} }, depth}
}

func (e extent) search(t *testing.T, story scenario, paths int, convergence machine.Convergence) (*failureSearch, error) {
	t.Helper()
	s, first, err := newFailureSearch(story, paths, convergence)
	if err != nil {
		t.Fatal(err)
	}
	for _, slow := range e.slowLanes(s) {
		if err := s.explore(first, slow, e.depth); err != nil {
			return s, fmt.Errorf("%+v: %w", story, err)
		}
	}
	return s, nil
}

// check demands that ordered convergence never loops and always ends, where plain convergence loops.
func (e extent) check(t *testing.T, stories ...scenario) {
	for _, paths := range []int{1, 2} {
		t.Run(fmt.Sprint("paths=", paths), func(t *testing.T) {
			var states, snapshots, grants, splits, plainLoops int
			for _, story := range stories {
				s, err := e.search(t, story, paths, machine.Ordered)
				if err != nil {
					t.Fatal(err)
				}
				states, snapshots, grants, splits = states+s.states, snapshots+len(s.snapshots), grants+s.grantsAmidFaults, splits+s.splits
				if _, err := e.search(t, story, paths, machine.Plain); err != nil && strings.Contains(err.Error(), "loops after") {
					plainLoops++
				}
			}
			t.Logf("%d states of the network, %d of single routers; %d of %d scenarios loop under plain", states, snapshots, plainLoops, len(stories))
			if plainLoops == 0 || grants == 0 || (splits > 0) != (paths > 1) {
				t.Errorf("the search met %d loops under plain, %d grants applied after a fault and %d split entries", plainLoops, grants, splits)
			}
		})
	}
}

// withEachRestart fails the link that A's traffic takes to D, and the one that would lead round it.
func withEachRestart(network string) (stories []scenario) {
	for router := range protocol.RouterID(routers) {
		stories = append(stories, scenario{links: network, failures: links{{b, d}, {a, c}}, restarts: []protocol.RouterID{router}})
	}
	return stories
}

// roundabout has B reach D by C and A. If A restarts and finds only B, it wants to go the other way round.
var roundabout = scenario{links: mesh, long: links{{a, b}, {b, d}, {c, d}}, failures: links{{c, d}, {b, d}}, restarts: []protocol.RouterID{a}}

func TestNoOneOrTwoFailuresCloseALoop(t *testing.T) {
	var stories []scenario
	all := links{{a, b}, {a, c}, {b, d}, {c, d}}
	for i, first := range all {
		stories = append(stories, scenario{links: square, failures: links{first}})
		for _, second := range all[:i] {
			stories = append(stories, scenario{links: square, failures: links{first, second}})
		}
	}
	everyOrder.check(t, stories...)
}

func TestNorDoTwoFailuresAndARestart(t *testing.T) {
	anyLanes(1).check(t, withEachRestart(square)...)
}

func TestNorDoesARestartThatFewHaveHeardOf(t *testing.T) {
	unheardRestart(a, 6).check(t, roundabout)
}

func TestNorDoesADeeperSearchOfFailures(t *testing.T) {
	if os.Getenv("SPILLWAY_LONG") == "" {
		t.Skip("set SPILLWAY_LONG=1 to search millions of states")
	}
	t.Run("two failures", func(t *testing.T) { everyOrder.check(t, scenario{links: diamond, failures: links{{b, d}, {b, c}}}) })
	t.Run("a restart and no partition", func(t *testing.T) { anyLanes(1).check(t, withEachRestart(diamond)...) })
	t.Run("a restart and two slow lanes", func(t *testing.T) { anyLanes(2).check(t, withEachRestart(square)...) })
	t.Run("a restart that few have heard of", func(t *testing.T) { unheardRestart(a, 8).check(t, roundabout) })
	t.Run("two restarts", func(t *testing.T) {
		anyLanes(1).check(t, scenario{links: square, failures: links{{b, d}}, restarts: []protocol.RouterID{c, d}})
	})
}
