package attribute

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Graph is what GML, GraphML, node-link JSON and DOT have in common: nodes and edges with
// named values. Nothing is interpreted until build, because the unit, the direction and the nodes
// may all come after the edges.
type Graph struct {
	file       *input.File
	Attributes Set
	Directed   bool
	Nodes      []Node
	Edges      []Edge
	Index      map[ID]int
	vocabulary
}

// ID identifies a node. JSON tells the literal 1 from the string "1".
type ID struct {
	Text    string
	Literal bool
}

// Node is what becomes a router.
type Node struct {
	ID         ID
	Line       int
	Attributes Set
	// Group marks a box that a drawing puts around other nodes.
	Group bool
}

// Edge is what becomes a link, or a duplex pair of them.
type Edge struct {
	Source, Target ID
	Line           int
	Attributes     Set
	// Contrary marks a directed edge in an undirected graph, or the reverse.
	Contrary bool
	Arrows   Arrows
}

// NewGraph returns an empty graph whose errors name file.
func NewGraph(file *input.File) *Graph {
	return &Graph{file: file, Index: map[ID]int{}, vocabulary: vocabulary{map[[2]string]Attribute{}, map[string][]string{}, map[[2]string]bool{}}}
}

// AddNode refuses a repeated id, and a node over the limit.
func (g *Graph) AddNode(node Node) error {
	if earlier, repeated := g.Index[node.ID]; repeated {
		return g.file.ErrorAt(node.Line, "the node id %s was already used on line %d (give each node its own)",
			phrase.Quote(node.ID.Text), g.Nodes[earlier].Line)
	}
	if len(g.Nodes) == network.MaxRouters {
		return g.file.ErrorAt(node.Line, "there are more nodes than the limit of %d (use a smaller network)", network.MaxRouters)
	}
	g.Index[node.ID] = len(g.Nodes)
	g.Nodes = append(g.Nodes, node)
	return nil
}

// AddEdge refuses an edge over the limit. Its ends need not be known yet.
func (g *Graph) AddEdge(edge Edge) error {
	if len(g.Edges) == network.MaxLinks {
		return g.TooManyEdges(edge.Line)
	}
	g.Edges = append(g.Edges, edge)
	return nil
}

// TooManyEdges is the error for a graph that passes the limit at this line.
func (g *Graph) TooManyEdges(line int) error {
	return g.file.ErrorAt(line, "there are more edges than the limit of %d (use a smaller network)", network.MaxLinks)
}

// Build turns the nodes into routers and the edges into links.
func (g *Graph) Build(n *network.Network) error {
	links, err := g.newLinkReader(n)
	if err != nil {
		return err
	}
	g.dropGroups(n)
	g.followArrows(n)
	if err := g.buildRouters(n); err != nil {
		return err
	}
	for _, edge := range g.Edges {
		from, fromErr := g.Find(edge.Source, edge.Line)
		to, toErr := g.Find(edge.Target, edge.Line)
		if err := cmp.Or(fromErr, toErr); err != nil {
			return err
		}
		link, err := links.read(from, to, edge.Attributes)
		if err != nil {
			return err
		}
		if g.Directed != edge.Contrary || from == to {
			n.Links = append(n.Links, link)
		} else {
			n.AddDuplex(link)
		}
	}
	links.conclude(n)
	g.noteUnused(n)
	return nil
}

// Find returns the index of a node, or an error that blames line.
func (g *Graph) Find(id ID, line int) (int, error) {
	if i, ok := g.Index[id]; ok {
		return i, nil
	}
	if _, ok := g.Index[ID{id.Text, !id.Literal}]; ok {
		return 0, g.file.ErrorAt(line, "unknown node %s (write its id as a string everywhere, or nowhere)", phrase.Quote(id.Text))
	}
	return 0, g.file.ErrorAt(line, "unknown node %s (add a node with this id, or correct it)", phrase.Quote(id.Text))
}

func (g *Graph) dropGroups(n *network.Network) {
	if !slices.ContainsFunc(g.Nodes, func(node Node) bool { return node.Group }) {
		return
	}
	linked := map[ID]bool{}
	for _, edge := range g.Edges {
		linked[edge.Source], linked[edge.Target] = true, true
	}
	listed := len(g.Nodes)
	g.Nodes = slices.DeleteFunc(g.Nodes, func(node Node) bool { return node.Group && !linked[node.ID] })
	clear(g.Index)
	for i, node := range g.Nodes {
		g.Index[node.ID] = i
	}
	if dropped := listed - len(g.Nodes); dropped > 0 {
		n.Notef("ignored %s with no links, and kept the nodes inside", phrase.Counted(dropped, "group"))
	}
}

func (g *Graph) buildRouters(n *network.Network) error {
	unplaced := 0
	for _, node := range g.Nodes {
		name, ok := node.Attributes.First("name", "label")
		if g.Use(OfNodes, name); !ok {
			name = Attribute{Name: "id", Value: node.ID.Text, Line: node.Line}
		}
		if err := name.CheckLength(g.file); err != nil {
			return err
		}
		if name.Value == "" || strings.ContainsFunc(name.Value, textfile.IsControl) {
			return g.file.ErrorAt(name.Line, "the name %s is empty or has a control character (rename the node)", phrase.Quote(name.Value))
		}
		router := network.Router{Name: name.Value}
		if err := g.place(&router, node.Attributes); err != nil {
			return err
		}
		if !router.Placed {
			unplaced++
		}
		n.Routers = append(n.Routers, router)
	}
	if 0 < unplaced && unplaced < len(n.Routers) {
		n.Notef("found no position for %d of %d routers", unplaced, len(n.Routers))
	}
	return nil
}

func (g *Graph) place(r *network.Router, attributes Set) error {
	var pairs [][2]Attribute
	for _, axes := range [][2]string{{heading.Longitude, heading.Latitude}, {heading.X, heading.Y}} {
		x, _ := attributes.Number(axes[0])
		y, _ := attributes.Number(axes[1])
		pairs = append(pairs, [2]Attribute{x, y})
	}
	if pos, ok := attributes.Number("pos"); ok {
		if err := pos.CheckLength(g.file); err != nil {
			return err
		}
		// Graphviz writes "1,2!", Python "(1, 2)" and NumPy "[1. 2.]"; a third number is a height.
		parts := strings.FieldsFunc(pos.Value, func(r rune) bool { return strings.ContainsRune(",!()[] \t\n", r) })
		if len(parts) != 2 && len(parts) != 3 {
			return g.file.ErrorAt(pos.Line, "pos %s is not a position (write it as x,y)", phrase.Quote(pos.Value))
		}
		x, y := pos, pos
		x.Value, y.Value = parts[0], parts[1]
		pairs = append(pairs, [2]Attribute{x, y})
	}
	for _, pair := range pairs {
		if !cell.IsMissing(pair[0].Value) && !cell.IsMissing(pair[1].Value) {
			g.Use(OfNodes, pair[0])
			g.Use(OfNodes, pair[1])
			x, xErr := pair[0].Parse(g.file, cell.ParseNumber)
			y, yErr := pair[1].Parse(g.file, cell.ParseNumber)
			r.X, r.Y, r.Placed = x, y, true
			return cmp.Or(xErr, yErr)
		}
	}
	return nil
}
