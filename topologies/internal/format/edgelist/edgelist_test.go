package edgelist_test

import (
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/format/dot"
	"github.com/spillway-te/spillway/topologies/internal/format/edgelist"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

var cases = []formattest.Case{
	{Name: "attributes", Content: "# a comment\na b {'bw': '2 Gbps', 'weight': 3, 'colour': 'a, b: c'}\n", Want: "a|b|0>1:2000/3/0/0|1>0:2000/3/0/0 Mbit/s", Note: `"colour"`},
	{Name: "both ways", Content: "a b {'capacity': 1}\nb a {'capacity': np.float64(2.0)}\n", Want: "a|b|0>1:1/1/0/0|1>0:2/1/0/0 "},
	{Name: "missing", Content: "a b {'capacity': 4}\nb a {'capacity': nan, 'weight': None}\n", Want: "a|b|0>1:4/1/0/0|1>0:4/1/0/0 ", Note: "median"},
	{Name: "negative", Content: "a b {}\nb c {'capacity': -1}\n", Want: `f:2: capacity "-1" is negative`},
	{Name: "cut short", Content: "a b {}\nb c {'capacity': 1", Want: "f:2: "},
}

func TestEdgeLists(t *testing.T) { formattest.Check(t, cases) }

func FuzzEdgeLists(f *testing.F) {
	formattest.Fuzz(f, edgelist.Recognizes, edgelist.Read, dot.Write, cases)
}
