package memory

import (
	"errors"
	"math"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
)

func TestARefusalHasBothNumbersAndTheWayOut(t *testing.T) {
	for _, c := range []struct {
		need, left Bytes
		want       string
	}{
		{45e9, 6.04e9, "needs about 45.0 GB, and only 6.0 GB is free"},
		{3.1201e9, 3.11e9, "needs about 3121 MB, and only 3110 MB is free"},
		{2e8, -5e6, "needs about 200 MB, and only 0 MB is free"},
	} {
		err := Need{What: "a run", WayOut: "do less", Bytes: c.need}.against([]limit{{left: c.left, where: "here"}})
		if want := "not enough memory: a run " + c.want + " here (do less; SPILLWAY_MEMORY=unlimited tries anyway)"; !errors.Is(err, ErrShort) || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestChildrenShareTheMachineButNotAnAddressSpace(t *testing.T) {
	need := Need{Bytes: 1e9, Children: 8e9, EachChild: 2e9}
	for l, fits := range map[limit]bool{
		{left: 9e9}: true, {left: 8.9e9}: false, {left: 2e9, ofAddresses: true}: true, {left: 1.9e9, ofAddresses: true}: false,
	} {
		if err := need.against([]limit{l}); (err == nil) != fits {
			t.Errorf("under %+v: %v", l, err)
		}
	}
}

func TestSizesAreReadInBothKindsOfUnit(t *testing.T) {
	for written, want := range map[string]Bytes{
		"500MB": 5e8, "1.5 gb": 1.5e9, "16GiB": 16 << 30, "2T": 2e12, "unlimited": Bytes(math.Inf(1)), "16": 0, "-1GB": 0, "lots": 0,
	} {
		if got, err := parseSize(written); got != want || (err != nil) != (want == 0) {
			t.Errorf("%s: got %v, %v, want %v", written, got, err, want)
		}
	}
}

func TestLiveDataCountsAndGarbageDoesNot(t *testing.T) {
	t.Setenv(Variable, "200MB")
	need, held := Need{Bytes: 150 * megabyte}, make([]byte, 100e6)
	if err := need.Check(); !errors.Is(err, ErrShort) {
		t.Errorf("beside live data: %v", err)
	}
	runtime.KeepAlive(held)
	if err := need.Check(); err != nil {
		t.Errorf("beside garbage: %v", err)
	}
}

func TestFewerRunsAreMadeAtOnce(t *testing.T) {
	t.Setenv(Variable, "10GB")
	for each, want := range map[Bytes]int{1e9: 8, 3e9: 3, 9e9: 1, 20e9: 1} {
		if runs, note := AtOnce(8, each); runs != want || (note == "") != (want == 8) {
			t.Errorf("runs of %v: got %d and %q, want %d", each, runs, note, want)
		}
	}
}

func TestTheCollectorIsPacedUnlessTheUserHasDoneSo(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	for _, c := range []struct {
		ours, theirs string
		want         float64
	}{{"10GB", "", 8.5e9}, {"10GB", "7GiB", 7 << 30}, {"unlimited", "", 7 << 30}} {
		debug.SetMemoryLimit(7 << 30)
		t.Setenv(Variable, c.ours)
		t.Setenv("GOMEMLIMIT", c.theirs)
		if err := PaceCollector(); err != nil || math.Abs(float64(debug.SetMemoryLimit(-1))-c.want) > 1e6 {
			t.Errorf("%+v: the limit is %d, with error %v", c, debug.SetMemoryLimit(-1), err)
		}
	}
}

func TestParsingGoesByWordsThatAreNotZero(t *testing.T) {
	if got := Syntax(1).Parsing("São_Paulo,0,0.00,-1.5e+3\n<b id=\"10\"/>" + strings.Repeat(" ", 99)); got != 5 {
		t.Errorf("counted %.0f words, want 5", got)
	}
}

// The peaks are those of docs/measurements.md. What ran in so much must not be refused it.
func TestEstimatesLieUnderTheMeasuredPeaksAndNearThem(t *testing.T) {
	run := func(routers, links int) Bytes {
		s := Size{Routers: routers, Links: links, Demands: routers * (routers - 1), Destinations: routers}
		return s.Observing() + s.Hosting(routers)
	}
	sparse := Size{Routers: 10_000, Links: 39_600, Demands: 200 * 199, Destinations: 200}
	grid := Size{Routers: 900, Links: 3480, Demands: 900 * 899, Destinations: 900}
	for name, c := range map[string]struct{ estimate, peak Bytes }{
		"rf1239":                          {run(315, 1944), 96e6},
		"gabriel500":                      {run(500, 1964), 215e6},
		"world":                           {run(3815, 10378), 4.8e9},
		"degree 30":                       {run(200, 6000), 92e6},
		"grid:100x100, sparse":            {sparse.Observing() + sparse.Hosting(sparse.Routers), 9.6e9},
		"grid:30x30, solved with 4 paths": {grid.Solving() + grid.SplitTables(), 236e6},
		"a matrix":                        {1.2e9 + 14000*14000*Bytes(Matrix), 12.4e9},
	} {
		if c.estimate > c.peak || c.estimate < 0.4*c.peak {
			t.Errorf("%s: the estimate is %v, and the peak %v", name, c.estimate, c.peak)
		}
	}
}
