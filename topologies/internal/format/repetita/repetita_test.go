package repetita_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/format"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/model"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

const triangleDemands = `DEMANDS 3
label src dest bw
d0 2 0 7.5
d1 0 1 30
d2 1 2 0
`

func TestReadRepetita(t *testing.T) {
	n := check.Must(formattest.NetworkFrom(formattest.Triangle))
	check.Equal(t, n, &network.Network{
		Name: "net", Unit: "kbit/s",
		Routers: []network.Router{{Name: "Zürich", X: 8.5, Y: 47.4, Placed: true}, {Name: "Bern", X: 7.4, Y: 46.9, Placed: true}, {Name: "Chur", X: 0, Y: 0}},
		Links:   []network.Link{{From: 0, To: 1, Capacity: 1000, Weight: 10, Delay: 0.0005}, {From: 1, To: 0, Capacity: 1000, Weight: 10, Delay: 0.0005}, {From: 1, To: 2, Capacity: 400, Weight: 2.5}, {From: 2, To: 1, Capacity: 400, Weight: 2.5}},
	})
	check.Equal(t, check.Must(formattest.TrafficFrom(triangleDemands, n)), &network.Traffic{Name: "net", Demands: []network.Demand{{Source: 0, Target: 1, Rate: 30}, {Source: 2, Target: 0, Rate: 7.5}}})
}

func TestColumnsGoByName(t *testing.T) {
	traffic := check.Must(formattest.TrafficFrom("DEMANDS 1\nBW dest class src label\n5 0 gold 2 d\n", unitless()))
	check.Equal(t, traffic.Demands, []network.Demand{{Source: 2, Target: 0, Rate: 5}})
}

func TestNetworkLibertiesAreNoted(t *testing.T) {
	n := check.Must(formattest.NetworkFrom(`NODES 4
label x y
A 0 0
A 0 0
A#2 0 0
EDGES 0 0
EDGES 4
label src dest weight bw delay
e 0 1 9 100 1
e 2 2 0 0 0
e 0 1 3 50 2
e 2 3 1 1 0
`))
	check.Equal(t, n.Routers, []network.Router{{Name: "A"}, {Name: "A#3"}, {Name: "A#2"}, {Name: "EDGES"}})
	check.Equal(t, n.Links, []network.Link{{From: 0, To: 1, Capacity: 150, Weight: 3, Delay: 2e-6}, {From: 2, To: 3, Capacity: 1, Weight: 1}})
	check.Equal(t, n.Notes, []string{
		`renamed 1 router with a repeated label: "A#3"`,
		"ignored 1 self-loop",
		"bundled 2 parallel directed links into 1 (summed capacity, least weight)",
		`found 2 links in one direction only, the first from "A" to "A#3"`,
		"warning: because links run one way, about 50% of the pairs of routers have no path, and their traffic is in no figure; if the links are duplex, give --duplex",
		"the network is in 2 disconnected parts; traffic between them has no path",
	})
}

func TestTrafficLibertiesAreNoted(t *testing.T) {
	for _, c := range []struct {
		rows    []string
		demands []network.Demand
		note    string
	}{
		{[]string{"0 1 5", "2 2 9"}, []network.Demand{{Source: 0, Target: 1, Rate: 5}}, "ignored 1 self-demand"},
		{[]string{"0 1 5", "1 0 1", "0 1 2"}, []network.Demand{{Source: 0, Target: 1, Rate: 7}, {Source: 1, Target: 0, Rate: 1}}, "added 1 repeated demand to an earlier one between the same routers"},
		{nil, []network.Demand{}, "there is no traffic between any two routers"},
		{[]string{"0 1 5", "0 2 0", "1 0 0", "1 2 0", "2 0 0", "2 1 0"}, []network.Demand{{Source: 0, Target: 1, Rate: 5}},
			"the demands cover only the first 3 of 14 routers; check that they belong to this network"},
	} {
		content := fmt.Sprintf("DEMANDS %d\nlabel src dest bw\n", len(c.rows))
		for _, row := range c.rows {
			content += "d " + row + "\n"
		}
		check.Equal(t, check.Must(formattest.TrafficFrom(content, unitless())), &network.Traffic{Name: "net", Demands: c.demands, Notes: []string{c.note}})
	}
}

