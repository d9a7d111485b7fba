package audit

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// square is A-B-D-C-A. A sends 30 to D through B, and C sends 50 to D directly.
func square() Input {
	return Input{
		Network: fixture.Sketch("A-B A-C B-D C-D"), Descent: true,
		Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 3, Rate: 30}, {Source: 2, Target: 3, Rate: 50}}},
		Tables:  Tables{NextHop: [][]int32{{-1, 1, 2, 1}, {0, -1, 0, 3}, {0, 0, -1, 3}, {1, 1, 2, -1}}},
	}
}

// Lines of a log, less their braces and times. The nth line happens at n seconds.
const (
	grantAC   = `"type":"grant","id":1,"router":"A","destination":"D","via":"C","rate":30`
	moveAC    = `"type":"route","router":"A","destination":"D","from":"B","to":"C","cause":"reroute","grant":1`
	grantCA   = `"type":"grant","id":2,"router":"C","destination":"D","via":"A","rate":50`
	moveCA    = `"type":"route","router":"C","destination":"D","from":"D","to":"A","cause":"reroute","grant":2`
	grantCD   = `"type":"grant","id":3,"router":"C","destination":"D","via":"D","rate":50`
	moveCD    = `"type":"route","router":"C","destination":"D","from":"A","to":"D","cause":"reroute","grant":3`
	splitA    = `,"to_weights":{"B":9,"C":1}`
	cutBD     = `"type":"fault","do":"link-down","cut":[["B","D"],["D","B"]]`
	mendBD    = `"type":"heal","do":"link-down","restored":[["B","D"],["D","B"]]`
	dropBD    = `"type":"adjacency","router":"B","neighbour":"D","state":"down","generation":5`
	dropDB    = `"type":"adjacency","router":"D","neighbour":"B","state":"down","generation":7`
	turnB     = `"type":"route","router":"B","destination":"D","from":"D","to":"A","cause":"topology"`
	turnA     = `"type":"route","router":"A","destination":"D","from":"B","to":"C","cause":"topology"`
	turnDtoA  = `"type":"route","router":"D","destination":"A","from":"B","to":"C","cause":"topology"`
	turnDtoB  = `"type":"route","router":"D","destination":"B","from":"B","to":"C","cause":"topology"`
	reconcile = `"type":"reconciled","routers":["A","B","C","D"],"generations":[1,5,1,7],"traffic":1`
	end       = `"type":"end"`
)

