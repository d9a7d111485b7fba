package topologies_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

// reading gives each directed link as from>to:capacity/weight, the unit, and each step as its time and demands.
func reading(n *topologies.Network, traffic *topologies.Traffic) string {
	var parts []string
	for _, l := range n.Links {
		parts = append(parts, fmt.Sprintf("%s>%s:%v/%v", n.Routers[l.From].Name, n.Routers[l.To].Name, l.Capacity, l.Weight))
	}
	if traffic == nil {
		return strings.TrimSpace(strings.Join(parts, " ") + " " + n.Unit)
	}
	steps := traffic.Steps
	if parts = nil; len(steps) == 0 {
		steps = []topologies.Step{{Demands: traffic.Demands}}
	}
	for _, step := range steps {
		if len(steps) > 1 {
			parts = append(parts, fmt.Sprintf("@%v", step.Time))
		}
		for _, d := range step.Demands {
			parts = append(parts, fmt.Sprintf("%s>%s:%v", n.Routers[d.Source].Name, n.Routers[d.Target].Name, d.Rate))
		}
	}
	return strings.Join(parts, " ")
}

// trait wants a reading and part of a note or, if want starts with "error: ", part of an error.
type trait struct {
	network, traffic, want, note string
	options                      topologies.Options
}

func (c trait) check(t *testing.T, networkPath, trafficPath string) {
	t.Helper()
	n, err := c.options.LoadNetwork(networkPath, 0)
	var traffic *topologies.Traffic
	if err == nil && c.traffic != "" {
		traffic, err = c.options.LoadTraffic(trafficPath, n, 0)
	}
	if cause, isError := strings.CutPrefix(c.want, "error: "); isError {
		check.Error(t, err, cause)
		return
	} else if err != nil {
		t.Fatal(err)
	}
	check.Equal(t, reading(n, traffic), c.want)
	notes := n.Notes
	if traffic != nil {
		notes = traffic.Notes
	}
	if !strings.Contains(strings.Join(notes, "\n"), c.note) {
		t.Errorf("no note has %q: %q", c.note, notes)
	}
}

