package dot

import (
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// resolveLabel turns a label into the text that Graphviz would show, on one line.
func resolveLabel(node *attribute.Node) {
	label, ok := node.Attributes.First("label")
	// No escape shrinks more than eightfold, so a longer label is left for the check on names.
	if !ok || len(label.Value) > 8*attribute.Longest {
		return
	}
	var shown strings.Builder
	for rest := label.Value; rest != "" && shown.Len() <= 8*attribute.Longest; {
		var before string
		before, rest, _ = strings.Cut(rest, `\`)
		if shown.WriteString(before); rest == "" {
			break
		}
		switch rest[0] {
		case 'N':
			shown.WriteString(node.ID.Text)
		case 'n', 'l', 'r':
			if len(rest) > 1 {
				shown.WriteByte(' ')
			}
		default:
			shown.WriteByte(rest[0])
		}
		rest = rest[1:]
	}
	label.Value = attribute.Unescape(shown.String())
	node.Attributes = node.Attributes.With(label)
}

// followArrows lets dir decide which way an edge carries traffic, as the picture would suggest.
func followArrows(g *attribute.Graph, n *network.Network) {
	changed, weighted := 0, false
	for i := range g.Edges {
		edge := &g.Edges[i]
		dir, _ := edge.Attributes.First("dir")
		switch g.Use(attribute.OfEdges, dir); dir.Value {
		case "both", "none":
			edge.Contrary = g.Directed
		case "back":
			edge.Source, edge.Target, edge.Contrary = edge.Target, edge.Source, !g.Directed
		case "forward":
			edge.Contrary = !g.Directed
		}
		if edge.Contrary || dir.Value == "back" {
			changed++
		}
		if weight, ok := edge.Attributes.First("weight"); ok && weight.Rank == 0 {
			weighted = true
		}
	}
	if changed > 0 {
		n.Notef("took the direction of %s from dir (both and none are duplex)", phrase.Counted(changed, "edge"))
	}
	if weighted {
		n.Notef("took weight to be the routing weight, although Graphviz uses it for layout")
	}
}
