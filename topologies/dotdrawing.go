package topologies

import "strings"

// dotResolveLabel turns a label into the text that Graphviz would show, on one line.
func dotResolveLabel(node *attributeNode) {
	label, ok := node.attributes.first("label")
	// No escape shrinks more than eightfold, so a longer label is left for the check on names.
	if !ok || len(label.value) > 8*attributeLongest {
		return
	}
	var shown strings.Builder
	for rest := label.value; rest != "" && shown.Len() <= 8*attributeLongest; {
		var before string
		before, rest, _ = strings.Cut(rest, `\`)
		if shown.WriteString(before); rest == "" {
			break
		}
		switch rest[0] {
		case 'N':
			shown.WriteString(node.id.text)
		case 'n', 'l', 'r':
			if len(rest) > 1 {
				shown.WriteByte(' ')
			}
		default:
			shown.WriteByte(rest[0])
		}
		rest = rest[1:]
	}
	label.value = attributeUnescape(shown.String())
	node.attributes = node.attributes.with(label)
}

// dotFollowArrows lets dir decide which way an edge carries traffic, as the picture would suggest.
func dotFollowArrows(g *attributeGraph, n *Network) {
	changed, weighted := 0, false
	for i := range g.edges {
		edge := &g.edges[i]
		dir, _ := edge.attributes.first("dir")
		switch dir.value {
		case "both", "none":
			edge.contrary = g.directed
		case "back":
			edge.source, edge.target, edge.contrary = edge.target, edge.source, !g.directed
		case "forward":
			edge.contrary = !g.directed
		}
		if edge.contrary || dir.value == "back" {
			changed++
		}
		if _, ok := edge.attributes.first("weight"); ok {
			weighted = true
		}
	}
	if changed > 0 {
		n.notef("took the direction of %s from dir (both and none are duplex)", counted(changed, "edge"))
	}
	if weighted {
		n.notef("took weight to be the routing weight, although Graphviz uses it for layout")
	}
}