func replay(t *testing.T, input Input, rest *Rest, lines ...string) Report {
	t.Helper()
	a, err := New(input)
	for i := 0; err == nil && i < len(lines); i++ {
		event := eventlog.Event{Time: float64(i + 1)}
		if err = json.Unmarshal([]byte("{"+lines[i]+"}"), &event); err == nil {
			err = a.Observe(&event)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return a.Finish(rest)
}

// atRest has the counters of the links A→B, B→A, A→C, C→A, B→D, D→B, C→D and D→C.
func atRest(loads ...float64) *Rest { return &Rest{Loads: loads, Views: make([]string, 4)} }

func TestEachPlantedFaultIsFound(t *testing.T) {
	loose, crooked := square(), square()
	loose.Descent, crooked.Tables.NextHop[2][1] = false, 3
	crooked.Network.Links[6].Weight = 2
	split4 := square()
	split4.Descent, split4.Paths = false, 4
	overloaded := square()
	overloaded.Network.Links[6].Capacity = 40
	fork := Input{Network: fixture.Sketch("A-B A>C"), Traffic: &topologies.Traffic{}, Tables: Tables{NextHop: [][]int32{{-1, 1, 2}, {0, -1, 0}, {-1, -1, -1}}}}
	split := atRest(30, 0, 0, 0, 30, 0, 50, 0)
	split.Views[3] = "other"
	for name, c := range map[string]struct {
		input   Input
		rest    *Rest
		lines   []string
		promise int
		want    string
	}{
		"loop":                       {loose, nil, []string{grantAC, grantCA, moveAC, moveCA}, 1, "traffic for D runs in a loop: A → C → A"},
		"loop past reconciliation":   {loose, nil, []string{cutBD, dropBD, dropDB, turnB, turnDtoA, turnDtoB, reconcile}, 1, "in a loop: A → B → A"},
		"hole past reconciliation":   {loose, nil, []string{cutBD, dropBD, dropDB, turnDtoA, turnDtoB, reconcile}, 1, "traffic for D is lost at B"},
		"loop after an unseen flap":  {loose, nil, []string{cutBD, mendBD, grantAC, grantCA, moveAC, moveCA}, 1, "in a loop"},
		"loop while a cut is unseen": {loose, nil, []string{cutBD, grantAC, grantCA, moveAC, moveCA}, 1, "in a loop"},
		"loop after a deposed coordinator's word": {loose, nil, []string{
			`"type":"takeover","epoch":2`, `"type":"adjacency","router":"B","neighbour":"A","state":"up","generation":9`,
			strings.Replace(reconcile, "[1,5,1,7]", `[1,9,1,7],"epoch":2`, 1), reconcile + `,"epoch":1`, grantAC, grantCA, moveAC, moveCA,
		}, 1, "in a loop"},
		"loop of entries that no failure touched": {loose, nil, []string{cutBD, dropBD, grantAC, grantCA, moveAC, moveCA}, 1, "in a loop"},
		"grant forgotten":                         {loose, nil, []string{grantAC, reconcile}, 2, "A was reconciled while its grant 1 was still in doubt"},
		"overloading detour":                      {overloaded, nil, []string{grantCA, moveCA, grantCD, moveCD + `,"purpose":"detour"`}, 3, "though no link was overloaded"},
		"endless moves":                           {square(), nil, []string{end + `,"stalled":true,"router":"A","destination":"D"`}, 6, "A kept moving its entry for D"},
		"loop through a light hop":                {split4, nil, []string{grantCA, moveCA, grantAC + splitA, moveAC + splitA}, 1, "in a loop: A → C → A"},
		"other weights than granted":              {split4, nil, []string{grantAC + splitA, moveAC + strings.Replace(splitA, "9", "8", 1)}, 2, "which was for"},
		"more hops than allowed":                  {loose, nil, []string{grantAC + splitA, moveAC + splitA}, 2, "more than it may"},
		"dead end": {fork, nil, []string{
			`"type":"grant","id":1,"router":"A","destination":"B","via":"C"`,
			`"type":"route","router":"A","destination":"B","from":"B","to":"C","cause":"reroute","grant":1`,
		}, 1, "traffic for B is lost at A"},
		"unlogged change":       {loose, nil, []string{grantAC, strings.Replace(moveAC, `"from":"B"`, `"from":"C"`, 1)}, 2, "no trace in the log"},
		"no grant":              {loose, nil, []string{moveAC}, 2, "with no grant"},
		"another entry's grant": {loose, nil, []string{grantAC, strings.Replace(moveCA, `"grant":2`, `"grant":1`, 1)}, 2, "which lets A"},
		"grant taken back":      {loose, nil, []string{grantAC, `"type":"retire","grant":1`, moveAC}, 2, "taken it back"},
		"stale rate":            {loose, nil, []string{strings.Replace(grantAC, "30", "20", 1), moveAC}, 2, "A moved 30 toward D under grant 1, which was for a rate of 20"},
		"grant issued twice":    {loose, nil, []string{grantAC, grantAC}, 2, "issued twice"},
		"grant used twice": {loose, nil, []string{
			grantAC, moveAC, `"type":"route","router":"A","destination":"D","from":"C","to":"B","cause":"reroute","grant":1`,
		}, 2, "a second time"},
		"withdrawal with no cause": {loose, nil, []string{turnA}, 2, "no change of topology"},
		"crooked first tables":     {crooked, nil, nil, 2, "C did not start on a shortest path toward B"},
		"peak lifted":              {square(), nil, []string{grantAC, moveAC}, 3, "lifted C → D to 0.8, above the starting peak of 0.5"},
		"wrong counter":            {square(), atRest(30, 0, 0, 0, 30.001, 0, 50, 0), []string{end}, 4, "B → D counts a load of 30.001"},
		"databases differ":         {square(), split, []string{end}, 6, "databases"},
		"stall":                    {square(), nil, []string{end + `,"stalled":true`}, 6, "stopped making progress"},
		"destination not reached":  {square(), atRest(30, 0, 0, 0, 30, 0, 50, 0), []string{cutBD, end}, 6, "does not reach"},
	} {
		if !slices.ContainsFunc(c.lines, func(line string) bool { return strings.HasPrefix(line, end) }) {
			c.lines = append(c.lines, end)
		}
		r := replay(t, c.input, c.rest, c.lines...)
		if len(r.Violations) == 0 || r.Violations[0].Promise != c.promise || !strings.Contains(r.Violations[0].What, c.want) {
			t.Errorf("%s: got %v, want promise %d and %q", name, r.Violations, c.promise, c.want)
		} else if r.Promises[c.promise-1].Verdict != Broken {
			t.Errorf("%s: the verdict is %v", name, r.Promises[c.promise-1])
		}
	}
}

func TestFiguresOfAnHonestRun(t *testing.T) {
	input := square()
	input.Descent = false
	r := replay(t, input, atRest(80, 0, 0, 50, 80, 0, 0, 0), grantCA, moveCA, end)
	// C's path grows from 1 link to 3, and A's stays at 2.
	if r.Initial != 0.5 || r.Best != 0.5 || r.Final != 0.8 || r.Moves != 1 || r.Stretch != (Stretch{(30*2 + 50*3) / (30*2 + 50.0), 3}) {
		t.Errorf("got %+v", r)
	}
	for _, number := range []int{1, 2, 4, 6} {
		if r.Promises[number-1].Verdict != Kept {
			t.Errorf("got %+v", r.Promises[number-1])
		}
	}
}

func TestOutagesInsideTheirWindowAreTransientAndTimed(t *testing.T) {
	r := replay(t, square(), atRest(0, 0, 30, 0, 0, 0, 80, 0), cutBD, dropBD, dropDB, turnB, turnDtoA, turnDtoB, turnA, reconcile, end)
	var got []Outage
	for _, outage := range r.Outages {
		if outage.Destination == "D" && outage.Transient {
			got = append(got, outage)
		}
	}
	if len(r.Violations) > 0 || len(got) != 2 || got[0].Kind != HoleKind || got[0].Seconds != 3 || got[1].Kind != LoopKind || got[1].Seconds != 3 {
		t.Errorf("violations %v, outages %+v", r.Violations, r.Outages)
	}
	if len(r.Recoveries) != 1 || *r.Recoveries[0].Reconverged != 7 || r.Best != 0.8 {
		t.Errorf("recoveries %+v, best %v", r.Recoveries, r.Best)
	}
}

func TestLoopsThatReroutesCloseOrThatNeverEndAreNotTransient(t *testing.T) {
	input := square()
	input.Descent = false
	const moveBack = `"type":"route","router":"C","destination":"D","from":"A","to":"D","cause":"topology"`
	for name, c := range map[string]struct {
		lines           []string
		byReroute, open bool
	}{
		// A has turned to C for the failure, and C, which has not heard of it, moves to A.
		"closed by a reroute": {[]string{grantCA, cutBD, dropBD, turnA, moveCA, moveBack, end}, true, false},
		"open at the end":     {[]string{cutBD, dropBD, turnB, end}, false, true},
	} {
		r := replay(t, input, nil, c.lines...)
		loop := r.Outages[slices.IndexFunc(r.Outages, func(o Outage) bool { return o.Kind == LoopKind })]
		if loop.Transient || loop.Violation || loop.ByReroute != c.byReroute || loop.Open != c.open {
			t.Errorf("%s: %+v", name, loop)
		}
	}
}

func TestAGrantLoggedAfterASuccessorRetiredItIsNotOpen(t *testing.T) {
	if r := replay(t, square(), nil, `"type":"retire","grant":1`, grantAC, grantCA, end); r.MostOpenGrants != 1 {
		t.Errorf("%d grants were open at once", r.MostOpenGrants)
	}
}

func TestSplitTrafficIsFollowedByItsShares(t *testing.T) {
	input := square()
	input.Descent, input.Paths = false, 2
	r := replay(t, input, nil, grantAC+splitA, moveAC+splitA, `"type":"fault","do":"link-down","cut":[["C","D"],["D","C"]]`, end)
	// A tenth of A's 30 takes the cut link, as does all of C's 50.
	if !slices.Equal(r.Loads, []float64{27, 0, 3, 0, 27, 0, 53, 0}) || r.Splits != 1 || math.Abs(r.Undelivered.Traffic-53) > 1e-9 {
		t.Errorf("loads %v, %d splits, undelivered %+v", r.Loads, r.Splits, r.Undelivered)
	}
}

func TestALogWithAGapPassesNothing(t *testing.T) {
	for name, lines := range map[string][]string{
		"lost batch":     {`"type":"gap","process":"p"`, end},
		"no end":         {},
		"missing change": {grantAC, strings.Replace(moveAC, `"from":"B"`, `"from":"C"`, 1), end},
	} {
		input := square()
		input.Descent = false
		for _, promise := range replay(t, input, atRest(make([]float64, 8)...), lines...).Promises {
			if promise.Verdict == Kept || promise.Verdict == NotChecked && promise.Why == "" {
				t.Errorf("%s: %+v", name, promise)
			}
		}
	}
}

func TestTrafficDroppedWithAnAdjacencyMakesNoBestPeak(t *testing.T) {
	input := square()
	input.Network.Links[4].Capacity = 10
	// B turns A's traffic away for a moment, and no table changes.
	const dropBA = `"type":"adjacency","router":"B","neighbour":"A","state":"down","generation":4`
	const raiseBA = `"type":"adjacency","router":"B","neighbour":"A","state":"up","generation":5`
	if r := replay(t, input, nil, dropBA, raiseBA, reconcile, end); r.Best != 3 {
		t.Errorf("the best peak is %v, and every routing that delivered had 3", r.Best)
	}
}
