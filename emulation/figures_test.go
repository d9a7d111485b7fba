package emulation

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// triangle joins A, B and C, with the given rate from A to B. Its links run AB, BA, AC, CA, CB, BC.
func triangle(rate float64) Config {
	return Config{
		Network: fixture.Sketch("A-B A-C C-B"), Traffic: &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 1, Rate: rate}}},
		Algorithm: "none", Transport: transportSim,
	}
}

func requests(list ...topologies.Request) *topologies.LSPs { return &topologies.LSPs{Requests: list} }

func wantFigure(t *testing.T, name string, got, want float64) {
	t.Helper()
	if math.Abs(got-want) > 1e-9 {
		t.Errorf("%s is %v, want %v", name, got, want)
	}
}

func TestTheHighestPeakOfARunWithLSPsCoversAllTraffic(t *testing.T) {
	config := triangle(80)
	config.LSPs = requests(topologies.Request{Source: 1, Target: 0, Bandwidth: 10})
	wantFigure(t, "the peak off the LSP's path", mustRun(t, config).LSPs.Peak, 0.8)
	config.FaultScript = script("{at: 2s, do: surge, factor: 3, for: 1s}")
	wantFigure(t, "the peak of a surge", mustRun(t, config).LSPs.Peak, 2.4)
}

func TestStretchCoversLSPs(t *testing.T) {
	config := triangle(1)
	config.Traffic = nil
	config.LSPs = requests(topologies.Request{Source: 0, Target: 1, Bandwidth: 80}, topologies.Request{Time: 1, Source: 0, Target: 1, Bandwidth: 80})
	r := mustRun(t, config)
	wantFigure(t, "mean stretch", r.Stretch.Mean, 1.5)
	wantFigure(t, "worst stretch", r.Stretch.Max, 2)
}

func TestTheBestPeakIsForTheLastTopologyAndTraffic(t *testing.T) {
	// RSNE moves the traffic onto the wide detour and back, and then the detour fails with no entry on it.
	config := triangle(80)
	config.Network.Links[2].Capacity, config.Network.Links[2].Weight, config.Network.Links[3].Weight, config.Network.Links[4].Capacity = 1000, 9, 9, 1000
	config.Algorithm, config.MaxMoves = "rsne", new(2)
	wantFigure(t, "the best peak", mustRun(t, config).Utilization.Best, 0.08)
	config.LSPs = requests(topologies.Request{Source: 1, Target: 0, Bandwidth: 1})
	wantFigure(t, "the best peak beside an LSP", mustRun(t, config).Utilization.Best, 0.08)
	config.LSPs.Requests[0].Time, config.LSPs.Requests[0].Bandwidth = 1, 90
	wantFigure(t, "the best peak since an LSP came", mustRun(t, config).Utilization.Best, 0.9)
	config.LSPs, config.FaultScript = nil, script("{at: converged, do: link-down, link: [A, C]}")
	wantFigure(t, "the best peak since the failure", mustRun(t, config).Utilization.Best, 0.8)
}

func TestAStepOnShortestPathsEqualsItsYardstick(t *testing.T) {
	// The two paths tie on paper, and rounding alone picks one.
	for _, weights := range [][2]float64{{math.Sqrt2, math.Sqrt(8)}, {math.Sqrt(3), math.Sqrt(12)}, {math.Pi, 2 * math.Pi}, {math.E, 2 * math.E}} {
		config := triangle(8)
		links := config.Network.Links
		links[0].Weight, links[2].Weight, links[4].Weight, links[2].Capacity = weights[1], weights[0], weights[0], 10
		links[1].Weight, links[3].Weight, links[5].Weight = math.Sqrt(5), math.Sqrt(7), math.Sqrt(11)
		config.Traffic.Steps = []topologies.Step{{Demands: config.Traffic.Demands}, {Time: 1, Demands: config.Traffic.Demands}}
		config.LSPs = requests(topologies.Request{Source: 0, Target: 1, Bandwidth: 5})
		r := mustRun(t, config)
		wantFigure(t, "the last step's shortest-path peak", r.Steps[1].ShortestPath, r.Steps[1].Utilization)
		wantFigure(t, "overrides", float64(r.Overrides), 0)
	}
}

func TestARecoveryEndsWithItsStep(t *testing.T) {
	network := fixture.Load(t, "nsfnet")
	rebalanced := func(spec string) float64 {
		config := Config{Network: network, Traffic: fixture.Traffic(t, spec, network, 1), FaultScript: script("{at: 0s, do: link-down, link: [0, 1]}")}
		r, _, _ := simulate(t, config)
		return r.Recoveries[0].Rebalanced
	}
	if short, long := rebalanced("dynamic:2"), rebalanced("dynamic:10"); short == 0 || short != long {
		t.Errorf("the same failure was rebalanced in %v s and in %v s", short, long)
	}
}

func TestTrafficLostAtTheEndIsReported(t *testing.T) {
	config := triangle(80)
	config.FaultScript = script("{at: 0s, do: loss}")
	r, err := Run(t.Context(), config)
	if err != nil || r.Undelivered != (Shortfall{Demands: 1, Traffic: 80}) || !strings.Contains(strings.Join(r.Notes, ""), "black hole") {
		t.Errorf("%+v, with notes %q (%v)", r.Undelivered, r.Notes, err)
	}
}

func TestVerifyComparesEveryAuditedFigure(t *testing.T) {
	config := Config{Chaos: "topology", Seed: 2, Transport: transportSim, Out: t.TempDir()}
	mustRun(t, config)
	path := filepath.Join(config.Out, "result.json")
	stored := must(os.ReadFile(path))
	for _, field := range []string{"overrides", "most_open", "reconverged", "rounds", "transient"} {
		if err := os.WriteFile(path, bytes.Replace(stored, []byte(field+`": `), []byte(field+`": 7`), 1), 0o600); err != nil {
			t.Fatal(err)
		}
		if v := must(Verify(config.Out)); len(v.Discrepancies) != 1 || !strings.Contains(v.Discrepancies[0], field) {
			t.Errorf("with %s changed: %q", field, v.Discrepancies)
		}
	}
}

func TestVerifyRefusesFiguresThatOverflow(t *testing.T) {
	config := Config{Transport: transportSim, Out: t.TempDir()}
	mustRun(t, config)
	path := filepath.Join(config.Out, "input.json")
	if err := os.WriteFile(path, bytes.Replace(must(os.ReadFile(path)), []byte(`"capacity":1000`), []byte(`"capacity":1e-320`), 1), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Verify(config.Out); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), "input.json: the figures overflow") {
		t.Errorf("got %v", err)
	}
}

func TestAGraphFileRunsOnTheDemandsBesideIt(t *testing.T) {
	config, stem := triangle(80), filepath.Join(t.TempDir(), "net")
	var graph, demands bytes.Buffer
	must(config.Network.Write(&graph, "repetita"))
	if err := errors.Join(config.Traffic.WriteRepetita(&demands, config.Network),
		os.WriteFile(stem+".graph", graph.Bytes(), 0o600), os.WriteFile(stem+".demands", demands.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	config.Network, config.Traffic = fixture.Load(t, stem+".graph"), nil
	wantFigure(t, "the initial peak", mustRun(t, config).Utilization.Initial, 0.8)
}
