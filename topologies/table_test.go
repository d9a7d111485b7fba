package topologies

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

const cleanLinks = "source,target,capacity,weight,delay\nZürich,\"Sion, VS\",2500,1.5,2\n\"Sion, VS\",Basel,10000,1,0.5\nBasel,Zürich,622.08,1200,1\n"

func gzipped(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(w.Write([]byte(content)))
	_ = w.Close()
	return packed.String()
}

func TestLinkListsAsPeopleSaveThem(t *testing.T) {
	want := must(networkFrom(cleanLinks))
	wantEqual(t, want.Links[0], Link{From: 0, To: 1, Capacity: 2500, Weight: 1.5, Delay: 0.002})
	wantEqual(t, len(want.Links), 6)
	for name, content := range map[string]string{
		"gzip":       gzipped(cleanLinks),
		"semicolons": "sep=;\nsource;target;capacity;weight;delay\nZürich;Sion, VS;2.500;1,5;2\nSion, VS;Basel;10.000;1;0,5\nBasel;Zürich;622,08;1.200;1\n",
		"tabs":       "Links from A to B\n\nSrc\tDst\tBandwidth\tMetric\tLatency\t\n Zürich \tSion, VS\t2,500\t1.5\t2\n\t\t\nSion, VS\tBasel\t10 000\t1\t.5\nBasel\tZu\u0308rich\t622.08\t1'200\t1\n",
		"reordered":  "id,Delay (us),To Node,weight,From Node,capacity_gbps\n1,2000, \"Sion, VS\" ,1.5,Zürich,2.5\n2,500,Basel,1,\"Sion, VS\",10\n# spare\n3,1 ms,Zürich,1200,Basel,0.62208\n",
		"rates":      "from|to|speed|weight|delay\nZürich|Sion, VS|2.5 Gbps|1.5|2ms\nSion, VS|Basel|10G|1|500us\nBasel|Zürich|622080 kbit/s|1200|0.001 s\n",
		"lined up":   "source     target     capacity weight delay\nZürich     \"Sion, VS\" 2500 1.5 2\n\"Sion, VS\" Basel      10000 1 0.5\nBasel Zürich 622.08 1200 1\n",
	} {
		got := must(loadSaved(t, content))
		for i := range got.Links {
			got.Links[i].Capacity = convertRate(got.Links[i].Capacity, got.Unit, megabits)
		}
		if !slices.Equal(got.Routers, want.Routers) || !slices.Equal(got.Links, want.Links) {
			t.Errorf("%s: got %v %v", name, got.Routers, got.Links)
		}
	}
}

func TestARowIsDuplexUnlessItsReverseIsListed(t *testing.T) {
	n := must(networkFrom("source,target,capacity\nA,B,10\nB,A,20\nB,C,5\nB,C,\nD,D,1\n"))
	wantEqual(t, n.Links, []Link{{0, 1, 10, 1, 0, 0}, {1, 0, 20, 1, 0, 0}, {1, 2, 10, 1, 0, 0}, {2, 1, 10, 1, 0, 0}})
	for _, want := range []string{"2 of 6 directed links have no capacity, and got the median of the others, 5", "no weights", "bundled 4", "2 disconnected parts"} {
		if !strings.Contains(strings.Join(n.Notes, "\n"), want) {
			t.Errorf("no note says %q: %q", want, n.Notes)
		}
	}
}

