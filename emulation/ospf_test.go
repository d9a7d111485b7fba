package emulation

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
)

// installed returns the rows "router,destination,next hops" of the tables that a database leads to.
func installed(t *testing.T, database string) (rows []string) {
	network := fixture.Load(t, database)
	_, stored, _ := simulate(t, Config{Network: network, Traffic: fixture.Traffic(t, "uniform", network, 1), Paths: 16, Algorithm: "none"})
	routes, hops := stored.Routes, map[string][]string{}
	for router, table := range routes.NextHop {
		for destination, hop := range table {
			if hop >= 0 {
				hops[routes.Routers[router]+","+routes.Routers[destination]] = []string{routes.Routers[hop]}
			}
		}
	}
	for _, split := range routes.Splits {
		hops[split.Router+","+split.Destination] = slices.Sorted(maps.Keys(split.Weights))
	}
	for entry, names := range hops {
		rows = append(rows, entry+","+strings.Join(names, " "))
	}
	return rows
}

func TestTheTablesAreThoseThatFRRInstalled(t *testing.T) {
	t.Run("a LAN, parallel links and two areas", func(t *testing.T) {
		got := installed(t, "../topologies/internal/format/ospfdb/testdata/router.txt")
		for _, row := range []string{"@1,@4,@3 @4", "@1,@5,@3 @4", "@2,@4,@3", "@2,@5,@3", "@4,@1,@1 @3", "@4,@2,@3", "@5,@1,@4"} {
			if row = strings.ReplaceAll(row, "@", "10.255.0."); !slices.Contains(got, row) {
				t.Errorf("no %s in %q", row, got)
			}
		}
	})
	for _, name := range []string{"ospf-database-router.txt", "ospf-database-router.json", "mpls-te-database.json"} {
		t.Run(name, func(t *testing.T) {
			want := strings.Split(strings.TrimSpace(string(must(os.ReadFile(fixture.Shared(t, "data/frr/next-hops.csv"))))), "\n")[1:]
			if got := installed(t, fixture.Shared(t, "data/frr/"+name)); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}
