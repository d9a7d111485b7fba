package attribute_test

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/format/dot"
	"github.com/spillway-te/spillway/topologies/internal/format/graphml"
	"github.com/spillway-te/spillway/topologies/internal/format/nodelink"
	"github.com/spillway-te/spillway/topologies/internal/model"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

func TestAttributeReferenceNetworks(t *testing.T) {
	for name, want := range map[string][3]int{
		"zoo/Abilene.gml": {11, 28, 1}, "zoo/Airtel.gml": {16, 52, 1}, "zoo/Arpanet19728.gml": {29, 64, 1},
		"zoo/Columbus.gml": {70, 170, 1}, "zoo/DeutscheTelekom.gml": {39, 124, 4}, "zoo/Interoute.gml": {110, 292, 1},
		"zoo/Geant2012.gml": {40, 122, 1}, "zoo/Geant2012.graphml": {40, 122, 1}, "zoo/AttMpls.graphml": {25, 112, 1},
		"zoo/Ntt.graphml": {47, 126, 16}, "zoo/Kdl.graphml": {754, 1790, 1},
		"topohub/americas.json": {1138, 2948, 1}, "topohub/world.json": {3815, 10378, 1},
	} {
		t.Run(name, func(t *testing.T) {
			n := formattest.NetworkAt(fixture.Shared(t, "data/"+name))
			check.Equal(t, [3]int{len(n.Routers), len(n.Links), n.Components()}, want)
			check.Equal(t, n.Validate(), nil)
			check.Equal(t, n.Unit, cell.Megabits)
			roundTrip(t, n)
		})
	}
}

func TestAttributeZooSpeeds(t *testing.T) {
	check.Equal(t, formattest.NetworkAt(fixture.Shared(t, "data/zoo/Abilene.gml")).Links[0].Capacity, 9953.28)
	check.Equal(t, formattest.Sketch(formattest.NetworkAt(fixture.Shared(t, "data/zoo/Geant2012.gml"))), formattest.Sketch(formattest.NetworkAt(fixture.Shared(t, "data/zoo/Geant2012.graphml"))))
}

func TestAttributeValues(t *testing.T) {
	edge := func(attributes string) string { return "digraph {\na -> b [" + attributes + "] }" }
	formattest.Check(t, []formattest.Case{
		{Name: "synonyms", Content: edge(`BandWidth="2.5 Gbps" Metric=3 latency=2 COST=4`), Want: "a|b|0>1:2500/3/0.002/4 Mbit/s", Note: "milliseconds"},
		{Name: "delay unit", Content: edge(`capacity=5 delay="250 us"`), Want: "a|b|0>1:5/1/0.00025/0 "},
		{Name: "graph unit", Content: `digraph { a -> b [bw=10G]; unit=kbps }`, Want: "a|b|0>1:1e+07/1/0/0 kbit/s"},
		{Name: "mixed", Content: `digraph { a -> b [bw=1G]; b -> a [bw=5] }`, Want: "a|b|0>1:1000/1/0/0|1>0:5/1/0/0 Mbit/s", Note: "no unit and others do"},
		{Name: "raw first", Content: edge(`LinkSpeedRaw=2000000 LinkSpeed=9 LinkSpeedUnits=G`), Want: "a|b|0>1:2/1/0/0 Mbit/s"},
		{Name: "speed and units", Content: edge(`LinkSpeed=9 LinkSpeedUnits=G LinkLabel=T1`), Want: "a|b|0>1:9000/1/0/0 Mbit/s"},
		{Name: "label", Content: edge(`LinkLabel=T1`), Want: "a|b|0>1:1.544/1/0/0 Mbit/s", Note: "label text"},
		{Name: "edge named E1", Content: edge(`label=E1`), Want: "a|b|0>1:1000/1/0/0 Mbit/s", Note: "no capacities"},
		{Name: "negative", Content: edge(`capacity=-1`), Want: `f:2: capacity "-1" is negative`},
		{Name: "zero", Content: edge(`weight=0`), Want: `f:2: weight "0" is zero`},
		{Name: "infinite", Content: edge(`delay=Inf`), Want: `f:2: delay "Inf" is not finite`},
		{Name: "bytes", Content: edge(`bw="1 GB"`), Want: `f:2: bw "1 GB" is in "GB", which is not a unit of rate`},
		{Name: "other unit", Content: `digraph { unit=slots; a -> b [bw=1G] }`, Want: `f:1: bw "1G" cannot be converted`},
		{Name: "long", Content: edge("cost=" + strings.Repeat("0", 2000)), Want: "f:2: the cost is longer"},
		{Name: "position", Content: `graph { a [pos=1] }`, Want: `f:1: pos "1" is not a position`},
	})
}

