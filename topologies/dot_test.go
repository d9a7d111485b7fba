package topologies

import (
	"strings"
	"testing"
)

var dotCases = []attributeCase{
	{"chain and defaults", "// c\nDiGraph G { edge [bw=5]; a:p:n -> b -> c [weight=2] /* c */ { edge [bw=7] c -> a } b -> a }",
		"a|b|c|0>1:5/2/0/0|1>0:5/2/0/0|1>2:5/2/0/0|2>0:7/2/0/0 ", "routing weight"},
	{"subgraphs", `digraph { subgraph s { a } subgraph s { { b } } -> c [bw=1e-3] }`, "a|b|c|0>2:0.001/1/0/0|1>2:0.001/1/0/0 ", ""},
	{"strict", `strict graph { a -- b [bw=1]; b -- a [bw=2] }`, "a|b|0>1:2/1/0/0|1>0:2/1/0/0 ", "merged 1"},
	{"arrows", `digraph { edge [bw=1] a -> b [dir=both]; a -> c [dir=back] }`, "a|b|c|0>1:1/1/0/0|1>0:1/1/0/0|2>0:1/1/0/0 ", "from dir"},
	{"labels", `graph { node [label="\N"]; "a\"" + "b" [pos="1,-2!"]; c [label="New\nYork"]; d [label=<<b>x</b>>] }`, `a"b@1,-2|New York|d `, ""},
	{"wrong edge", "graph {\na -> b }", "f:2: -> is not an edge of a graph", ""},
	{"bare hyphen", "graph {\nnew-york }", `f:2: unexpected "-"`, ""},
	{"truncated", "graph {\na -- b\n", "f:2: the file ends", ""},
	{"open string", "graph {\n\"a }", "f:2: the file ends inside a string", ""},
	{"two graphs", "graph { a }\ngraph { b }", "f:2: more follows", ""},
	{"deep", "graph " + strings.Repeat("{", 200), "f:1: the nesting", ""},
}

func TestDOT(t *testing.T) { attributeCheck(t, dotCases) }

func TestDOTRefusesAProductOverTheLimit(t *testing.T) {
	side := strings.Repeat("a,", 4000) + "a"
	_, err := attributeLoad("graph {" + side + "--" + side + "}")
	wantError(t, err, "more edges than the limit")
}

func FuzzDOT(f *testing.F) { attributeFuzz(f, dotFormat, writeDOT, dotCases) }
