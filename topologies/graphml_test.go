package topologies

import (
	"strings"
	"testing"
)

var graphMLCases = []attributeCase{
	{"keys and defaults", `<?xml version="1.0" encoding="ISO-8859-1"?><graphml>
		<key id="d0" for="edge" attr.name="Capacity"><default>7</default></key><key id="weight" for="node" attr.name="name"/>
		<graph edgedefault="directed"><edge source="a" target="b"/><edge source="b" target="c" directed="false"><data key="d0"> 9 </data></edge>
		<node id="a"><data key="weight">AT&T é</data></node><node id="b"/><node id="c"/></graph></graphml>`,
		"AT&T é|b|c|0>1:7/1/0/0|1>2:9/1/0/0|2>1:9/1/0/0 ", "one direction only"},
	{"yEd", `<graphml><key id="g" yfiles.type="nodegraphics"/><graph><node id="n0"><graph><node id="n0::n0"><data key="g">
		<y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>Oslo<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></node></graph></graphml>`,
		"Oslo@1,2 ", "no edgedefault"},
	{"unknown node", "<graphml><graph><node id='a'/>\n<edge source='a' target='b'/></graph></graphml>", `f:2: unknown node "b"`, ""},
	{"duplicate id", "<graphml><graph><node id='a'/>\n<node id='a'/></graph></graphml>", "f:2: the node id", ""},
	{"unknown key", "<graphml><graph><data key='k'/></graph></graphml>", "f:1: unknown key", ""},
	{"hyperedge", "<graphml><graph><hyperedge/></graph></graphml>", "f:1: a hyperedge", ""},
	{"two graphs", "<graphml><graph/><graph/></graphml>", "f:1: this is a second graph", ""},
	{"unclosed", "<graphml><graph><node id='a'>\n</graph></graphml>", "f:2: the closing tag", ""},
	{"truncated", "<graphml><graph>\n<node id='a'/>", "f:2: the file ends", ""},
	{"deep", "<graphml>" + strings.Repeat("<a>", 200), "f:1: the nesting", ""},
}

func TestGraphML(t *testing.T) { attributeCheck(t, graphMLCases) }

func FuzzGraphML(f *testing.F) { attributeFuzz(f, graphMLFormat, writeGraphML, graphMLCases) }
