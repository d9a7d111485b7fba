package study

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/page/report"
)

func TestWhichSettingsAreQuantities(t *testing.T) {
	for arg, want := range map[string]string{
		"load=0.8,100%,1.2":                   "load, linear: 0.8 1 1.2",
		"hold-down=30s,3,300ms":               "hold-down, log: 30 3 0.3",
		"delay=none,5ms,10ms":                 "delay, linear: 0 0.005 0.01",
		"paths=1,2,3,4":                       "paths, linear: 1 2 3 4",
		"paths=1,2,4,8":                       "paths, log: 1 2 4 8",
		"lsps=poisson:load={50,55},count=9":   "lsps: load, linear: 50 55",
		"traffic=dynamic:{10,20}":             "traffic: dynamic, linear: 10 20",
		"lsps=poisson:load={1,2},count={3,4}": "",
		"delay=links,5ms":                     "",
		"max-moves=default,50":                "",
		"max-moves=0,50":                      "",
		"load=0.5,50%":                        "",
		"traffic=1.csv,2.csv":                 "",
		"traffic=inf,nan":                     "",
	} {
		axes, err := ParseAxes([]string{arg})
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		if a := settingAxis(axes[0].Flag(), axes[0].values()); a != nil {
			got = a.Label + map[bool]string{false: ", linear:", true: ", log:"}[a.Log]
			for _, tick := range a.Ticks {
				got += fmt.Sprint(" ", tick.Value)
			}
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", arg, got, want)
		}
	}
}

func curvesOf(f report.Figure) string {
	var curves []string
	for _, s := range f.Series {
		text := s.Name + ":"
		for _, p := range s.Points {
			text += fmt.Sprintf(" (%.4g, %.4g)", p.X, p.Y)
		}
		curves = append(curves, text)
	}
	return strings.Join(curves, "; ")
}

// loaded has 100 moves for each unit of load, twice that under flood=hop, and one more for each letter of the network.
func loaded(c Combination, _ uint64) *emulation.Result {
	load, _ := strconv.ParseFloat(c.cell("load"), 64)
	r := &emulation.Result{Moves: int(100*load) + len(c.Network.Value), Utilization: emulation.Utilization{Initial: load, Final: load / 2}}
	if c.cell("flood") == "hop" {
		r.Moves, r.Utilization.LowerBound = 2*r.Moves, load/4
	}
	return r
}

func TestCurvesRunAlongTheSettingInRisingOrder(t *testing.T) {
	d := Design{Networks: axis("network", "a"), Axes: []Axis{axis("load", "2", "1"), axis("flood", "tree", "hop")}, Seeds: []uint64{1}}
	sum := made(t, d, loaded).summarize()
	for want, f := range map[string]report.Figure{
		"flood=tree: (1, 101) (2, 201); flood=hop: (1, 202) (2, 402)": sum.plotMeans("", "", "", "moves"),
		"flood=tree:; flood=hop: (1, 2) (2, 2)":                       sum.plotPaired(sum.factors[1], "moves"),
		// The two have no lower bound in common.
		"flood=tree: (1, 0.5) (2, 1); flood=hop: (1, 0.5) (2, 1); shortest paths: (1, 1) (2, 2)": sum.peaks(),
	} {
		if got := curvesOf(f); got != want || f.X.Ticks[0].Label != "1" {
			t.Errorf("got %s at %v, want %s", got, f.X.Ticks, want)
		}
	}
}

func TestTooManyCurvesAreSplitByNetwork(t *testing.T) {
	d := Design{
		Networks: axis("network", "a", "bb", "ccc", "dddd", "eeeee", "ffffff", "ggggggg"),
		Axes:     []Axis{axis("load", "1", "2"), axis("flood", "tree", "hop")}, Seeds: []uint64{1},
	}
	sum := made(t, d, loaded).summarize()
	f := sum.panels(sum.factors[1], "moves")[2]
	if got, want := f.Title+": "+curvesOf(f), "Moves by load, ccc: flood=tree: (1, 103) (2, 203); flood=hop: (1, 206) (2, 406)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
