package csvtable_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

const cleanLinks = "source,target,capacity,weight,delay\nZürich,\"Sion, VS\",2500,1.5,2\n\"Sion, VS\",Basel,10000,1,0.5\nBasel,Zürich,622.08,1200,1\n"

func TestLinkListsAsPeopleSaveThem(t *testing.T) {
	want := check.Must(formattest.NetworkFrom(cleanLinks))
	check.Equal(t, want.Links[0], network.Link{From: 0, To: 1, Capacity: 2500, Weight: 1.5, Delay: 0.002})
	check.Equal(t, len(want.Links), 6)
	for name, content := range map[string]string{
		"gzip":       formattest.Gzipped(cleanLinks),
		"semicolons": "sep=;\nsource;target;capacity;weight;delay\nZürich;Sion, VS;2.500;1,5;2\nSion, VS;Basel;10.000;1;0,5\nBasel;Zürich;622,08;1.200;1\n",
		"tabs":       "Links from A to B\n\nSrc\tDst\tBandwidth\tMetric\tLatency\t\n Zürich \tSion, VS\t2,500\t1.5\t2\n\t\t\nSion, VS\tBasel\t10 000\t1\t.5\nBasel\tZu\u0308rich\t622.08\t1'200\t1\n",
		"reordered":  "id,Delay (us),To Node,weight,From Node,capacity_gbps\n1,2000, \"Sion, VS\" ,1.5,Zürich,2.5\n2,500,Basel,1,\"Sion, VS\",10\n# spare\n3,1 ms,Zürich,1200,Basel,0.62208\n",
		"rates":      "from|to|speed|weight|delay\nZürich|Sion, VS|2.5 Gbps|1.5|2ms\nSion, VS|Basel|10G|1|500us\nBasel|Zürich|622080 kbit/s|1200|0.001 s\n",
		"lined up":   "source     target     capacity weight delay\nZürich     \"Sion, VS\" 2500 1.5 2\n\"Sion, VS\" Basel      10000 1 0.5\nBasel Zürich 622.08 1200 1\n",
	} {
		got := check.Must(formattest.LoadSaved(t, content))
		for i := range got.Links {
			got.Links[i].Capacity = cell.ConvertRate(got.Links[i].Capacity, got.Unit, cell.Megabits)
		}
		if !slices.Equal(got.Routers, want.Routers) || !slices.Equal(got.Links, want.Links) {
			t.Errorf("%s: got %v %v", name, got.Routers, got.Links)
		}
	}
}

func TestARowIsDuplexUnlessItsReverseIsListed(t *testing.T) {
	n := check.Must(formattest.NetworkFrom("source,target,capacity\nA,B,10\nB,A,20\nB,C,5\nB,C,\nD,D,1\n"))
	check.Equal(t, n.Links, []network.Link{{From: 0, To: 1, Capacity: 10, Weight: 1}, {From: 1, To: 0, Capacity: 20, Weight: 1}, {From: 1, To: 2, Capacity: 10, Weight: 1}, {From: 2, To: 1, Capacity: 10, Weight: 1}})
	for _, want := range []string{"2 of 6 directed links have no capacity, and got the median of the others, 5", "no weights", "bundled 4", "2 disconnected parts"} {
		if !strings.Contains(strings.Join(n.Notes, "\n"), want) {
			t.Errorf("no note says %q: %q", want, n.Notes)
		}
	}
}

func TestBadLinkListsNameLineAndCause(t *testing.T) {
	for content, want := range map[string]string{
		"source,target,capacity\nA,B,-1\n":           `:2: capacity "-1" is negative`,
		"source,target,capacity\n\nA,B,Inf\n":        `:3: capacity "Inf" is not finite`,
		"source,target,capacity\nA,B,1,5\n":          ":2: the row has 4 cells and the header 3",
		"source,target,capacity\nA,B,\"1,500\"\n":    `:2: capacity "1,500" is ambiguous`,
		"source;target;capacity\nA;B;1.500\n":        `:2: capacity "1.500" is ambiguous`,
		"source,target,capacity\nA,B,10 GB\n":        `:2: capacity "10 GB" is in "GB", which is not a unit of rate`,
		"source,target,capacity\nA,B,10G\nB,C,1e9\n": "have a unit and others",
		"source,target,capacity\nA,B,1\nC,,1\n":      ":3: a link needs a source and a target",
		"source,target,capacity\n\"A,B,1\n":          ":2: a quote opens here",
		"source,target,capacity,Capacity\nA,B,1,2\n": `:1: the columns "capacity" and "Capacity" both look like the capacity`,
		"source,target,demand\nA,B,1\n":              ":1: this lists demands, not links",
		formattest.Gzipped(cleanLinks)[:40]:          "gzip",
	} {
		_, err := formattest.LoadSaved(t, content)
		check.Error(t, err, want)
	}
}

