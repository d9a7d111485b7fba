package topologies

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/files/textfile"
)

func attributeLoad(content string) (*Network, error) {
	file, err := decodeText("f", []byte(content))
	if err != nil {
		return nil, err
	}
	return parseNetwork(file)
}

// attributeSketch writes routers as name@x,y and links as from>to:capacity/weight/delay/cost.
func attributeSketch(n *Network) string {
	var parts []string
	for _, r := range n.Routers {
		if r.Placed {
			r.Name += fmt.Sprintf("@%v,%v", r.X, r.Y)
		}
		parts = append(parts, r.Name)
	}
	for _, l := range n.Links {
		parts = append(parts, fmt.Sprintf("%d>%d:%v/%v/%v/%v", l.From, l.To, l.Capacity, l.Weight, l.Delay, l.Cost))
	}
	return strings.Join(parts, "|") + " " + n.Unit
}

// attributeCase wants a sketch and part of a note or, if want starts with "f:", the start of an error.
type attributeCase struct{ name, content, want, note string }

func attributeCheck(t *testing.T, cases []attributeCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			n, err := attributeLoad(c.content)
			if err != nil {
				if !strings.HasPrefix(c.want, "f:") || !strings.HasPrefix(err.Error(), c.want) {
					t.Fatalf("got the error %v, want %s", err, c.want)
				}
				return
			}
			wantEqual(t, attributeSketch(n), c.want)
			if !strings.Contains(strings.Join(n.Notes, "\n"), c.note) {
				t.Errorf("no note has %q: %q", c.note, n.Notes)
			}
		})
	}
}

func attributeFuzz(f *testing.F, reader format, write func(io.Writer, *Network) ([]string, error), cases []attributeCase) {
	for _, c := range cases {
		f.Add(c.content)
	}
	located := regexp.MustCompile(`(?s)^f:[1-9]\d*: .*\(.+\)$`)
	f.Fuzz(func(t *testing.T, content string) {
		file, err := decodeText("f", []byte(content))
		if err != nil || !reader.recognizes(file) {
			return
		}
		n := &Network{}
		if err := reader.network(file, n); err != nil {
			if !located.MatchString(err.Error()) {
				t.Fatalf("the error lacks a line or a way out: %v", err)
			}
			return
		}
		if len(n.Routers) == 0 {
			return
		}
		n.normalize()
		if err := n.Validate(); err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		if _, err := write(&out, n); err == nil {
			if back, err := attributeLoad(out.String()); err == nil && !slices.Equal(back.Routers, n.Routers) {
				t.Fatalf("wrote %v, read %v", n.Routers, back.Routers)
			}
		}
	})
}

func attributeReference(t *testing.T, name string) *Network {
	t.Helper()
	path := filepath.Join("..", "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the reference data is not beside the checkout: %v", err)
	}
	n, err := LoadNetwork(path, 0)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestAttributeReferenceNetworks(t *testing.T) {
	for name, want := range map[string][3]int{
		"zoo/Abilene.gml": {11, 28, 1}, "zoo/Airtel.gml": {16, 52, 1}, "zoo/Arpanet19728.gml": {29, 64, 1},
		"zoo/Columbus.gml": {70, 170, 1}, "zoo/DeutscheTelekom.gml": {39, 124, 4}, "zoo/Interoute.gml": {110, 292, 1},
		"zoo/Geant2012.gml": {40, 122, 1}, "zoo/Geant2012.graphml": {40, 122, 1}, "zoo/AttMpls.graphml": {25, 112, 1},
		"zoo/Ntt.graphml": {47, 126, 16}, "zoo/Kdl.graphml": {754, 1790, 1},
		"topohub/americas.json": {1138, 2948, 1}, "topohub/world.json": {3815, 10378, 1},
	} {
		t.Run(name, func(t *testing.T) {
			n := attributeReference(t, name)
			wantEqual(t, [3]int{len(n.Routers), len(n.Links), n.Components()}, want)
			wantEqual(t, n.Validate(), nil)
			wantEqual(t, n.Unit, megabits)
			attributeRoundTrip(t, n)
		})
	}
}

func TestAttributeZooSpeeds(t *testing.T) {
	wantEqual(t, attributeReference(t, "zoo/Abilene.gml").Links[0].Capacity, 9953.28)
	wantEqual(t, attributeSketch(attributeReference(t, "zoo/Geant2012.gml")), attributeSketch(attributeReference(t, "zoo/Geant2012.graphml")))
}

func TestAttributeLabelSpeed(t *testing.T) {
	for label, want := range map[string]float64{
		"OC-192c": 9953.28e6, "STM-16": 2488.32e6, "OC3 and below/STM1": 155.52e6, "10 Gbps": 1e10, "T1": 1.544e6,
		"DS3": 44.736e6, "DS-3": 44.736e6, "E1": 2.048e6, "2x10GE": 2e10, "2,5 Gbit/s": 2.5e9, "1,000 Mbps": 1e9, "34-45 Mbps": 45e6,
		"56 kbps": 56e3, "4 x STM-1": 622.08e6, "Dark Green": 0, "NET1": 0, "T100": 0, "Block 3": 0, "10 Miles": 0, "": 0,
	} {
		if got := attributeLabelSpeed(attribute{name: "linklabel", value: label}); got != want {
			t.Errorf("%q: got %v, want %v", label, got, want)
		}
	}
}

