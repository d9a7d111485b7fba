package attribute

import (
	"slices"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// mostNames bounds how many different names of one kind are remembered.
const mostNames = 1000

// vocabulary is the names of attributes that a file has, and which of them have had an effect.
type vocabulary struct {
	known map[[2]string]Attribute
	// listed has them by kind, in the file's order.
	listed map[string][]string
	used   map[[2]string]bool
}

// Attribute returns one of a node, an edge or the graph, and remembers that the file has it.
func (g *Graph) Attribute(kind, written, value string, line int) Attribute {
	a, known := g.known[[2]string{kind, written}]
	if !known {
		if a = Named(written); value != "" && len(g.listed[kind]) < mostNames {
			g.known[[2]string{kind, written}], g.listed[kind] = a, append(g.listed[kind], written)
		}
	}
	a.Value, a.Line = value, line
	return a
}

// Use records that an attribute has had an effect.
func (g *Graph) Use(kind string, a Attribute) { g.used[[2]string{kind, a.written}] = true }

func (g *Graph) noteUnused(n *network.Network) {
	var parts []string
	for _, kind := range []string{OfEdges, OfNodes, OfGraph} {
		unused := slices.DeleteFunc(g.listed[kind], func(written string) bool {
			return g.used[[2]string{kind, written}] || kind == OfGraph && slices.Contains([]string{"name", "label", "multigraph", "hierarchic"}, strings.ToLower(written))
		})
		if len(unused) > 0 {
			parts = append(parts, "of "+kind+": "+phrase.List(unused))
		}
	}
	if len(parts) > 0 {
		n.Notef("ignored these attributes %s", strings.Join(parts, "; "))
	}
}
