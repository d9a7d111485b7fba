package nodelink

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// writer drops write errors, since the buffer keeps the first for Flush.
type writer struct {
	out *bufio.Writer
	ids []string
}

// Write uses the routers' names as node ids, and "edges", which NetworkX 3.6 reads by default.
func Write(w io.Writer, n *network.Network) (notes []string, err error) {
	edges, directed, err := attribute.EdgesToWrite(n)
	if err == nil && n.Traffic != nil {
		err = n.Traffic.Validate(n)
	}
	if err != nil {
		return nil, err
	}
	p := writer{out: bufio.NewWriter(w)}
	for _, r := range n.Routers {
		p.ids = append(p.ids, quote(r.Name))
	}
	p.printf("{\n \"directed\": %t,\n \"multigraph\": false,\n \"graph\": {\"name\": %s", directed, quote(n.Name))
	if n.Unit != "" {
		p.printf(`, "unit": %s`, quote(n.Unit))
	}
	if n.Traffic != nil {
		p.traffic(n.Traffic)
	}
	p.printf("},\n \"nodes\": [")
	for i, r := range n.Routers {
		p.printf("%s\n  {\"id\": %s", comma(i), p.ids[i])
		if r.Placed {
			p.printf(`, "pos": [%s, %s]`, cell.FormatNumber(r.X), cell.FormatNumber(r.Y))
		}
		p.printf("}")
	}
	p.printf("\n ],\n \"edges\": [")
	for i, l := range edges {
		p.printf("%s\n  {\"source\": %s, \"target\": %s", comma(i), p.ids[l.From], p.ids[l.To])
		for _, a := range attribute.OfLink(l) {
			p.printf(`, "%s": %s`, a.Name, a.Value)
		}
		p.printf("}")
	}
	p.printf("\n ]\n}\n")
	return nil, p.out.Flush()
}

func (p writer) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(p.out, format, args...)
}

func (p writer) traffic(t *network.Traffic) {
	p.matrix(t.Demands)
	if len(t.Steps) == 0 {
		return
	}
	p.printf(`, "demand_steps": [`)
	for i, step := range t.Steps {
		p.printf("%s\n {\"time\": %s", comma(i), cell.FormatNumber(step.Time))
		p.matrix(step.Demands)
		p.printf("}")
	}
	p.printf("]")
}

func (p writer) matrix(demands []network.Demand) {
	// A source may be a key only once.
	if !slices.IsSortedFunc(demands, network.CompareDemands) {
		demands = slices.SortedStableFunc(slices.Values(demands), network.CompareDemands)
	}
	p.printf(`, "demands": {`)
	for i, d := range demands {
		if i == 0 || demands[i-1].Source != d.Source {
			p.printf("%s\n  %s: {", comma(i), p.ids[d.Source])
		}
		after := ", "
		if i+1 == len(demands) || demands[i+1].Source != d.Source {
			after = "}"
		}
		p.printf("%s: %s%s", p.ids[d.Target], cell.FormatNumber(d.Rate), after)
	}
	p.printf("}")
}

func comma(position int) string {
	if position == 0 {
		return ""
	}
	return ","
}

func quote(s string) string {
	quoted, _ := json.Marshal(s)
	return strings.ReplaceAll(string(quoted), textfile.ByteOrderMark, `\ufeff`)
}
