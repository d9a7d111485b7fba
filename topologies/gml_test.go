package topologies

import (
	"strings"
	"testing"
)

var gmlCases = []attributeCase{
	{"Zoo", `graph [ Geo_Extent "x" node [ id 0 label "AT&T [1]" Longitude 1 Latitude 2 ] node [ id 1 label "AT&amp;T [1]" Latitude 3 ]
		edge [ source 0 target 1 LinkSpeedRaw 1e9 ] edge [ source 1 target 0 id "e1" LinkLabel "1 Gbps" ] edge [ source 1 target 1 ] ]`,
		"AT&T [1]@1,2|AT&T [1]#2|0>1:2000/1/0/0|1>0:2000/1/0/0 Mbit/s", "ignored 1 self-loop"},
	{"NetworkX", `graph [ node [ id 0 label "Z&#252;rich" pos 1.5 pos 2 ] node [ id 1 ] edge [ source 0 target 1 capacity 4 ] directed 1 ]`,
		"Zürich@1.5,2|1|0>1:4/1/0/0 ", "no position"},
	{"yEd", "# note\nCreator \"yFiles\"\nVersion 2\ngraph\n[ node [ id 9 isGroup 1 ] node [ id 0 graphics [ x 1 y 2 Line [ ] ] LabelGraphics [ text \"a\" ] ] ]", "a@1,2 ", "1 group"},
	{"unknown node", "graph [ node [ id 0 ]\nedge [ source 0 target 1 ] ]", `f:2: unknown node "1"`, ""},
	{"duplicate id", "graph [ node [ id 0 ]\nnode [ id 0 ] ]", `f:2: the node id "0" was already used on line 1`, ""},
	{"no id", "graph [ node [ ] ]", "f:1: the node has no id", ""},
	{"no target", "graph [ edge [ source 0 ] ]", "f:1: the edge lacks", ""},
	{"two values", "graph [ edge [ weight 1 weight 2 ] ]", "f:1: the weight was already given", ""},
	{"truncated", "graph [\nnode [ id 0 ]\n", "f:2: the file ends inside a list", ""},
	{"open string", "graph [\nlabel \"a\n\n", "f:2: the file ends inside a string", ""},
	{"two graphs", "graph [ ]\ngraph [ ]", "f:2: this is a second graph", ""},
	{"deep", "graph [" + strings.Repeat("a [", 200), "f:1: the nesting", ""},
}

func TestGML(t *testing.T) { attributeCheck(t, gmlCases) }

func FuzzGML(f *testing.F) { attributeFuzz(f, gmlFormat, writeDOT, gmlCases) }
