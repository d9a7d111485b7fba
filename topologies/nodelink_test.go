package topologies

import (
	"fmt"
	"strings"
	"testing"
)

const nodeLinkSample = `{"directed": false, "graph": {"unit": "Gbit/s", "demands": {"0": {"1": 2.5}}},
"nodes": [{"id": 0, "name": "a", "pos": [1, 2]}, {"id": 1, "name": "b"}], "edges": [{"source": 0, "target": 1, "dist": 9, "capacity": 4}]}`

var nodeLinkCases = []attributeCase{
	{"TopoHub", nodeLinkSample, "a@1,2|b|0>1:4/1/0/0|1>0:4/1/0/0 Gbit/s", "no weights"},
	{"ids of any type", `{"links": [{"source": [0, 1], "target": "1", "bw": "1G", "cost": null}], "nodes": [{"id": [0,1]}, {"id": 1}, {"id": "1"}], "directed": true}`,
		"[0,1]|1|1#2|0>2:1000/1/0/0 Mbit/s", ""},
	{"D3", `{"nodes": [{"name": "a"}, {"label": "b"}], "links": [{"source": 0, "target": 1}]}`, "a|b|0>1:1000/1/0/0|1>0:1000/1/0/0 Mbit/s", `no "directed"`},
	{"unknown node", "{\"nodes\": [{\"id\": 0}],\n\"links\": [{\"source\": 0, \"target\": 1}]}", `f:2: unknown node "1"`, ""},
	{"duplicate id", "{\"nodes\": [{\"id\": 0},\n{\"id\": 0}]}", "f:2: the node id", ""},
	{"negative demand", strings.Replace(nodeLinkSample, "2.5", "-1", 1), `f:1: demand "-1" is negative`, ""},
	{"NaN", strings.Replace(nodeLinkSample, "4}", "NaN}", 1), "f:2: this is not valid JSON", ""},
	{"truncated", nodeLinkSample[:len(nodeLinkSample)-1], "f:2: the file ends", ""},
	{"two graphs", nodeLinkSample + "{}", "f:2: more follows", ""},
	{"both lists", `{"links": [], "edges": []}`, `f:1: "edges" repeats`, ""},
	{"other JSON", `{"nodes": [], "adjacency": []}`, "f:1: this JSON lacks", ""},
	{"deep", `{"a":` + strings.Repeat("[", 200), "f:1: the nesting", ""},
}

func TestNodeLink(t *testing.T) { attributeCheck(t, nodeLinkCases) }

func TestNodeLinkDemands(t *testing.T) {
	wantEqual(t, fmt.Sprint(must(attributeLoad(nodeLinkSample)).Traffic.Demands), "[{0 1 2.5}]")

	file := &text{path: "f", content: nodeLinkSample}
	other := &Network{Routers: []Router{{Name: "b"}, {Name: "a"}}, Unit: megabits}
	var traffic Traffic
	must(nodeLinkFormat.traffic(file, other, &traffic))
	wantEqual(t, fmt.Sprint(traffic.Demands), "[{1 0 2500}]")

	other.Routers[0].Name = "c"
	_, err := nodeLinkFormat.traffic(file, other, &traffic)
	wantError(t, err, `f:1: unknown router "b"`)
}

func FuzzNodeLink(f *testing.F) { attributeFuzz(f, nodeLinkFormat, writeNodeLink, nodeLinkCases) }