func TestFilesOfOtherTools(t *testing.T) {
	const (
		thousands = "ash>elm:1000 ash>oak:2000 elm>ash:3000 elm>oak:4000 oak>ash:5000 oak>elm:6000"
		square    = "0>1:1 0>2:2 1>0:3 1>2:4 2>0:5 2>1:6"
		tenGig    = "ash>elm:10000/1 elm>ash:10000/1 Mbit/s"
		plain     = "ash>elm:1000/1 elm>ash:1000/1 Mbit/s"
		tens      = "ash>elm:10/1 elm>ash:10/1 elm>oak:10/1 oak>elm:10/1"
		unequal   = "ash>elm:10/1 elm>ash:10/1 elm>oak:20/1 oak>elm:20/1"
		weighted  = "ash>elm:1000/10 elm>ash:1000/10 elm>oak:1000/20 oak>elm:1000/20"
	)
	for _, c := range []trait{
		{network: "yed-no-arrows/net.gml", want: tenGig, note: "no arrowhead"},
		{network: "yed-no-arrows/net.graphml", want: "ash>elm:10000/1 ash>oak:10000/1 elm>ash:10000/1 elm>oak:10000/1 oak>ash:10000/1 oak>elm:10000/1 Mbit/s"},
		{network: "matrix-unit-dropped/net.csv", traffic: "corner.csv", want: thousands},
		{network: "matrix-unit-dropped/net.csv", traffic: "corner2.csv", want: thousands},
		{network: "matrix-unit-dropped/net.csv", traffic: "title.csv", want: thousands},
		{network: "matrix-transposed/net.csv", traffic: "tm.csv", want: "ash>oak:5"},
		{network: "unit-vs-docs/net.csv", traffic: "tm.csv", want: "ash>elm:1 elm>ash:1", note: "taken to be in Gbit/s"},
		{network: "series-column/net.csv", traffic: "hour.csv", want: "@0 ash>oak:5 @3600 ash>oak:7"},
		{network: "series-column/net.csv", traffic: "datetime.csv", want: "@0 ash>oak:5 @86400 ash>oak:7"},
		{network: "series-column/net.csv", traffic: "unit.csv", want: "ash>oak:5000 oak>ash:700"},
		{network: "times-past-midnight/net.csv", traffic: "tm.csv", want: "@0 ash>oak:1 @300 ash>oak:2 @600 ash>oak:3"},
		{network: "weights-column/ospf.txt", want: weighted + " kbit/s"},
		{network: "weights-column/weights.txt", want: weighted},
		{network: "attributes-dropped/net.json", want: "ash>elm:10/7 elm>ash:10/7 Gbit/s"},
		{network: "attributes-dropped/same.csv", want: "ash>elm:10/7 elm>ash:10/7 Gbit/s"},
		{network: "attributes-dropped/units.graphml", want: "ash>elm:10/1 elm>ash:10/1 Gbit/s"},
		{network: "repetita-position/net.json", traffic: "tm.demands", want: "0>2:5", note: "differ from the numbers in their names"},
		{network: "declared-encoding/net.graphml", want: "Łąka>elm:1000/1 elm>Łąka:1000/1 Mbit/s"},
		{network: "flat-matrices/net.csv", traffic: "flat.txt", want: "@0 " + square + " @1 0>1:2 0>2:4 1>0:6 1>2:8 2>0:10 2>1:12", note: "numbers that name them"},
		{network: "flat-matrices/net.csv", traffic: "square.txt", want: square},
		{network: "flat-matrices/net.csv", traffic: "list.txt", want: "0>2:5 2>0:6"},
		{network: "edge-lists/plain.txt", want: "ash>elm:1000/1 elm>ash:1000/1 elm>oak:1000/1 oak>elm:1000/1 Mbit/s"},
		{network: "edge-lists/nx.txt", want: unequal},
		{network: "edge-lists/noheader.csv", want: "0>1:1000/10 1>0:1000/10 Mbit/s", note: "--columns"},
		{network: "mixed-blanks/a.txt", want: "2>1:500/1 1>2:500/1", note: `"loss"`},
		{network: "mixed-blanks/b.txt", want: unequal},
		{network: "json-node-refs/byindex.json", want: plain},
		{network: "json-node-refs/byname.json", want: plain},
		{network: "json-node-refs/float.json", traffic: "tm.csv", want: "0.0>1.0:5"},
		{network: "missing-as-nan/igraph.gml", want: tens, note: "median"},
		{network: "missing-as-nan/r.csv", want: tens, note: "median"},
		{network: "missing-as-nan/unused.json", want: "ash>elm:10/1 elm>ash:10/1", note: `"height"`},
		{network: "sectioned-files/pyntm.csv", want: "ash>elm:100/4 elm>ash:100/4", note: "INTERFACES_TABLE"},
		{network: "sectioned-files/pyntm.csv", traffic: "pyntm.csv", want: "ash>elm:30"},
		{network: "sectioned-files/routerlink.txt", want: "ash>elm:10/1 elm>ash:10/1 Mbit/s"},
		{network: "operator-sheet/az.csv", want: tenGig},
		{network: "operator-sheet/ge.csv", want: tenGig},
	} {
		t.Run(c.network+" "+c.traffic, func(t *testing.T) {
			path := filepath.Join("testdata/cases", c.network)
			c.check(t, path, filepath.Join(filepath.Dir(path), c.traffic))
		})
	}
}

