package format_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/format"
	"github.com/spillway-te/spillway/topologies/internal/format/dot"
	"github.com/spillway-te/spillway/topologies/internal/format/gml"
	"github.com/spillway-te/spillway/topologies/internal/format/graphml"
	"github.com/spillway-te/spillway/topologies/internal/format/nodelink"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

func TestAttributeFormatsLeaveOtherFilesAlone(t *testing.T) {
	for _, content := range []string{
		"source,target\na,b\n", "graph,node\n1,2\n", "graph [2024]\nsource,target\n", "graph of links\nsrc\tdst\n", "{a},b\n",
		`<?xml version="1.0" encoding="ISO-8859-1"?><!-- <graphml> --><network/>`, "graph b 1\n",
	} {
		for name, recognizes := range map[string]func(*input.File) bool{
			"GML": gml.Recognizes, "GraphML": graphml.Recognizes, "JSON": nodelink.Recognizes, "DOT": dot.Recognizes,
		} {
			if recognizes(&input.File{Content: content}) {
				t.Errorf("%s claims %q", name, content)
			}
		}
	}
}

func TestADirectoryIsATimeSeries(t *testing.T) {
	for names, want := range map[string][]float64{"tm2.csv tm10.csv.gz": {0, 1}, "x-20040301-0000.csv x-20040301-0015.csv": {0, 900}} {
		dir, files := t.TempDir(), strings.Fields(names)
		check.WriteFile(t, filepath.Join(dir, files[0]), "source,target,demand\n0,1,5\n")
		check.WriteFile(t, filepath.Join(dir, files[1]), formattest.Gzipped(",0,1\n0,0,6\n1,0,0\n"))
		check.WriteFile(t, filepath.Join(dir, "README.txt"), "hello")
		check.Equal(t, check.Must(format.ReadSeries(dir, builtin.Network("nsfnet"), input.Options{})).Steps, []network.Step{{Time: want[0], Demands: []network.Demand{{Source: 0, Target: 1, Rate: 5}}}, {Time: want[1], Demands: []network.Demand{{Source: 0, Target: 1, Rate: 6}}}})
	}
}

// namedLinks describes a network without regard to the order of its routers.
func namedLinks(n *network.Network) (described []string) {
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
		name := rapid.SampledFrom([]string{"csv", "repetita"}).Draw(t, "format")
		pattern := map[string]string{"csv": `[-a=@#'"é;,<]([a-c0-9 .,"|]{0,5}[a"])?`, "repetita": `[-a-c0-9=@#'"é;,<.]{1,6}`}[name]
		n := &network.Network{Unit: "kbit/s"}
		for _, name := range rapid.SliceOfNDistinct(rapid.StringMatching(pattern), 1, 6, rapid.ID).Draw(t, "names") {
			n.Routers = append(n.Routers, network.Router{Name: name})
		}
		size := rapid.Map(rapid.IntRange(1, 1e7), func(i int) float64 { return float64(i) / 1000 })
		for from := range n.Routers {
			for to := range from {
				if link := (network.Link{From: from, To: to, Capacity: size.Draw(t, "capacity"), Weight: size.Draw(t, "weight"), Delay: size.Draw(t, "delay")}); rapid.Bool().Draw(t, "linked") {
					n.AddDuplex(link)
					n.Links[len(n.Links)-1].Weight += float64(rapid.IntRange(0, 1).Draw(t, "uphill"))
				}
			}
		}
		var written strings.Builder
		check.Must(format.Write(&written, n, name))
		if back, err := formattest.NetworkFrom(written.String()); err != nil || !slices.Equal(namedLinks(back), namedLinks(n)) {
			t.Fatalf("%s\ncame back as %v, %v", &written, back, err)
		}
	})
}
