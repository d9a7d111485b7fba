package topologies_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

func TestTheDemandsBesideAGraphAreFound(t *testing.T) {
	for _, c := range []struct{ name, graph, beside, taken, note string }{
		{"same name", "a.b.graph", "a.demands a.b.demands", "a.b.demands", ""},
		{"same name wins", "a.graph", "a.0000.demands a.0001.demands a.demands", "a.demands", ""},
		{"one numbered", "a.graph", "a.0000.demands", "a.0000.demands", `took the traffic from "a.0000.demands"`},
		{
			"as published", "a.graph", "a.0000.demands a.0001.demands a.0002.demands a.0003.demands a.0004.demands", "a.0000.demands",
			`took the traffic from "a.0000.demands"; --traffic chooses another (beside it: "a.0001.demands", "a.0002.demands", "a.0003.demands" and 1 more)`,
		},
		{
			"gzipped", "a[1].graph.gz", "a[1].0000.demands.gz a[1].0001.demands.gz", "a[1].0000.demands.gz",
			`took the traffic from "a[1].0000.demands.gz"; --traffic chooses another (beside it: "a[1].0001.demands.gz")`,
		},
		{
			"others are not its own", "a.graph", "a.0000.demands a.0000.demands.gz ab.0001.demands a.b.0001.demands a.0001.demands.bak .0001.demands",
			"a.0000.demands", `took the traffic from "a.0000.demands"`,
		},
		{"no first matrix", "a.graph", "a.0001.demands b.0000.demands", "", ""},
		{"not a .graph", "a.txt", "a.demands a.0000.demands", "", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			save := func(name, content string) {
				if strings.HasSuffix(name, ".gz") {
					content = formattest.Gzipped(content)
				}
				check.WriteFile(t, filepath.Join(dir, name), content)
			}
			save(c.graph, formattest.Triangle)
			// Each file has a rate of its own, which tells the one that was read.
			rates := map[string]float64{}
			for i, name := range strings.Fields(c.beside) {
				rates[name] = float64(i + 1)
				save(name, formattest.FormatDemands([]network.Demand{{Source: 0, Target: 1, Rate: rates[name]}}))
			}
			t.Chdir(dir)
			for _, path := range []string{c.graph, filepath.Join(dir, c.graph)} {
				traffic := check.Must(fixture.Load(t, path).OwnTraffic())
				if check.Equal(t, traffic != nil, c.taken != ""); traffic != nil {
					check.Equal(t, traffic.Total(), rates[c.taken])
					check.Equal(t, strings.Join(traffic.Notes, "\n"), c.note)
				}
			}
		})
	}
}

func TestADamagedFirstMatrixIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	check.WriteFile(t, "a.graph", formattest.Triangle)
	check.WriteFile(t, "a.0000.demands", "DEMANDS 1\nlabel src dest bw\nd 0 9 1\n")
	_, err := fixture.Load(t, "a.graph").OwnTraffic()
	check.Error(t, err, "a.0000.demands:3: unknown router 9")
}