func TestTraitsOfTablesAndTheOptionsThatSettleThem(t *testing.T) {
	const (
		line    = "source,target,capacity\na,b,1G\nb,c,1G\n"
		numbers = "source,target,capacity\n3,1,10\n1,2,10\n"
		oneWay  = "digraph { a -> b; b -> c }"
	)
	type options = topologies.Options
	for name, c := range map[string]trait{
		"totals":             {network: line, traffic: ",a,b,c,Total\na,0,1,2,3\nb,0,0,4,4\nc,0,0,0,0\nTotal,0,1,6,7\n", want: "a>b:1 a>c:2 b>c:4", note: "Total"},
		"remarks":            {network: line, traffic: ",a,b,c,remarks\na,0,1,0,busy\nb,0,0,4,\nc,0,0,0,\n", want: "a>b:1 b>c:4", note: "remarks"},
		"row of units":       {network: line, traffic: ",a,b,c\n,Gbps,Gbps,Mbps\na,0,1,2\nb,,,\nc,,,\n", want: "a>b:1000 a>c:2"},
		"units of a list":    {network: line, traffic: "source,target,demand\n,,Gbps\na,b,1\nTotal,,1\n", want: "a>b:1000"},
		"missing demands":    {network: line, traffic: ",a,b,c\na,NA,1,NaN\nb,-,n/a,2\nc,,,\n", want: "a>b:1 b>c:2"},
		"a stranger":         {network: line, traffic: ",a,b,d\na,0,1,2\n", want: `error: "d"`},
		"from one":           {network: numbers, traffic: "0 1 0\n0 0 2\n0 0 0\n", want: "1>2:1 2>3:2", note: "numbers that name them"},
		"in file order":      {network: line, traffic: "0 1 0\n0 0 2\n0 0 0\n", want: "a>b:1 b>c:2", note: "order"},
		"list or square":     {network: "0 1\n1 2\n", traffic: "0 1 5\n1 0 6\n2 1 0\n", want: "error: --traffic-layout"},
		"said to be list":    {network: numbers, traffic: "1 2 5\n2 3 6\n3 1 7\n", options: options{TrafficLayout: "list"}, want: "3>1:7 1>2:5 2>3:6"},
		"transposed":         {network: line, traffic: ",a,b\na,0,1\nb,0,0\n", options: options{TrafficLayout: "transposed"}, want: "b>a:1"},
		"traffic unit":       {network: line, traffic: "source,target,demand\na,b,2\n", options: options{TrafficUnit: "kbps"}, want: "a>b:0.002"},
		"stated unit wins":   {network: line, traffic: "source,target,demand (Gbps)\na,b,2\n", options: options{TrafficUnit: "kbps"}, want: "a>b:2000"},
		"unit":               {network: "source,target,capacity\na,b,2\n", options: options{Unit: "Gbps"}, want: "a>b:2/1 b>a:2/1 Gbit/s"},
		"no such unit":       {network: line, options: options{Unit: "GB"}, want: "error: GB"},
		"one way":            {network: oneWay, want: "a>b:1000/1 b>c:1000/1 Mbit/s", note: "warning: because links run one way"},
		"duplex":             {network: oneWay, options: options{Duplex: true}, want: "a>b:1000/1 b>a:1000/1 b>c:1000/1 c>b:1000/1 Mbit/s"},
		"encoding":           {network: "source,target\n\xa3\xb1ka,b\n", options: options{Encoding: "iso-8859-2"}, want: "Łąka>b:1000/1 b>Łąka:1000/1 Mbit/s"},
		"no encoding":        {network: line, options: options{Encoding: "klingon"}, want: "error: klingon"},
		"columns":            {network: "a,b,7,2\n", options: options{Columns: "source,target,capacity,weight"}, want: "a>b:7/2 b>a:7/2"},
		"unit below":         {network: line, traffic: ",a,b\na,0,1\nb,0,0\nAll values in Gbps\n", want: "a>b:1000", note: "Gbit/s"},
		"footnotes":          {network: "source,target,capacity\na,b,2\n,,\nCapacities in Gbps,,\nFrom the inventory,,\n", want: "a>b:2/1 b>a:2/1 Gbit/s"},
		"a quiet last row":   {network: "source,target\na,New York\n", traffic: ",a,New York\n\na,,1\n\nNew York,,\n", want: "a>New York:1"},
		"unit among remarks": {network: line, traffic: ",a,b\na,0,1\nb,0,0\nNote:,in Gbps\n", want: "a>b:1", note: "warning: a row below"},
		"day numbers":        {network: line, traffic: "date,hour,source,target,demand\n40000,23,a,b,1\n40001,0,a,b,2\n", want: "@3.4560828e+09 a>b:1 @3.4560864e+09 a>b:2"},
		"compact dates":      {network: line, traffic: "date,hour,source,target,demand\n20240131,23,a,b,1\n20240201,0,a,b,2\n", want: "@82800 a>b:1 @86400 a>b:2"},
		"months":             {network: line, traffic: "month,source,target,demand\n2024-01,a,b,1\n2024-02,a,b,2\n", want: "@0 a>b:1 @2.6784e+06 a>b:2"},
		"no hour":            {network: line, traffic: "hour,source,target,demand\nNaN,a,b,1\n", want: "error: the hour is missing"},
		"no footnote":        {network: "source,target\nNew York,b\nNew York\n", want: "error: needs a source and a target"},
		"rows in the title":  {network: line, traffic: "Rows are destinations\n,a,b\na,0,1\nb,0,0\n", want: "b>a:1"},
		"rows from a tool":   {network: line, traffic: "Rows to check\n,a,b\na,0,1\nb,0,0\n", want: "a>b:1"},
		"unit as a name":     {network: "source,target,Gbps\na,b,2\n", want: "a>b:2/1 b>a:2/1 Gbit/s"},
		"unit as a demand":   {network: line, traffic: "source,target,gbps\na,b,2\n", want: "a>b:2000"},
		"unit gives way":     {network: "source,target,Mbps,Gbps,speed\na,b,1000,1,10 Gig\n", want: "a>b:10000/1 b>a:10000/1 Mbit/s"},
		"hours wrap":         {network: line, traffic: "hour,source,target,demand\n23,a,b,1\n0,a,b,2\n", want: "@0 a>b:1 @3600 a>b:2", note: "midnight"},
		"hours count on":     {network: line, traffic: "hour,source,target,demand\n30,a,b,1\n0,a,b,2\n", want: "@0 a>b:2 @108000 a>b:1"},
		"weeks":              {network: line, traffic: "week,source,target,demand\n0,a,b,1\n1,a,b,2\n", want: "@0 a>b:1 @604800 a>b:2"},
		"years":              {network: line, traffic: "year,source,target,demand\n2025,a,b,1\n2026,a,b,2\n", want: "@2025 a>b:1 @2026 a>b:2"},
		"unknown header":     {network: "V1,V2\na,b\nb,c\n", want: "error: --columns"},
		"header replaced":    {network: "u,v\na,b\nb,a\n", options: options{Columns: "source,target"}, want: "a>b:1000/1 b>a:1000/1 Mbit/s", note: "replaced"},
		"no side":            {network: line, traffic: "b,a,c\n0,1,2\n3,0,0\n0,0,0\n", want: "a>b:3 b>a:1 b>c:2", note: "no names"},
		"pandas counts":      {network: line, traffic: ",0,1,2\n0,0,1,0\n1,0,0,2\n2,0,0,0\n", want: "a>b:1 b>c:2", note: "order"},
		"R counts":           {network: numbers, traffic: ",V1,V2,V3\n1,NA,1,0\n2,0,NA,2\n3,0,0,NA\n", want: "1>2:1 2>3:2"},
		"R melts":            {network: line, traffic: ",Var1,Var2,value\n1,a,b,4\n", want: "a>b:4"},
		"a router named ted": {network: `{"graph": {"demands": {"ted": {"b": 1}}}, "nodes": [{"id": "ted"}, {"id": "b"}], "links": [{"source": "ted", "target": "b", "capacity": 2}]}`, want: "ted>b:2/1 b>ted:2/1"},
		"row of totals":      {network: "source,target,capacity\na,b,5\nTotal,Total,5\n", want: "a>b:5/1 b>a:5/1", note: "totals"},
		"adjacency matrix":   {network: "0 1 1\n1 0 1\n1 1 0\n", want: "error: a square matrix"},
		"pickle":             {network: line, traffic: "\x80\x04\x95 more", want: "error: python3 -c"},
	} {
		t.Run(name, func(t *testing.T) {
			network, traffic := filepath.Join(t.TempDir(), "net"), filepath.Join(t.TempDir(), "traffic")
			check.WriteFile(t, network, c.network)
			check.WriteFile(t, traffic, c.traffic)
			c.check(t, network, traffic)
		})
	}
}

func TestAColumnOfUnitsMayBeTheDelays(t *testing.T) {
	path := filepath.Join(t.TempDir(), "net")
	check.WriteFile(t, path, "source,target,delay,unit\na,b,500,us\n")
	check.Equal(t, check.Must(topologies.LoadNetwork(path, 0)).Links[0].Delay, 0.0005)
}
