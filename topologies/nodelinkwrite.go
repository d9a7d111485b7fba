package topologies

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
)

// nodeLinkWriter drops write errors, since the buffer keeps the first for Flush.
type nodeLinkWriter struct {
	out *bufio.Writer
	ids []string
}

// writeNodeLink uses the routers' names as node ids, and "edges", which NetworkX 3.6 reads by default.
func writeNodeLink(w io.Writer, n *Network) (notes []string, err error) {
	edges, directed, err := attributeEdges(n)
	if err == nil && n.Traffic != nil {
		err = n.Traffic.Validate(n)
	}
	if err != nil {
		return nil, err
	}
	p := nodeLinkWriter{out: bufio.NewWriter(w)}
	for _, r := range n.Routers {
		p.ids = append(p.ids, nodeLinkQuote(r.Name))
	}
	p.printf("{\n \"directed\": %t,\n \"multigraph\": false,\n \"graph\": {\"name\": %s", directed, nodeLinkQuote(n.Name))
	if n.Unit != "" {
		p.printf(`, "unit": %s`, nodeLinkQuote(n.Unit))
	}
	if n.Traffic != nil {
		p.traffic(n.Traffic)
	}
	p.printf("},\n \"nodes\": [")
	for i, r := range n.Routers {
		p.printf("%s\n  {\"id\": %s", nodeLinkComma(i), p.ids[i])
		if r.Placed {
			p.printf(`, "pos": [%s, %s]`, formatNumber(r.X), formatNumber(r.Y))
		}
		p.printf("}")
	}
	p.printf("\n ],\n \"edges\": [")
	for i, l := range edges {
		p.printf("%s\n  {\"source\": %s, \"target\": %s", nodeLinkComma(i), p.ids[l.From], p.ids[l.To])
		for _, a := range attributesOfLink(l) {
			p.printf(`, "%s": %s`, a.name, a.value)
		}
		p.printf("}")
	}
	p.printf("\n ]\n}\n")
	return nil, p.out.Flush()
}

func (p nodeLinkWriter) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(p.out, format, args...)
}

func (p nodeLinkWriter) traffic(t *Traffic) {
	p.matrix(t.Demands)
	if len(t.Steps) == 0 {
		return
	}
	p.printf(`, "demand_steps": [`)
	for i, step := range t.Steps {
		p.printf("%s\n {\"time\": %s", nodeLinkComma(i), formatNumber(step.Time))
		p.matrix(step.Demands)
		p.printf("}")
	}
	p.printf("]")
}

func (p nodeLinkWriter) matrix(demands []Demand) {
	// A source may be a key only once.
	if !slices.IsSortedFunc(demands, compareDemands) {
		demands = slices.SortedStableFunc(slices.Values(demands), compareDemands)
	}
	p.printf(`, "demands": {`)
	for i, d := range demands {
		if i == 0 || demands[i-1].Source != d.Source {
			p.printf("%s\n  %s: {", nodeLinkComma(i), p.ids[d.Source])
		}
		after := ", "
		if i+1 == len(demands) || demands[i+1].Source != d.Source {
			after = "}"
		}
		p.printf("%s: %s%s", p.ids[d.Target], formatNumber(d.Rate), after)
	}
	p.printf("}")
}

func nodeLinkComma(position int) string {
	if position == 0 {
		return ""
	}
	return ","
}

func nodeLinkQuote(s string) string {
	quoted, _ := json.Marshal(s)
	return strings.ReplaceAll(string(quoted), textfile.ByteOrderMark, `\ufeff`)
}
