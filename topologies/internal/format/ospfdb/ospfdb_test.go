package ospfdb_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/format"
	"github.com/spillway-te/spillway/topologies/internal/format/dot"
	"github.com/spillway-te/spillway/topologies/internal/format/ospfdb"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

// ciscoLSA prints router 1.1.1.id as IOS does. A link is "neighbour address cost".
func ciscoLSA(id int, age string, sequence int, links ...string) string {
	text := fmt.Sprintf("  Routing Bit Set on this LSA\n  LS age: %s\n  Options: (No TOS-capability, DC)\n  LS Type: Router Links\n  Link State ID: 1.1.1.%d\n"+
		"  Advertising Router: 1.1.1.%[2]d\n  LS Seq Number: 8000000%d\n  Checksum: 0x5D2A\n  Length: 48\n  Number of Links: %d\n\n", age, id, sequence, len(links))
	for _, link := range links {
		f := strings.Fields(link)
		text += "    Link connected to: another Router (point-to-point)\n     (Link ID) Neighboring Router ID: 1.1.1." + f[0] +
			"\n     (Link Data) Router Interface address: 10.0.0." + f[1] + "\n      Number of MTID metrics: 0\n       TOS 0 Metrics: " + f[2] + "\n\n"
	}
	return text
}

const ciscoHead = "core1#show ip ospf database router\n\n            OSPF Router with ID (1.1.1.1) (Process ID 1)\n\n\t\tRouter Link States (Area 0)\n\n"

var (
	first, second = ciscoLSA(1, "7", 1, "2 1 10"), ciscoLSA(2, "9", 1, "1 2 30")
	pair          = ciscoHead + first + second + "core1#"
	cases         = []formattest.Case{
		{Name: "unequal costs", Content: pair, Want: pairSketch, Note: "--links"},
		{Name: "pager", Content: strings.ReplaceAll(strings.ReplaceAll(pair, "\n", "\r\n"), "     (Link", " --More-- \b\b\b\b\b\b\b\b\b        \b\b\b\b\b\b\b\b\b     (Link"), Want: pairSketch},
		{Name: "less", Content: strings.ReplaceAll(pair, "       TOS", "\x1b[7m--More--(42%)\x1b[m\r\x1b[K       TOS"), Want: pairSketch},
		{Name: "log", Content: strings.ReplaceAll(pair, "\n", "\n[2024-01-01 10:00:00.123] "), Want: pairSketch},
		{Name: "backspaces shown", Content: strings.ReplaceAll(pair, "  LS Type", " --More-- ^H^H  ^H^H  LS Type"), Want: pairSketch},
		{
			Name: "unnumbered", Content: ciscoHead + ciscoLSA(1, "7", 1, "2 1 10", "2 1 10") + ciscoLSA(2, "9", 1, "1 2 30", "1 2 30"),
			Want: "1.1.1.1|1.1.1.2|0>1:2000/10/0/0|1>0:2000/30/0/0 Mbit/s",
		},
		{Name: "one end", Content: ciscoHead + ciscoLSA(1, "7", 1, "2 1 10", "3 5 1") + second, Want: pairSketch, Note: "1 link that only one end reports"},
		{Name: "newest", Content: ciscoHead + ciscoLSA(1, "7", 2, "2 1 10") + ciscoLSA(1, "7", 1, "2 1 99") + second, Want: pairSketch},
		{Name: "withdrawn", Content: pair + "\n" + ciscoLSA(3, "MAXAGE(3601)", 1, "1 6 1"), Want: pairSketch, Note: "withdrawing"},
		{
			Name: "parallel", Content: ciscoHead + ciscoLSA(1, "7", 1, "2 1 10", "2 5 10") + ciscoLSA(2, "9", 1, "1 2 30", "1 6 40"),
			Want: "1.1.1.1|1.1.1.2|0>1:2000/10/0/0|1>0:1000/30/0/0 Mbit/s", Note: "cheaper one beside it",
		},
		{Name: "cut short", Content: pair[:strings.LastIndex(pair, "    Link connected")], Want: "f:27: "},
		{Name: "bad cost", Content: strings.Replace(pair, "Metrics: 30", "Metrics: 3O", 1), Want: "f:39: cannot read"},
	}
)

const pairSketch = "1.1.1.1|1.1.1.2|0>1:1000/10/0/0|1>0:1000/30/0/0 Mbit/s"

func TestCiscoText(t *testing.T) { formattest.Check(t, cases) }

