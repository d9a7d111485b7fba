package graphml

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

const header = xml.Header + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="unit" for="graph" attr.name="unit" attr.type="string"/>
  <key id="label" for="node" attr.name="label" attr.type="string"/>
  <key id="x" for="node" attr.name="x" attr.type="double"/>
  <key id="y" for="node" attr.name="y" attr.type="double"/>
  <key id="capacity" for="edge" attr.name="capacity" attr.type="double"/>
  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>
  <key id="delay_ms" for="edge" attr.name="delay_ms" attr.type="double"/>
  <key id="cost" for="edge" attr.name="cost" attr.type="double"/>
`

// Write uses the routers' names as node ids, as NetworkX does.
func Write(w io.Writer, n *network.Network) (notes []string, err error) {
	edges, directed, err := attribute.EdgesToWrite(n)
	if err != nil {
		return nil, err
	}
	ids := make([]string, len(n.Routers))
	for i, r := range n.Routers {
		if strings.ContainsAny(r.Name, "\v\f\uFFFE\uFFFF") {
			return nil, fmt.Errorf("XML cannot hold a character of the name %s (rename the router, or write JSON)", phrase.Quote(r.Name))
		}
		ids[i] = escape(r.Name)
	}
	out := bufio.NewWriter(w)
	// The buffer keeps the first error for Flush.
	printf := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) }
	edgeDefault := "undirected"
	if directed {
		edgeDefault = "directed"
	}
	printf("%s  <graph edgedefault=%q>\n", header, edgeDefault)
	if n.Unit != "" {
		printf("    <data key=\"unit\">%s</data>\n", escape(n.Unit))
	}
	for i, r := range n.Routers {
		printf(`    <node id="%s">`, ids[i])
		// Drawing tools show the label, but readers trim it, so a padded name goes by its id alone.
		if r.Name == strings.TrimSpace(r.Name) {
			printf(`<data key="label">%s</data>`, ids[i])
		}
		if r.Placed {
			printf(`<data key="x">%s</data><data key="y">%s</data>`, cell.FormatNumber(r.X), cell.FormatNumber(r.Y))
		}
		printf("</node>\n")
	}
	for _, l := range edges {
		printf(`    <edge source="%s" target="%s">`, ids[l.From], ids[l.To])
		for _, a := range attribute.OfLink(l) {
			printf(`<data key="%s">%s</data>`, a.Name, a.Value)
		}
		printf("</edge>\n")
	}
	printf("  </graph>\n</graphml>\n")
	return attribute.TrafficNotes(n, "GraphML"), out.Flush()
}

func escape(s string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(s))
	return strings.ReplaceAll(escaped.String(), textfile.ByteOrderMark, "&#xFEFF;")
}
