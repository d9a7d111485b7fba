package gml_test

import (
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/format/dot"
	"github.com/spillway-te/spillway/topologies/internal/format/gml"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

var cases = []formattest.Case{
	{Name: "Zoo", Content: `graph [ Geo_Extent "x" node [ id 0 label "AT&T [1]" Longitude 1 Latitude 2 ] node [ id 1 label "AT&amp;T [1]" Latitude 3 ]
		edge [ source 0 target 1 LinkSpeedRaw 1e9 ] edge [ source 1 target 0 id "e1" LinkLabel "1 Gbps" ] edge [ source 1 target 1 ] ]`,
		Want: "AT&T [1]@1,2|AT&T [1]#2|0>1:2000/1/0/0|1>0:2000/1/0/0 Mbit/s", Note: "ignored 1 self-loop"},
	{Name: "NetworkX", Content: `graph [ node [ id 0 label "Z&#252;rich" pos 1.5 pos 2 ] node [ id 1 ] edge [ source 0 target 1 capacity 4 ] directed 1 ]`,
		Want: "Zürich@1.5,2|1|0>1:4/1/0/0 ", Note: "no position"},
	{Name: "yEd", Content: "# note\nCreator \"yFiles\"\nVersion 2\ngraph\n[ node [ id 9 isGroup 1 ] node [ id 0 graphics [ x 1 y 2 Line [ ] ] LabelGraphics [ text \"a\" ] ] ]", Want: "a@1,2 ", Note: "1 group"},
	{Name: "unknown node", Content: "graph [ node [ id 0 ]\nedge [ source 0 target 1 ] ]", Want: `f:2: unknown node "1"`},
	{Name: "duplicate id", Content: "graph [ node [ id 0 ]\nnode [ id 0 ] ]", Want: `f:2: the node id "0" was already used on line 1`},
	{Name: "no id", Content: "graph [ node [ ] ]", Want: "f:1: the node has no id"},
	{Name: "no target", Content: "graph [ edge [ source 0 ] ]", Want: "f:1: the edge lacks"},
	{Name: "two values", Content: "graph [ edge [ weight 1 weight 2 ] ]", Want: "f:1: the weight was already given"},
	{Name: "truncated", Content: "graph [\nnode [ id 0 ]\n", Want: "f:2: the file ends inside a list"},
	{Name: "open string", Content: "graph [\nlabel \"a\n\n", Want: "f:2: the file ends inside a string"},
	{Name: "two graphs", Content: "graph [ ]\ngraph [ ]", Want: "f:2: this is a second graph"},
	{Name: "deep", Content: "graph [" + strings.Repeat("a [", 200), Want: "f:1: the nesting"},
}

func TestGML(t *testing.T) { formattest.Check(t, cases) }

func FuzzGML(f *testing.F) { formattest.Fuzz(f, gml.Recognizes, gml.Read, dot.Write, cases) }