func TestBadGraphIsRefusedAtItsLine(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{formattest.Triangle, triangleDemands, ":1: this is a traffic file, not a network"},
		{formattest.Triangle, "hello\n", ":1: this is not a network in a known format"},
		{formattest.Triangle, "NODES 0\nEDGES 0\n", ":1: the network has no routers"},
		{"NODES 3", "NODES", ":1: expected NODES and a count"},
		{"NODES 3", "NODES three", `:1: "three" is not a count of NODES`},
		{"NODES 3", "NODES -3", `:1: "-3" is not a count of NODES`},
		{"NODES 3", "NODES 99999999999999999999999", ":1: the NODES count"},
		{"NODES 3", "NODES 2000000000", ":1: NODES promises 2000000000 rows, but the section has 3"},
		{"NODES 3", "NODES 2", ":5: more rows than the 2 that NODES promises on line 1"},
		{"EDGES 4", "EDGES 3", ":12: more rows than the 3 that EDGES promises on line 7"},
		{"EDGES 4", "EDGES 5", ":12: the file ends after 4 of the 5 rows"},
		{"label x y\n", "", `:2: expected column names that include "label"`},
		{"label x y", "label x y x", `:2: two columns are named "x"`},
		{"Bern 7.4", "St Gallen 7.4", ":4: expected 3 columns, found 4"},
		{"Bern 7.4", "Bern NaN", `:4: x "NaN" is not finite`},
		{"e0 1 0 10 1000 500", "e0 1 0 10 1000", ":9: expected 6 columns, found 5"},
		{"2.5 400 0\n", "2.5", "the file may have been cut short"},
		{"e0 1 0", "e0 1 3", ":9: unknown router 3 (the network's routers are numbered 0 to 2)"},
		{"e0 1 0", "e0 -1 0", ":9: unknown router -1"},
		{"e0 1 0", "e0 Bern 0", `:9: unknown router "Bern"`},
		{"e0 1 0 10", "e0 1 0 0", `:9: weight "0" is zero`},
		{"4e2", "0", `:11: capacity "0" is zero`},
		{"4e2", "-4", `:11: capacity "-4" is negative`},
		{"4e2", "Inf", `:11: capacity "Inf" is not finite`},
		{"4e2", "1e999", `:11: capacity "1e999" is too large`},
		{"4e2", "1e308", `:11: capacity "1e308" is too large`},
		{"4e2", "1e-320", `:11: capacity "1e-320" is too small`},
		{"4e2", "1,000", `:11: capacity "1,000" has a comma`},
		{"4e2", "0x1p4", `:11: capacity "0x1p4" is not a number`},
		{"4e2 0", "4e2 -1", `:11: delay "-1" is negative`},
		{formattest.Triangle, formattest.Triangle + triangleDemands, `:13: expected the end of the file, found "DEMANDS 3"`},
	} {
		_, err := formattest.NetworkFrom(strings.Replace(formattest.Triangle, c.old, c.new, 1))
		check.Error(t, err, "net.graph:")
		check.Error(t, err, c.want)
	}
}

func TestBadDemandsAreRefusedAtTheirLine(t *testing.T) {
	n := check.Must(formattest.NetworkFrom(formattest.Triangle))
	for _, c := range []struct{ old, new, want string }{
		{"DEMANDS 3", "DEMANDS 2000000000", ":5: the file ends after 3 of the 2000000000 rows"},
		{"DEMANDS 3", "DEMANDS 0", ":3: more rows than the 0"},
		{"d0 2 0", "d0 4294967296 0", ":3: unknown router"},
		{"7.5", "", ":3: expected 4 columns, found 3"},
		{"7.5", "-7.5", `:3: demand "-7.5" is negative`},
		{"7.5", "nan", `:3: demand "nan" is not finite`},
		{"7.5", "7G", `:3: demand "7G" is not a number`},
	} {
		_, err := formattest.TrafficFrom(strings.Replace(triangleDemands, c.old, c.new, 1), n)
		check.Error(t, err, "net.demands"+c.want)
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for length := range len(formattest.Triangle) - 1 {
		if _, err := formattest.NetworkFrom(formattest.Triangle[:length]); err == nil {
			t.Errorf("accepted %q", formattest.Triangle[:length])
		}
	}
}

func FuzzRepetita(f *testing.F) {
	for _, seed := range []string{formattest.Triangle, triangleDemands, "NODES 1\nlabel x y\n\xe9 0 0\nEDGES 0", "\xff\xfeN\x00O\x00"} {
		f.Add(seed)
	}
	backbone := unitless()
	f.Fuzz(func(t *testing.T, content string) {
		if n, err := formattest.NetworkFrom(content); err != nil {
			check.Error(t, err, "net.graph:")
		} else if err := n.Validate(); err != nil || !slices.IsSortedFunc(n.Links, network.CompareLinks) {
			t.Errorf("accepted %+v: %v", n, err)
		}
		if traffic, err := formattest.TrafficFrom(content, backbone); err != nil {
			check.Error(t, err, "net.demands:")
		} else if err := traffic.Validate(backbone); err != nil || !slices.IsSortedFunc(traffic.Demands, network.CompareDemands) {
			t.Errorf("accepted %+v: %v", traffic, err)
		}
	})
}

func BenchmarkLoadTraffic(b *testing.B) {
	for _, routers := range []int{317, 1001} {
		n := &network.Network{Routers: make([]network.Router, routers)}
		demands := check.Must(model.Traffic("uniform", n, 1)).Demands
		b.Run(fmt.Sprint(len(demands), " demands"), func(b *testing.B) {
			path, content := filepath.Join(b.TempDir(), "net.demands"), formattest.FormatDemands(demands)
			check.WriteFile(b, path, content)
			b.SetBytes(int64(len(content)))
			b.ReportAllocs()
			for b.Loop() {
				check.Must(format.ReadTraffic(check.Must(input.Read(path, input.Options{})), n))
			}
		})
	}
}

func unitless() *network.Network {
	n := builtin.Network("nsfnet")
	n.Unit = ""
	return n
}
