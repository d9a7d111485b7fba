package graphml_test

import (
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/format/graphml"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

var cases = []formattest.Case{
	{Name: "keys and defaults", Content: `<?xml version="1.0" encoding="ISO-8859-1"?><graphml>
		<key id="d0" for="edge" attr.name="Capacity"><default>7</default></key><key id="weight" for="node" attr.name="name"/>
		<graph edgedefault="directed"><edge source="a" target="b"/><edge source="b" target="c" directed="false"><data key="d0"> 9 </data></edge>
		<node id="a"><data key="weight">AT&T é</data></node><node id="b"/><node id="c"/></graph></graphml>`,
		Want: "AT&T é|b|c|0>1:7/1/0/0|1>2:9/1/0/0|2>1:9/1/0/0 ", Note: "one direction only"},
	{Name: "yEd", Content: `<graphml><key id="g" yfiles.type="nodegraphics"/><graph><node id="n0"><graph><node id="n0::n0"><data key="g">
		<y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>Oslo<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></node></graph></graphml>`,
		Want: "Oslo@1,2 ", Note: "no edgedefault"},
	{Name: "unknown node", Content: "<graphml><graph><node id='a'/>\n<edge source='a' target='b'/></graph></graphml>", Want: `f:2: unknown node "b"`},
	{Name: "duplicate id", Content: "<graphml><graph><node id='a'/>\n<node id='a'/></graph></graphml>", Want: "f:2: the node id"},
	{Name: "unknown key", Content: "<graphml><graph><data key='k'/></graph></graphml>", Want: "f:1: unknown key"},
	{Name: "hyperedge", Content: "<graphml><graph><hyperedge/></graph></graphml>", Want: "f:1: a hyperedge"},
	{Name: "two graphs", Content: "<graphml><graph/><graph/></graphml>", Want: "f:1: this is a second graph"},
	{Name: "unclosed", Content: "<graphml><graph><node id='a'>\n</graph></graphml>", Want: "f:2: the closing tag"},
	{Name: "truncated", Content: "<graphml><graph>\n<node id='a'/>", Want: "f:2: the file ends"},
	{Name: "deep", Content: "<graphml>" + strings.Repeat("<a>", 200), Want: "f:1: the nesting"},
}

func TestGraphML(t *testing.T) { formattest.Check(t, cases) }

func FuzzGraphML(f *testing.F) {
	formattest.Fuzz(f, graphml.Recognizes, graphml.Read, graphml.Write, cases)
}
