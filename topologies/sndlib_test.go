package topologies

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const sndlibNativeSample = `?SNDlib native format; type: network; version: 1.0
META (
  time = 20040301-0005
  unit = GBITPERSEC
  origin = made up :) #1
)
NODES ( # name ( x y )
  Malmö ( 13 55.6 )
  Lund(400 700)
  Ystad
)
LINKS (
  L0 ( Malmö Lund ) 10 0 2.5 0 ( 40 1 )
  L1 ( Lund Ystad ) 0 0 0 0 ( 4 1 1 1 )
  L2 ( Ystad Malmö ) 0 0 0 0 ( )
)
DEMANDS (
  D0 ( Lund Malmö ) 1 1.5 UNLIMITED
  D1 ( Lund Malmö ) 2 0.25 3
)
ADMISSIBLE_PATHS ( D0 ( P0 ( L0 ) P1 ( L1 L2 ) ) )`

const sndlibXMLSample = `<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network">
<meta><time> 20040301-0005 </time><unit>GBITPERSEC</unit></meta>
<networkStructure><nodes coordinatesType="pixel">
<node id="Malmö"><coordinates><x>13</x><y>55.6</y></coordinates></node>
<node id="Lund"><coordinates><x>400</x><y>700</y></coordinates></node>
<node id="Ystad"/></nodes><links>
<link><source>Malm&#246;</source><target>Lund</target><routingCost>2.5</routingCost>
<preInstalledModule><capacity>10</capacity></preInstalledModule></link>
<link><source>Lund</source><target>Ystad</target><additionalModules>
<addModule><capacity>4</capacity></addModule><addModule><capacity>1</capacity></addModule></additionalModules></link>
<link><source>Ystad</source><target>Malmö</target></link></links></networkStructure><demands>
<demand><source>Lund</source><target>Malmö</target><demandValue> 1.5 </demandValue></demand>
<demand><source>Lund</source><target>Malmö</target><demandValue>0.25</demandValue>
<routingUnit>2</routingUnit><maxPathLength>3</maxPathLength>
<admissiblePaths><admissiblePath><linkId>L0</linkId></admissiblePath></admissiblePaths></demand>
</demands></network>`

func sndlibTrafficFrom(content string, n *Network) (*Traffic, string, error) {
	file, f, t := &text{path: "matrix", content: content}, sndlibNativeFormat, &Traffic{}
	if sndlibIsXML(file) {
		f = sndlibXMLFormat
	}
	stated, err := f.traffic(file, n, t)
	t.normalize()
	return t, stated, err
}

func sndlibWantNotes(t *testing.T, notes []string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(notes, "\n"), part) {
			t.Errorf("no note has %q: %q", part, notes)
		}
	}
}

func TestSNDlibSyntaxesAgree(t *testing.T) {
	n := must(networkFrom(sndlibNativeSample))
	wantEqual(t, must(networkFrom(sndlibXMLSample)), n)
	wantEqual(t, n.Unit, "Gbit/s")
	wantEqual(t, n.Routers, []Router{{"Malmö", 13, 55.6, true}, {"Lund", 400, 700, true}, {Name: "Ystad"}})
	wantEqual(t, n.Links, []Link{
		{0, 1, 10, 1, 0, 2.5}, {0, 2, 4, 1, 0, 0}, {1, 0, 10, 1, 0, 2.5}, {1, 2, 4, 1, 0, 0}, {2, 0, 4, 1, 0, 0}, {2, 1, 4, 1, 0, 0},
	})
	wantEqual(t, n.Traffic.Demands, []Demand{{1, 0, 1.75}})
	sndlibWantNotes(t, n.Notes, "not longitudes", "1 of 3 listed links", "2 of 6 directed links have no capacity", "duplex")
	sndlibWantNotes(t, n.Traffic.Notes, "hop limit", "routing unit", "admissible paths", "repeated demand")
}