func TestAttributeValues(t *testing.T) {
	edge := func(attributes string) string { return "digraph {\na -> b [" + attributes + "] }" }
	attributeCheck(t, []attributeCase{
		{"synonyms", edge(`BandWidth="2.5 Gbps" Metric=3 latency=2 COST=4`), "a|b|0>1:2500/3/0.002/4 Mbit/s", "milliseconds"},
		{"delay unit", edge(`capacity=5 delay="250 us"`), "a|b|0>1:5/1/0.00025/0 ", ""},
		{"graph unit", `digraph { a -> b [bw=10G]; unit=kbps }`, "a|b|0>1:1e+07/1/0/0 kbit/s", ""},
		{"mixed", `digraph { a -> b [bw=1G]; b -> a [bw=5] }`, "a|b|0>1:1000/1/0/0|1>0:5/1/0/0 Mbit/s", "no unit and others do"},
		{"raw first", edge(`LinkSpeedRaw=2000000 LinkSpeed=9 LinkSpeedUnits=G`), "a|b|0>1:2/1/0/0 Mbit/s", ""},
		{"speed and units", edge(`LinkSpeed=9 LinkSpeedUnits=G LinkLabel=T1`), "a|b|0>1:9000/1/0/0 Mbit/s", ""},
		{"label", edge(`LinkLabel=T1`), "a|b|0>1:1.544/1/0/0 Mbit/s", "label text"},
		{"edge named E1", edge(`label=E1`), "a|b|0>1:1000/1/0/0 Mbit/s", "no capacities"},
		{"negative", edge(`capacity=-1`), `f:2: capacity "-1" is negative`, ""},
		{"zero", edge(`weight=0`), `f:2: weight "0" is zero`, ""},
		{"NaN", edge(`delay=NaN`), `f:2: delay "NaN" is not finite`, ""},
		{"bytes", edge(`bw="1 GB"`), `f:2: bw "1 GB" has an unknown unit`, ""},
		{"other unit", `digraph { unit=slots; a -> b [bw=1G] }`, `f:1: bw "1G" cannot be converted`, ""},
		{"long", edge("cost=" + strings.Repeat("0", 2000)), "f:2: the cost is longer", ""},
		{"position", `graph { a [pos=1] }`, `f:1: pos "1" is not a position`, ""},
	})
}

func TestAttributeFormatsLeaveOtherFilesAlone(t *testing.T) {
	for _, content := range []string{
		"source,target\na,b\n", "graph,node\n1,2\n", "graph [2024]\nsource,target\n", "graph of links\nsrc\tdst\n", "{a},b\n",
		`<?xml version="1.0" encoding="ISO-8859-1"?><!-- <graphml> --><network/>`, "graph b 1\n",
	} {
		for _, f := range []format{gmlFormat, graphMLFormat, nodeLinkFormat, dotFormat} {
			if f.recognizes(&text{content: content}) {
				t.Errorf("%s claims %q", f.name, content)
			}
		}
	}
}

func attributeRoundTrip(t *testing.T, n *Network) {
	t.Helper()
	for name, write := range map[string]func(io.Writer, *Network) ([]string, error){"GraphML": writeGraphML, "JSON": writeNodeLink, "DOT": writeDOT} {
		var out bytes.Buffer
		notes := must(write(&out, n))
		back, err := attributeLoad(out.String())
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if !slices.Equal(back.Routers, n.Routers) || !slices.Equal(back.Links, n.Links) || back.Unit != n.Unit {
			t.Fatalf("%s: got\n%q\nwant\n%q", name, attributeSketch(back), attributeSketch(n))
		}
		switch {
		case n.Traffic == nil:
		case name != "JSON":
			wantEqual(t, len(notes), 1)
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
		n := &Network{Name: `a "\`, Unit: []string{"", megabits, "kbit/s", "slots"}[random.IntN(4)]}
		for range 2 + random.IntN(6) {
			var r Router
			for range 1 + random.IntN(4) {
				r.Name += pieces[random.IntN(len(pieces))]
			}
			if r.Placed = random.IntN(2) == 0; r.Placed {
				r.X, r.Y = -number(), number()*float64(random.IntN(2))
			}
			n.Routers = append(n.Routers, r)
		}
		for range random.IntN(12) {
			l := Link{random.IntN(len(n.Routers)), random.IntN(len(n.Routers)), number(), number(), number() * float64(random.IntN(2)), number() * float64(random.IntN(2))}
			if seed%2 == 0 {
				n.addDuplex(l)
			} else {
				n.Links = append(n.Links, l)
			}
		}
		n.normalize()
		if seed%3 == 0 {
			n.Traffic = &Traffic{Demands: everyPair(len(n.Routers), func(int, int) float64 { return number() })}
		}
		if seed%6 == 0 {
			n.Traffic.Steps = []Step{{0, n.Traffic.Demands}, {300, []Demand{}}, {600, []Demand{{1, 0, number()}}}}
		}
		attributeRoundTrip(t, n)
	}
}

func TestAttributeSymmetricLinksAreWrittenOnce(t *testing.T) {
	var out bytes.Buffer
	must(writeDOT(&out, must(attributeLoad(`digraph { edge [bw=5 delay=1.5]; a -> b -> a }`))))
	wantEqual(t, out.String(), "graph \"f\" {\n  \"a\";\n  \"b\";\n  \"a\" -- \"b\" [capacity=5, weight=1, delay_ms=1.5];\n}\n")
}
