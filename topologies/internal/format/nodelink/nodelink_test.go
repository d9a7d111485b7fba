package nodelink_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/format/nodelink"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

const sample = `{"directed": false, "graph": {"unit": "Gbit/s", "demands": {"0": {"1": 2.5}}},
"nodes": [{"id": 0, "name": "a", "pos": [1, 2]}, {"id": 1, "name": "b"}], "edges": [{"source": 0, "target": 1, "dist": 9, "capacity": 4}]}`

var cases = []formattest.Case{
	{Name: "TopoHub", Content: sample, Want: "a@1,2|b|0>1:4/1/0/0|1>0:4/1/0/0 Gbit/s", Note: "no weights"},
	{Name: "ids of any type", Content: `{"links": [{"source": [0, 1], "target": "1", "bw": "1G", "cost": null}], "nodes": [{"id": [0,1]}, {"id": 1}, {"id": "1"}], "directed": true}`,
		Want: "[0,1]|1|1#2|0>2:1000/1/0/0 Mbit/s"},
	{Name: "D3", Content: `{"nodes": [{"name": "a"}, {"label": "b"}], "links": [{"source": 0, "target": 1}]}`, Want: "a|b|0>1:1000/1/0/0|1>0:1000/1/0/0 Mbit/s", Note: `no "directed"`},
	{Name: "unknown node", Content: "{\"nodes\": [{\"id\": 0}],\n\"links\": [{\"source\": 0, \"target\": 1}]}", Want: `f:2: unknown node "1"`},
	{Name: "duplicate id", Content: "{\"nodes\": [{\"id\": 0},\n{\"id\": 0}]}", Want: "f:2: the node id"},
	{Name: "negative demand", Content: strings.Replace(sample, "2.5", "-1", 1), Want: `f:1: demand "-1" is negative`},
	{Name: "bare word", Content: strings.Replace(sample, "4}", "Nil}", 1), Want: "f:2: this is not valid JSON"},
	{Name: "truncated", Content: sample[:len(sample)-1], Want: "f:2: the file ends"},
	{Name: "two graphs", Content: sample + "{}", Want: "f:2: more follows"},
	{Name: "both lists", Content: `{"links": [], "edges": []}`, Want: `f:1: "edges" repeats`},
	{Name: "other JSON", Content: `{"nodes": [], "adjacency": []}`, Want: "f:1: this JSON lacks"},
	{Name: "deep", Content: `{"a":` + strings.Repeat("[", 200), Want: "f:1: the nesting"},
}

func TestNodeLink(t *testing.T) { formattest.Check(t, cases) }

func TestNodeLinkDemands(t *testing.T) {
	check.Equal(t, fmt.Sprint(check.Must(formattest.Load(sample)).Traffic.Demands), "[{0 1 2.5}]")

	file := &input.File{Path: "f", Content: sample}
	other := &network.Network{Routers: []network.Router{{Name: "b"}, {Name: "a"}}, Unit: cell.Megabits}
	var traffic network.Traffic
	check.Must(nodelink.ReadTraffic(file, other, &traffic))
	check.Equal(t, fmt.Sprint(traffic.Demands), "[{1 0 2500}]")

	other.Routers[0].Name = "c"
	_, err := nodelink.ReadTraffic(file, other, &traffic)
	check.Error(t, err, `f:1: unknown router "b"`)
}

func FuzzNodeLink(f *testing.F) {
	formattest.Fuzz(f, nodelink.Recognizes, nodelink.Read, nodelink.Write, cases)
}