func TestSNDlibLinksListedBothWays(t *testing.T) {
	const start = "NODES ( A B C ) LINKS ( L0 ( A B ) 5 0 0 0 ( ) L1 ( B A ) 7 0 0 0 ( ) "
	n := must(networkFrom(start + ")"))
	wantEqual(t, n.Links, []Link{{0, 1, 5, 1, 0, 0}, {1, 0, 7, 1, 0, 0}})
	wantEqual(t, n.Traffic, nil)
	sndlibWantNotes(t, n.Notes, "read as a directed link", "no DEMANDS section")

	n = must(networkFrom(start + "L2 ( B C ) 1 0 0 0 ( ) )"))
	wantEqual(t, n.TotalCapacity(), 26)
	sndlibWantNotes(t, n.Notes, "only 2 of 3 links")
}

func TestSNDlibTrafficGoesByNameAndUnit(t *testing.T) {
	for _, content := range []string{sndlibNativeSample, sndlibXMLSample} {
		n := &Network{Unit: megabits, Routers: []Router{{Name: "Lund"}, {Name: "Kiruna"}, {Name: "Malmö"}}}
		traffic, stated, err := sndlibTrafficFrom(content, n)
		wantEqual(t, err, nil)
		wantEqual(t, stated, "20040301-0005")
		wantEqual(t, traffic.Demands, []Demand{{0, 2, 1750}})

		traffic, _, _ = sndlibTrafficFrom(strings.Replace(content, "GBITPERSEC", "ERLANG", 1), n)
		wantEqual(t, traffic.Total(), 1.75)
		sndlibWantNotes(t, traffic.Notes, `"ERLANG" is not a known`)

		n.Routers[2].Name = "Malmo"
		_, _, err = sndlibTrafficFrom(content, n)
		wantError(t, err, `unknown router "Malmö" (did you mean "Malmo"?)`)
	}
	_, _, err := sndlibTrafficFrom("DEMANDS ( )", nsfnet())
	wantEqual(t, err, nil)
	_, _, err = sndlibTrafficFrom("NODES (\n)\n", nsfnet())
	wantError(t, err, "matrix:2: the file ends with no DEMANDS")
}

func TestSNDlibRefusals(t *testing.T) {
	for content, cases := range map[string][][3]string{
		sndlibNativeSample: {
			{"type: network", "type: solution", `:1: this SNDlib file is of type "solution"`},
			{"time =", "time", ":3: expected a setting"},
			{"Ystad\n", "Lund\n", `:10: the node "Lund" is already listed on line 9`},
			{"55.6", "NaN", `:8: y "NaN" is not finite`},
			{") 10", ") -10", `:13: capacity "-10" is negative`},
			{"( 40 1 )", "( 40 )", ":13: expected a module cost"},
			{"Lund Ystad", "Lund Ystadt", `:14: unknown router "Ystadt" (did you mean "Ystad"?)`},
			{"1.5", "-1.5", `:18: demand "-1.5" is negative`},
			{"UNLIMITED", "", `:19: hop limit "D1" is not a number`},
			{"DEMANDS", "LINKS", ":17: expected a new section"},
			{"P0 (", "P0 " + strings.Repeat("(", 1000), ":21: expected a link"},
		},
		sndlibXMLSample: {
			{`id="Ystad"`, "", ":7: this node has no id"},
			{"<y>700</y>", "", ":6: this node has no <y>"},
			{"<source>Ystad</source>", "", ":12: this link has no <source>"},
			{"<demandValue> 1.5 </demandValue>", "", ":13: this demand has no <demandValue>"},
			{" 1.5 ", "Inf", `:13: demand "Inf" is not finite`},
			{"<routingUnit>", "<target>Lund</target><routingUnit>", ":15: this demand has a second <target>"},
			{"<demands>", "", ":13: this <demand> is out of place"},
			{"</meta>", "</mate>", ":3: the XML is malformed"},
			{"<meta>", strings.Repeat("<a>", maxNesting), ":3: elements are nested deeper"},
			{"</network>", "</network><network/>", ":17: there is more after"},
		},
		"NODES ( A B )": {{"", "", ":1: the file has no links"}},
	} {
		for _, c := range cases {
			_, err := networkFrom(strings.Replace(content, c[0], c[1], 1))
			wantError(t, err, "net.graph"+c[2])
		}
	}
}

