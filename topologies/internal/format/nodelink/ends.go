package nodelink

import (
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// idOf takes the number 1.0 for 1, as Python does.
func idOf(text string, isLiteral bool) attribute.ID {
	if whole, fraction, _ := strings.Cut(text, "."); isLiteral && strings.Trim(fraction, "0") == "" {
		text = whole
	}
	return attribute.ID{Text: text, Literal: isLiteral}
}

// resolveEnds is for a file whose links do not go by the nodes' IDs. All must go by the same thing, or a slip in one would pass for a link.
func (r *reader) resolveEnds(n *network.Network) {
	g, named := r.graph, map[string]int{}
	for i, node := range g.Nodes {
		name, ok := node.Attributes.First("name", "label")
		if _, repeated := named[name.Value]; repeated {
			named[name.Value] = -1
		} else if ok {
			named[name.Value] = i
		}
	}
	byID := func(id attribute.ID) (int, bool) { node, ok := g.Index[id]; return node, ok }
	byName := func(id attribute.ID) (int, bool) { node, ok := named[id.Text]; return node, ok && node >= 0 }
	byPosition := func(id attribute.ID) (int, bool) {
		node, err := strconv.Atoi(id.Text)
		return node, err == nil && id.Literal && node >= 0 && node < len(g.Nodes)
	}
	switch ends, withID := 2*len(g.Edges), r.countEnds(byID); {
	case r.countEnds(byPosition) == ends && (r.isOld || withID == 0):
		if r.renameEnds(byPosition) {
			n.Notef("the links name nodes by their position in the list, from 0, as D3 and NetworkX 1 write them")
		}
	case withID < ends && r.countEnds(byName) == ends:
		r.renameEnds(byName)
	}
}

func (r *reader) countEnds(find func(attribute.ID) (int, bool)) (found int) {
	for _, edge := range r.graph.Edges {
		for _, end := range [...]attribute.ID{edge.Source, edge.Target} {
			if _, ok := find(end); ok {
				found++
			}
		}
	}
	return found
}

func (r *reader) renameEnds(find func(attribute.ID) (int, bool)) (changed bool) {
	for i := range r.graph.Edges {
		for _, end := range [...]*attribute.ID{&r.graph.Edges[i].Source, &r.graph.Edges[i].Target} {
			node, _ := find(*end)
			changed, *end = changed || *end != r.graph.Nodes[node].ID, r.graph.Nodes[node].ID
		}
	}
	return changed
}