func TestDemandsAsListOrMatrix(t *testing.T) {
	n := check.Must(formattest.NetworkFrom("source,target,capacity (Mbit/s)\nA,B,1\nB,=C,1\n"))
	want := []network.Demand{{Source: 0, Target: 1, Rate: 1500}, {Source: 0, Target: 2, Rate: 0.25}, {Source: 2, Target: 1, Rate: 3}}
	for _, content := range []string{
		"source,target,demand\nA,B,1000\n=C,B,3\nA,'=C,0.25\nA,B,500\n",
		"Busy hour\nRate (kbps);From;To\n1,5 G;A;B\n250;A;=C\n3.000;=C;B\n",
		",A,B,=C\nA,0,1500,0.25\nB,,,\n=C,-,3,\n",
		"Matrix\n\nfrom/to\t=C\tB\tA\n=C\t0\t3\t0\nA\t0,25\t1.5 Gbps\t\nB\t0\t0\t0\n",
		"\"A\" \"B\" \"=C\"\n\"A\" 0 1500 .25\n\"B\" 0 0 0\n\"=C\" 0 3 0\n",
		"DEMANDS 3\nlabel src dest bw\nd 0 1 1500000\nd 0 2 250\nd 2 1 3000\n",
	} {
		got, err := formattest.TrafficFrom(content, n)
		if err != nil || !slices.Equal(got.Demands, want) || got.Steps != nil {
			t.Errorf("%s\ngave %v, %v", content, got, err)
		}
	}
	for content, want := range map[string]string{
		"source,target,demand\nA,X,1\n":                           `:2: unknown router "X"`,
		"source,target,demand\nA,B,\n":                            ":2: the demand is missing",
		"source,target,weight\nA,B,1\n":                           ":1: there is no column of demands",
		",A,B,=C\nA,0,1,1\nB,1,0,1\n":                             `:1: "=C" has a column and no row`,
		",A,B\nA,0,1\nA,1,0\n":                                    `:3: "A" has a second row`,
		",A,B,=C\nA,1\n":                                          ":2: the row has 1 demands for 3 columns",
		"time,source,target,demand\n0,A,B,1\nsoon,A,B,1\n":        `:3: the time "soon"`,
		"time,source,target,demand\n1/2/04,A,B,1\n1/3/04,A,B,1\n": `:3: the date "1/3/04" is ambiguous`,
	} {
		_, err := formattest.TrafficFrom(content, n)
		check.Error(t, err, want)
	}
}

func FuzzTables(f *testing.F) {
	for _, content := range []string{
		cleanLinks, ",0,1\n0,0,1\n1,\"1,5\",0\n", "time;source;target;demand\n1/2/04 3:04 PM;0;1;1.000,5 G\n",
		"Traffic in Gbps\ndst/src,0,1,Total\n,Mbps,Mbps,\n0,0,1,1\n", "0 1 5\n1 0 6\n", strings.Repeat("1 ", 196), "date,hour,src,dst,demand,unit\n2024-03-14,23,0,1,5,Gbps\n",
		"INTERFACES_TABLE\nnode_object_name\tremote_node_object_name\tcost\n0\t1\t4\n\nNODES_TABLE\nname\tlon\tlat\n0\t1\t2\n\nDEMANDS_TABLE\nsource\tdest\ttraffic\n0\t1\t3\n",
		"router\na\tNA\t0\t0\nlink\na\tb\t10Mbps\t1\t10ms\t20\n",
	} {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if n, err := formattest.NetworkFrom(content); err == nil && n.Validate() != nil {
			t.Error(n.Validate())
		}
		if traffic, err := formattest.TrafficFrom(content, builtin.Network("nsfnet")); err == nil && traffic.Validate(builtin.Network("nsfnet")) != nil {
			t.Error(traffic.Validate(builtin.Network("nsfnet")))
		}
	})
}

func BenchmarkDemandTables(b *testing.B) {
	for _, routers := range []int{317, 1001} {
		n := &network.Network{}
		var list, matrix strings.Builder
		list.WriteString("source,target,demand\n")
		for i := range routers {
			n.Routers = append(n.Routers, network.Router{Name: fmt.Sprint("r", i)})
			fmt.Fprint(&matrix, ",r", i)
		}
		for source := range routers {
			fmt.Fprint(&matrix, "\nr", source)
			for target := range routers {
				fmt.Fprintf(&list, "r%d,r%d,%d.25\n", source, target, target+1)
				fmt.Fprintf(&matrix, ",%d.25", target+1)
			}
		}
		for name, content := range map[string]string{"list": list.String(), "matrix": matrix.String()} {
			b.Run(fmt.Sprint(name, "/", routers*(routers-1)), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					check.Must(formattest.TrafficFrom(content, n))
				}
			})
		}
	}
}