func TestSNDlibTruncationNeverLosesDemands(t *testing.T) {
	n := must(networkFrom(sndlibNativeSample))
	for _, content := range []string{sndlibNativeSample, sndlibXMLSample} {
		for length := range len(content) {
			if traffic, _, err := sndlibTrafficFrom(content[:length], n); err == nil && traffic.Total() != 1.75 {
				t.Errorf("accepted %q", content[:length])
			}
		}
	}
}

func TestSNDlibReferenceFiles(t *testing.T) {
	const folder = "../../shared/data/sndlib/"
	if _, err := os.Stat(folder); err != nil {
		t.Skip("the reference data is not in the repository")
	}
	for _, name := range []string{"alpine.txt", "alpine.xml"} {
		n := must(LoadNetwork(folder+name, 0))
		wantEqual(t, [4]int{len(n.Routers), len(n.Links), n.Components(), len(n.Traffic.Demands)}, [4]int{6, 14, 1, 4})
		wantEqual(t, [2]float64{n.TotalCapacity(), n.Traffic.Total()}, [2]float64{11332, 970.5})
		totals := map[string]float64{}
		for _, path := range must(filepath.Glob(folder + "alpine-day/*")) {
			traffic, stated, err := sndlibTrafficFrom(must(readText(path)).content, n)
			wantEqual(t, err, nil)
			totals[stated] = math.Round(traffic.Total()*10) / 10
		}
		wantEqual(t, totals, map[string]float64{"20260301-0000": 970.5, "20260301-0005": 1164.6, "20260301-0010": 0})
	}
}

func sndlibFuzz(f *testing.F, seed string) {
	f.Add(seed)
	backbone := must(networkFrom(seed))
	f.Fuzz(func(t *testing.T, content string) {
		if n, err := networkFrom(content); err != nil {
			wantError(t, err, "net.graph:")
		} else if wantEqual(t, n.Validate(), nil); n.Traffic != nil {
			wantEqual(t, n.Traffic.Validate(n), nil)
		}
		if traffic, _, err := sndlibTrafficFrom(content, backbone); err != nil {
			wantError(t, err, "matrix:")
		} else {
			wantEqual(t, traffic.Validate(backbone), nil)
		}
	})
}

func FuzzSNDlibNative(f *testing.F) { sndlibFuzz(f, sndlibNativeSample) }

func FuzzSNDlibXML(f *testing.F) { sndlibFuzz(f, sndlibXMLSample) }

func BenchmarkSNDlib(b *testing.B) {
	for _, syntax := range []struct{ name, start, demand, end string }{
		{"native", "DEMANDS (\n", "  D%d ( %d %d ) 1 %.6f UNLIMITED\n", ")\n"},
		{"XML", "<network><demands>\n", "<demand id=\"D%d\">\n <source>%d</source>\n <target>%d</target>\n <demandValue> %.6f </demandValue>\n</demand>\n", "</demands></network>\n"},
	} {
		for _, count := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(syntax.name, "/", count), func(b *testing.B) {
				n := must(LoadNetwork("ring:1001", 1))
				var file strings.Builder
				for i, d := range must(LoadTraffic("uniform", n, 1)).Demands[:count] {
					fmt.Fprintf(&file, syntax.demand, i, d.Source, d.Target, d.Rate)
				}
				content := syntax.start + file.String() + syntax.end
				b.SetBytes(int64(len(content)))
				b.ReportAllocs()
				for b.Loop() {
					if traffic, _, err := sndlibTrafficFrom(content, n); err != nil || len(traffic.Demands) != count {
						b.Fatalf("read %d demands: %v", len(traffic.Demands), err)
					}
				}
			})
		}
	}
}
