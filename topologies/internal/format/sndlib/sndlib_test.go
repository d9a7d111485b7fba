package sndlib_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/format/sndlib"
	"github.com/spillway-te/spillway/topologies/internal/generator"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/model"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

const nativeSample = `?SNDlib native format; type: network; version: 1.0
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

const xmlSample = `<?xml version="1.0" encoding="ISO-8859-1"?>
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

func trafficFrom(content string, n *network.Network) (*network.Traffic, string, error) {
	file, read, t := &input.File{Path: "matrix", Content: content}, sndlib.ReadNativeTraffic, &network.Traffic{}
	if sndlib.RecognizesXML(file) {
		read = sndlib.ReadXMLTraffic
	}
	stated, err := read(file, n, t)
	t.Normalize()
	return t, stated, err
}

func wantNotes(t *testing.T, notes []string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(notes, "\n"), part) {
			t.Errorf("no note has %q: %q", part, notes)
		}
	}
}

func TestSNDlibSyntaxesAgree(t *testing.T) {
	n := check.Must(formattest.NetworkFrom(nativeSample))
	check.Equal(t, check.Must(formattest.NetworkFrom(xmlSample)), n)
	check.Equal(t, n.Unit, "Gbit/s")
	check.Equal(t, n.Routers, []network.Router{{Name: "Malmö", X: 13, Y: 55.6, Placed: true}, {Name: "Lund", X: 400, Y: 700, Placed: true}, {Name: "Ystad"}})
	check.Equal(t, n.Links, []network.Link{
		{From: 0, To: 1, Capacity: 10, Weight: 1, Cost: 2.5}, {From: 0, To: 2, Capacity: 4, Weight: 1}, {From: 1, To: 0, Capacity: 10, Weight: 1, Cost: 2.5}, {From: 1, To: 2, Capacity: 4, Weight: 1}, {From: 2, To: 0, Capacity: 4, Weight: 1}, {From: 2, To: 1, Capacity: 4, Weight: 1},
	})
	check.Equal(t, n.Traffic.Demands, []network.Demand{{Source: 1, Target: 0, Rate: 1.75}})
	wantNotes(t, n.Notes, "not longitudes", "1 of 3 listed links", "2 of 6 directed links have no capacity", "duplex")
	wantNotes(t, n.Traffic.Notes, "hop limit", "routing unit", "admissible paths", "repeated demand")
}

func TestSNDlibLinksListedBothWays(t *testing.T) {
	const start = "NODES ( A B C ) LINKS ( L0 ( A B ) 5 0 0 0 ( ) L1 ( B A ) 7 0 0 0 ( ) "
	n := check.Must(formattest.NetworkFrom(start + ")"))
	check.Equal(t, n.Links, []network.Link{{From: 0, To: 1, Capacity: 5, Weight: 1}, {From: 1, To: 0, Capacity: 7, Weight: 1}})
	check.Equal(t, n.Traffic, nil)
	wantNotes(t, n.Notes, "read as a directed link", "no DEMANDS section")

	n = check.Must(formattest.NetworkFrom(start + "L2 ( B C ) 1 0 0 0 ( ) )"))
	check.Equal(t, n.TotalCapacity(), 26)
	wantNotes(t, n.Notes, "only 2 of 3 links")
}

func TestSNDlibTrafficGoesByNameAndUnit(t *testing.T) {
	for _, content := range []string{nativeSample, xmlSample} {
		n := &network.Network{Unit: cell.Megabits, Routers: []network.Router{{Name: "Lund"}, {Name: "Kiruna"}, {Name: "Malmö"}}}
		traffic, stated, err := trafficFrom(content, n)
		check.Equal(t, err, nil)
		check.Equal(t, stated, "20040301-0005")
		check.Equal(t, traffic.Demands, []network.Demand{{Source: 0, Target: 2, Rate: 1750}})

		traffic, _, _ = trafficFrom(strings.Replace(content, "GBITPERSEC", "ERLANG", 1), n)
		check.Equal(t, traffic.Total(), 1.75)
		wantNotes(t, traffic.Notes, `"ERLANG" is not a known`)

		n.Routers[2].Name = "Malmo"
		_, _, err = trafficFrom(content, n)
		check.Error(t, err, `unknown router "Malmö" (did you mean "Malmo"?)`)
	}
	_, _, err := trafficFrom("DEMANDS ( )", builtin.Network("nsfnet"))
	check.Equal(t, err, nil)
	_, _, err = trafficFrom("NODES (\n)\n", builtin.Network("nsfnet"))
	check.Error(t, err, "matrix:2: the file ends with no DEMANDS")
}