func TestBadLinkListsNameLineAndCause(t *testing.T) {
	for content, want := range map[string]string{
		"source,target,capacity\nA,B,-1\n":            `:2: capacity "-1" is negative`,
		"source,target,capacity\n\nA,B,NaN\n":         `:3: capacity "NaN" is not finite`,
		"source,target,capacity\nA,B,1,5\n":           ":2: the row has 4 cells and the header 3",
		"source,target,capacity\nA,B,\"1,500\"\n":     `:2: capacity "1,500" is ambiguous`,
		"source;target;capacity\nA;B;1.500\n":         `:2: capacity "1.500" is ambiguous`,
		"source,target,capacity\nA,B,10 GB\n":         `:2: capacity "10 GB" is in "GB", which is not a unit of rate`,
		"source,target,capacity\nA,B,10G\nB,C,1e9\n":  "have a unit and others",
		"source,target,capacity\nA,B,1\nTotal,,1\n":   ":3: a link needs a source and a target",
		"source,target,capacity\n\"A,B,1\n":           ":2: a quote opens here",
		"source,target,capacity,bandwidth\nA,B,1,2\n": `:1: the columns "capacity" and "bandwidth" both look like the capacity`,
		"source,target,demand\nA,B,1\n":               ":1: this lists demands, not links",
		"A,B,10\nB,C,10\n":                            "needs a header",
		gzipped(cleanLinks)[:40]:                      "gzip",
	} {
		_, err := loadSaved(t, content)
		wantError(t, err, want)
	}
}

func TestDemandsAsListOrMatrix(t *testing.T) {
	n := must(networkFrom("source,target,capacity (Mbit/s)\nA,B,1\nB,=C,1\n"))
	want := []Demand{{0, 1, 1500}, {0, 2, 0.25}, {2, 1, 3}}
	for _, content := range []string{
		"source,target,demand\nA,B,1000\n=C,B,3\nA,'=C,0.25\nA,B,500\n",
		"Busy hour\nRate (kbps);From;To\n1,5 G;A;B\n250;A;=C\n3.000;=C;B\n",
		",A,B,=C\nA,0,1500,0.25\nB,,,\n=C,-,3,\n",
		"Matrix\n\nfrom/to\t=C\tB\tA\n=C\t0\t3\t0\nA\t0,25\t1.5 Gbps\t\nB\t0\t0\t0\n",
		"\"A\" \"B\" \"=C\"\n\"A\" 0 1500 .25\n\"B\" 0 0 0\n\"=C\" 0 3 0\n",
		"DEMANDS 3\nlabel src dest bw\nd 0 1 1500000\nd 0 2 250\nd 2 1 3000\n",
	} {
		got, err := trafficFrom(content, n)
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
		_, err := trafficFrom(content, n)
		wantError(t, err, want)
	}
}

func TestSpellingsOfOneTimeSeries(t *testing.T) {
	for _, labels := range []string{
		"0|300|86400", "0s|5 min|24h", "2004-03-13T23:55|2004-03-14T00:00|2004-03-14T23:55", "2004-03-13 23:55:00Z|2004-03-14|2004-03-15T00:55:00.000+01:00",
		"13/03/2004 23:55|14/03/2004|14/3/2004 23:55", "3/13/04 11:55 PM|3/14/04 12:00 AM|3/14/04 11:55 pm", "01.03.2004 23:55|02.03.2004 00:00|02.03.2004 23:55",
		"20040313-2355|20040314-0000|20040314T235500Z", "Sat, 13 Mar 2004 23:55 UTC|March 14th, 2004|14-Mar-04 23:55", "2004/03/13 23:55|2004/03/14 0:00|2004/03/14 23:55",
	} {
		times := strings.Split(labels, "|")
		content := fmt.Sprintf("time;source;target;demand\n%s;0;1;3\n%s;0;1;1\n%s;0;1;2\n%[1]s;1;0;4\n", times[2], times[0], times[1])
		got, err := trafficFrom(content, nsfnet())
		if err != nil {
			t.Errorf("%s: %v", labels, err)
			continue
		}
		wantEqual(t, got.Steps, []Step{{0, []Demand{{0, 1, 1}}}, {300, []Demand{{0, 1, 2}}}, {86400, []Demand{{0, 1, 3}, {1, 0, 4}}}})
		wantEqual(t, got.Demands, got.Steps[0].Demands)
	}
}

