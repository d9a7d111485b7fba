package dot_test

import (
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/format/dot"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

var cases = []formattest.Case{
	{Name: "chain and defaults", Content: "// c\nDiGraph G { edge [bw=5]; a:p:n -> b -> c [weight=2] /* c */ { edge [bw=7] c -> a } b -> a }",
		Want: "a|b|c|0>1:5/2/0/0|1>0:5/2/0/0|1>2:5/2/0/0|2>0:7/2/0/0 ", Note: "routing weight"},
	{Name: "subgraphs", Content: `digraph { subgraph s { a } subgraph s { { b } } -> c [bw=1e-3] }`, Want: "a|b|c|0>2:0.001/1/0/0|1>2:0.001/1/0/0 "},
	{Name: "strict", Content: `strict graph { a -- b [bw=1]; b -- a [bw=2] }`, Want: "a|b|0>1:2/1/0/0|1>0:2/1/0/0 ", Note: "merged 1"},
	{Name: "arrows", Content: `digraph { edge [bw=1] a -> b [dir=both]; a -> c [dir=back] }`, Want: "a|b|c|0>1:1/1/0/0|1>0:1/1/0/0|2>0:1/1/0/0 ", Note: "from dir"},
	{Name: "labels", Content: `graph { node [label="\N"]; "a\"" + "b" [pos="1,-2!"]; c [label="New\nYork"]; d [label=<<b>x</b>>] }`, Want: `a"b@1,-2|New York|d `},
	{Name: "wrong edge", Content: "graph {\na -> b }", Want: "f:2: -> is not an edge of a graph"},
	{Name: "bare hyphen", Content: "graph {\nnew-york }", Want: `f:2: unexpected "-"`},
	{Name: "truncated", Content: "graph {\na -- b\n", Want: "f:2: the file ends"},
	{Name: "open string", Content: "graph {\n\"a }", Want: "f:2: the file ends inside a string"},
	{Name: "two graphs", Content: "graph { a }\ngraph { b }", Want: "f:2: more follows"},
	{Name: "deep", Content: "graph " + strings.Repeat("{", 200), Want: "f:1: the nesting"},
}

func TestDOT(t *testing.T) { formattest.Check(t, cases) }

func TestDOTRefusesAProductOverTheLimit(t *testing.T) {
	side := strings.Repeat("a,", 4000) + "a"
	_, err := formattest.Load("graph {" + side + "--" + side + "}")
	check.Error(t, err, "more edges than the limit")
}

func FuzzDOT(f *testing.F) { formattest.Fuzz(f, dot.Recognizes, dot.Read, dot.Write, cases) }