func TestSNDlibRefusals(t *testing.T) {
	for content, cases := range map[string][][3]string{
		nativeSample: {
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
		xmlSample: {
			{`id="Ystad"`, "", ":7: this node has no id"},
			{"<y>700</y>", "", ":6: this node has no <y>"},
			{"<source>Ystad</source>", "", ":12: this link has no <source>"},
			{"<demandValue> 1.5 </demandValue>", "", ":13: this demand has no <demandValue>"},
			{" 1.5 ", "Inf", `:13: demand "Inf" is not finite`},
			{"<routingUnit>", "<target>Lund</target><routingUnit>", ":15: this demand has a second <target>"},
			{"<demands>", "", ":13: this <demand> is out of place"},
			{"</meta>", "</mate>", ":3: the XML is malformed"},
			{"<meta>", strings.Repeat("<a>", input.MaxNesting), ":3: elements are nested deeper"},
			{"</network>", "</network><network/>", ":17: there is more after"},
		},
		"NODES ( A B )": {{"", "", ":1: the file has no links"}},
	} {
		for _, c := range cases {
			_, err := formattest.NetworkFrom(strings.Replace(content, c[0], c[1], 1))
			check.Error(t, err, "net.graph"+c[2])
		}
	}
}

func TestSNDlibTruncationNeverLosesDemands(t *testing.T) {
	n := check.Must(formattest.NetworkFrom(nativeSample))
	for _, content := range []string{nativeSample, xmlSample} {
		for length := range len(content) {
			if traffic, _, err := trafficFrom(content[:length], n); err == nil && traffic.Total() != 1.75 {
				t.Errorf("accepted %q", content[:length])
			}
		}
	}
}

func TestSNDlibReferenceFiles(t *testing.T) {
	for _, name := range []string{"alpine.txt", "alpine.xml"} {
		n := formattest.NetworkAt(fixture.Shared(t, "data/sndlib/"+name))
		check.Equal(t, [4]int{len(n.Routers), len(n.Links), n.Components(), len(n.Traffic.Demands)}, [4]int{6, 14, 1, 4})
		check.Equal(t, [2]float64{n.TotalCapacity(), n.Traffic.Total()}, [2]float64{11332, 970.5})
		totals := map[string]float64{}
		for _, path := range check.Must(filepath.Glob(filepath.Join(fixture.Shared(t, "data/sndlib/alpine-day"), "*"))) {
			traffic, stated, err := trafficFrom(check.Must(input.Read(path, input.Options{})).Content, n)
			check.Equal(t, err, nil)
			totals[stated] = math.Round(traffic.Total()*10) / 10
		}
		check.Equal(t, totals, map[string]float64{"20260301-0000": 970.5, "20260301-0005": 1164.6, "20260301-0010": 0})
	}
}

func fuzz(f *testing.F, seed string) {
	f.Add(seed)
	backbone := check.Must(formattest.NetworkFrom(seed))
	f.Fuzz(func(t *testing.T, content string) {
		if n, err := formattest.NetworkFrom(content); err != nil {
			check.Error(t, err, "net.graph:")
		} else if check.Equal(t, n.Validate(), nil); n.Traffic != nil {
			check.Equal(t, n.Traffic.Validate(n), nil)
		}
		if traffic, _, err := trafficFrom(content, backbone); err != nil {
			check.Error(t, err, "matrix:")
		} else {
			check.Equal(t, traffic.Validate(backbone), nil)
		}
	})
}

func FuzzSNDlibNative(f *testing.F) { fuzz(f, nativeSample) }

func FuzzSNDlibXML(f *testing.F) { fuzz(f, xmlSample) }

func BenchmarkSNDlib(b *testing.B) {
	for _, syntax := range []struct{ name, start, demand, end string }{
		{"native", "DEMANDS (\n", "  D%d ( %d %d ) 1 %.6f UNLIMITED\n", ")\n"},
		{"XML", "<network><demands>\n", "<demand id=\"D%d\">\n <source>%d</source>\n <target>%d</target>\n <demandValue> %.6f </demandValue>\n</demand>\n", "</demands></network>\n"},
	} {
		for _, count := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(syntax.name, "/", count), func(b *testing.B) {
				n := check.Must(generator.Network("ring:1001", 1))
				var file strings.Builder
				for i, d := range check.Must(model.Traffic("uniform", n, 1)).Demands[:count] {
					fmt.Fprintf(&file, syntax.demand, i, d.Source, d.Target, d.Rate)
				}
				content := syntax.start + file.String() + syntax.end
				b.SetBytes(int64(len(content)))
				b.ReportAllocs()
				for b.Loop() {
					if traffic, _, err := trafficFrom(content, n); err != nil || len(traffic.Demands) != count {
						b.Fatalf("read %d demands: %v", len(traffic.Demands), err)
					}
				}
			})
		}
	}
}