func TestADirectoryIsATimeSeries(t *testing.T) {
	for names, want := range map[string][]float64{"tm2.csv tm10.csv.gz": {0, 1}, "x-20040301-0000.csv x-20040301-0015.csv": {0, 900}} {
		dir, files := t.TempDir(), strings.Fields(names)
		writeFile(t, filepath.Join(dir, files[0]), "source,target,demand\n0,1,5\n")
		writeFile(t, filepath.Join(dir, files[1]), gzipped(",0,1\n0,0,6\n1,0,0\n"))
		writeFile(t, filepath.Join(dir, "README.txt"), "hello")
		wantEqual(t, must(LoadTraffic(dir, nsfnet(), 0)).Steps, []Step{{want[0], []Demand{{0, 1, 5}}}, {want[1], []Demand{{0, 1, 6}}}})
	}
}

func TestMirroringLeavesPairsListedBothWays(t *testing.T) {
	traffic := &Traffic{Demands: []Demand{{0, 1, 5}, {0, 2, 7}}}
	if !traffic.ListedOneWay() || traffic.Mirrored().ListedOneWay() {
		t.Error("one-way traffic is misjudged")
	}
	traffic.Demands = append(traffic.Demands, Demand{2, 0, 1})
	wantEqual(t, traffic.Mirrored().Demands, []Demand{{0, 1, 5}, {0, 2, 7}, {1, 0, 5}, {2, 0, 1}})
}

// namedLinks describes a network without regard to the order of its routers.
func namedLinks(n *Network) (described []string) {
	for _, r := range n.Routers {
		described = append(described, r.Name)
	}
	for _, l := range n.Links {
		described = append(described, fmt.Sprintf("%q %q %v %v %v %v", n.Routers[l.From].Name, n.Routers[l.To].Name, l.Capacity, l.Weight, l.Delay, l.Cost))
	}
	slices.Sort(described)
	return described
}

func TestCSVAndRepetitaSurviveTheRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		format := rapid.SampledFrom([]string{"csv", "repetita"}).Draw(t, "format")
		pattern := map[string]string{"csv": `[-a=@#'"é;,<]([a-c0-9 .,"|]{0,5}[a"])?`, "repetita": `[-a-c0-9=@#'"é;,<.]{1,6}`}[format]
		n := &Network{Unit: repetitaUnit}
		for _, name := range rapid.SliceOfNDistinct(rapid.StringMatching(pattern), 1, 6, rapid.ID).Draw(t, "names") {
			n.Routers = append(n.Routers, Router{Name: name})
		}
		size := rapid.Map(rapid.IntRange(1, 1e7), func(i int) float64 { return float64(i) / 1000 })
		for from := range n.Routers {
			for to := range from {
				if link := (Link{From: from, To: to, Capacity: size.Draw(t, "capacity"), Weight: size.Draw(t, "weight"), Delay: size.Draw(t, "delay")}); rapid.Bool().Draw(t, "linked") {
					n.addDuplex(link)
					n.Links[len(n.Links)-1].Weight += float64(rapid.IntRange(0, 1).Draw(t, "uphill"))
				}
			}
		}
		var written strings.Builder
		must(n.Write(&written, format))
		if back, err := networkFrom(written.String()); err != nil || !slices.Equal(namedLinks(back), namedLinks(n)) {
			t.Fatalf("%s\ncame back as %v, %v", &written, back, err)
		}
	})
}

func FuzzTables(f *testing.F) {
	for _, content := range []string{cleanLinks, ",0,1\n0,0,1\n1,\"1,5\",0\n", "time;source;target;demand\n1/2/04 3:04 PM;0;1;1.000,5 G\n"} {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if n, err := networkFrom(content); err == nil && n.Validate() != nil {
			t.Error(n.Validate())
		}
		if traffic, err := trafficFrom(content, nsfnet()); err == nil && traffic.Validate(nsfnet()) != nil {
			t.Error(traffic.Validate(nsfnet()))
		}
	})
}

func BenchmarkDemandTables(b *testing.B) {
	for _, routers := range []int{317, 1001} {
		n := &Network{}
		var list, matrix strings.Builder
		list.WriteString("source,target,demand\n")
		for i := range routers {
			n.Routers = append(n.Routers, Router{Name: fmt.Sprint("r", i)})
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
					must(trafficFrom(content, n))
				}
			})
		}
	}
}
