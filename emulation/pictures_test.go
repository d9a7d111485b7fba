package emulation

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// drawFigures returns a run's result, and its SVGs by name.
func drawFigures(t *testing.T, config Config) (Result, map[string]string) {
	t.Helper()
	config.Transport, config.Out = transportSim, t.TempDir()
	r, svgs := mustRun(t, config), map[string]string{}
	pictures, err := ReportWithFigures(config.Out)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range pictures.Figures {
		if name, isSVG := strings.CutSuffix(filepath.Base(path), ".svg"); isSVG {
			content, _ := os.ReadFile(path)
			svgs[name] = string(content)
		}
	}
	return r, svgs
}

func wantText(t *testing.T, svg, format string, args ...any) {
	t.Helper()
	if want := ">" + fmt.Sprintf(format, args...) + "<"; !strings.Contains(svg, want) {
		t.Errorf("the figure has no %s", want)
	}
}

func TestTheMapsAreOfTheNetworkAsTheFaultsLeftIt(t *testing.T) {
	// Once its own link to B has failed, C's shortest path crowds A's.
	_, svgs := drawFigures(t, Config{
		Network: fixture.Sketch("A-B C-B C-A C-D D-E E-B"), FaultScript: script("{at: converged, do: link-down, link: [C, B]}"),
		Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 1, Rate: 70}, {Source: 2, Target: 1, Rate: 50}}},
	})
	wantText(t, svgs["map-before"], "Shortest paths: peak utilization 1.200")
	wantText(t, svgs["map-after"], "After rerouting: peak utilization 0.7000")
	wantText(t, svgs["map-before"], "down")
	for _, text := range []string{"Virtual time (s)", "Lower bound", "Fault"} {
		wantText(t, svgs["peak"], "%s", text)
	}
}

func TestTheMapsOfASeriesAreOfItsHardestStep(t *testing.T) {
	traffic := &topologies.Traffic{}
	for i, rate := range []float64{40, 70, 20} {
		traffic.Steps = append(traffic.Steps, topologies.Step{
			Time: 7200 * float64(i), Demands: []topologies.Demand{{Source: 0, Target: 1, Rate: rate}, {Source: 2, Target: 1, Rate: 50}},
		})
	}
	traffic.Demands = traffic.Steps[0].Demands
	config := Config{Network: fixture.Sketch("A-B C-A C-D D-E E-B"), Traffic: traffic}
	_, svgs := drawFigures(t, config)
	wantText(t, svgs["map-before"], "Shortest paths, at 2 h: peak utilization 1.200")
	wantText(t, svgs["map-after"], "After rerouting, at 2 h: peak utilization 0.7000")
	wantText(t, svgs["peak"], "Time in the series (h)")

	config.StepEvery = 100 * time.Millisecond
	_, svgs = drawFigures(t, config)
	wantText(t, svgs["peak"], "Virtual time (s)")
}

func TestTheMapOfLSPsIsOfTheFullestMoment(t *testing.T) {
	r, svgs := drawFigures(t, Config{Network: fixture.Sketch("A-B B-C"), LSPs: &topologies.LSPs{Requests: []topologies.Request{
		{Source: 0, Target: 2, Bandwidth: 60, Duration: 1}, {Time: 0.1, Source: 0, Target: 2, Bandwidth: 50, Duration: 1}, {Time: 0.2, Source: 1, Target: 2, Bandwidth: 15, Duration: 1},
	}}})
	if r.Utilization.Final != 0 || len(svgs) != 2 || !strings.Contains(svgs["map-reserved"], "peak utilization 0.7500<") {
		t.Errorf("%d figures of a run that ends at %v:\n%s", len(svgs), r.Utilization.Final, svgs["map-reserved"])
	}
	wantText(t, svgs["peak"], "Blocked request")
}

func TestFiguresRepeatAndGoWithTheirRun(t *testing.T) {
	config := Config{Network: fixture.Sketch("A-B B-C C-A"), Transport: transportSim, Out: t.TempDir(), Force: true}
	mustRun(t, config)
	var files [2][][]byte
	for i := range files {
		pictures, err := ReportWithFigures(config.Out)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pictures.Figures {
			content, _ := os.ReadFile(path)
			files[i] = append(files[i], content)
		}
	}
	if len(files[0]) != 6 || !slices.EqualFunc(files[0], files[1], bytes.Equal) {
		t.Errorf("%d figures, or they differ the second time", len(files[0]))
	}
	own := filepath.Join(config.Out, "figures", "mine.pdf")
	if err := os.WriteFile(own, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	mustRun(t, config)
	if left, _ := filepath.Glob(filepath.Join(config.Out, "figures", "*")); !slices.Equal(left, []string{own}) {
		t.Errorf("the next run leaves %q", left)
	}
}