func roundTrip(t *testing.T, n *network.Network) {
	t.Helper()
	for name, write := range map[string]func(io.Writer, *network.Network) ([]string, error){"GraphML": graphml.Write, "JSON": nodelink.Write, "DOT": dot.Write} {
		var out bytes.Buffer
		notes := check.Must(write(&out, n))
		back, err := formattest.Load(out.String())
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if !slices.Equal(back.Routers, n.Routers) || !slices.Equal(back.Links, n.Links) || back.Unit != n.Unit {
			t.Fatalf("%s: got\n%q\nwant\n%q", name, formattest.Sketch(back), formattest.Sketch(n))
		}
		switch {
		case n.Traffic == nil:
		case name != "JSON":
			check.Equal(t, len(notes), 1)
		case !slices.Equal(back.Traffic.Demands, n.Traffic.Demands) || !reflect.DeepEqual(back.Traffic.Steps, n.Traffic.Steps):
			t.Fatalf("got the traffic %v, want %v", back.Traffic, n.Traffic)
		}
	}
}

func TestAttributeRandomNetworksSurviveWriting(t *testing.T) {
	pieces := []string{"a", "N", "n", ".", " ", ",", `"`, "'", `\`, "<", ">", "&", "amp;", "é", "東", "\n", "\r", "\t", "]", "#", "1", "node", textfile.ByteOrderMark}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		number := func() float64 { return (0.1 + random.Float64()) * math.Pow10(random.IntN(40)-20) }
		n := &network.Network{Name: `a "\`, Unit: []string{"", cell.Megabits, "kbit/s", "slots"}[random.IntN(4)]}
		for range 2 + random.IntN(6) {
			var r network.Router
			for range 1 + random.IntN(4) {
				r.Name += pieces[random.IntN(len(pieces))]
			}
			if r.Placed = random.IntN(2) == 0; r.Placed {
				r.X, r.Y = -number(), number()*float64(random.IntN(2))
			}
			n.Routers = append(n.Routers, r)
		}
		for range random.IntN(12) {
			l := network.Link{From: random.IntN(len(n.Routers)), To: random.IntN(len(n.Routers)), Capacity: number(), Weight: number(), Delay: number() * float64(random.IntN(2)), Cost: number() * float64(random.IntN(2))}
			if seed%2 == 0 {
				n.AddDuplex(l)
			} else {
				n.Links = append(n.Links, l)
			}
		}
		n.Normalize()
		if seed%3 == 0 {
			n.Traffic = check.Must(model.Traffic("uniform", n, seed))
			for i := range n.Traffic.Demands {
				n.Traffic.Demands[i].Rate = number()
			}
		}
		if seed%6 == 0 {
			n.Traffic.Steps = []network.Step{{Time: 0, Demands: n.Traffic.Demands}, {Time: 300, Demands: []network.Demand{}}, {Time: 600, Demands: []network.Demand{{Source: 1, Target: 0, Rate: number()}}}}
		}
		roundTrip(t, n)
	}
}

func TestAttributeSymmetricLinksAreWrittenOnce(t *testing.T) {
	var out bytes.Buffer
	check.Must(dot.Write(&out, check.Must(formattest.Load(`digraph { edge [bw=5 delay=1.5]; a -> b -> a }`))))
	check.Equal(t, out.String(), "graph \"f\" {\n  \"a\";\n  \"b\";\n  \"a\" -- \"b\" [capacity=5, weight=1, delay_ms=1.5];\n}\n")
}