// read gives each link as from>to:capacity/weight, by the last numbers of the routers' IDs.
func read(path string, options input.Options) (string, error) {
	n, err := format.ReadNetwork(check.Must(input.Read(path, options)))
	if err != nil {
		return "", err
	}
	var links []string
	last := func(router int) string { return filepath.Ext(n.Routers[router].Name)[1:] }
	for _, l := range n.Links {
		links = append(links, fmt.Sprintf("%s>%s:%v/%v", last(l.From), last(l.To), l.Capacity, l.Weight))
	}
	return strings.Join(links, " "), nil
}

// FRR 8.4.4 printed the files in testdata. Routers 1 to 3 share a LAN, 1 and 4 have two equal links, 3 and 4 two unequal ones, and 5 is in area 1.
func TestFRRsTextAndJSONReadAlike(t *testing.T) {
	for _, database := range []string{"testdata/router.txt", "testdata/router.json"} {
		for _, te := range []string{"testdata/te.txt", "testdata/te.json"} {
			check.Equal(t, check.Must(read(database, input.Options{Links: te})),
				"1>2:10000/5 1>3:10000/5 1>4:110000/20 2>1:10000/10 2>3:10000/10 3>1:10000/15 3>2:10000/15 3>4:10000/15 4>1:110000/20 4>3:10000/5 4>5:10000/7 5>4:10000/9")
		}
		check.Equal(t, check.Must(read(database, input.Options{Area: "1"})), "4>5:1000/7 5>4:1000/9")
		_, err := read(database, input.Options{Area: "2"})
		check.Error(t, err, `no area "2" (it has "0.0.0.0", "0.0.0.1")`)
	}
}

func TestOutputThatLacksLinksIsRefused(t *testing.T) {
	_, err := read("testdata/headers.txt", input.Options{})
	check.Error(t, err, "lists only their headers")
	_, err = read("testdata/te.json", input.Options{})
	check.Error(t, err, "cannot stand alone")
	_, err = read("testdata/router.txt", input.Options{Links: "testdata/router.json"})
	check.Error(t, err, "has no capacities or delays")
}

func TestAListOfLinksBesideTheDatabase(t *testing.T) {
	database := filepath.Join(t.TempDir(), "ospf.txt")
	check.WriteFile(t, database, ciscoHead+ciscoLSA(1, "7", 1, "2 1 10", "2 5 20")+ciscoLSA(2, "9", 1, "1 2 10", "1 6 20"))
	for rows, want := range map[string]string{
		"10.0.0.1/30,10.0.0.2/30,40G":                  "1>2:40000/10 2>1:40000/10",
		"1.1.1.1,1.1.1.2,10G":                          "1>2:10000/10 2>1:10000/10",
		"10.0.0.1,10.0.0.2,1G\n10.0.0.5,10.0.0.6,100G": "1>2:1000/10 2>1:1000/10",
		"1.1.1.1,1.1.1.2,2G\n1.1.1.1,1.1.1.2,100G":     "ambiguous",
	} {
		check.WriteFile(t, filepath.Join(filepath.Dir(database), "links.csv"), "source,target,capacity\n"+rows+"\n")
		if got, err := read(database, input.Options{}); err != nil {
			check.Error(t, err, want)
		} else {
			check.Equal(t, got, want)
		}
	}
}

func FuzzDatabase(f *testing.F) {
	for _, name := range []string{"router.txt", "router.json", "te.txt", "te.json"} {
		f.Add(string(check.Must(os.ReadFile("testdata/" + name))))
	}
	formattest.Fuzz(f, ospfdb.Recognizes, func(file *input.File, n *network.Network) error {
		file.Options.Links = "none"
		return ospfdb.Read(file, n)
	}, dot.Write, cases)
}

func BenchmarkDatabase(b *testing.B) {
	for _, routers := range []int{5000, 50000} {
		var text strings.Builder
		text.WriteString(ciscoHead)
		id := func(router int) string { return fmt.Sprintf("1.1.%d.%d", router%routers>>8, router%routers&255) }
		for router := range routers {
			text.WriteString(strings.NewReplacer("1.1.1.1", id(router), "1.1.1.2", id(router+1), "1.1.1.3", id(router+routers-1)).Replace(ciscoLSA(1, "7", 1, "2 1 10", "3 5 10")))
		}
		b.Run(fmt.Sprint(routers), func(b *testing.B) {
			b.SetBytes(int64(text.Len()))
			for b.Loop() {
				check.Must(formattest.Load(text.String()))
			}
		})
	}
}
