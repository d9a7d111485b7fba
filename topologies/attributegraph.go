package topologies

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
)

// attributeGraph is what GML, GraphML, node-link JSON and DOT have in common: nodes and edges with
// named values. Nothing is interpreted until build, because the unit, the direction and the nodes
// may all come after the edges.
type attributeGraph struct {
	file       *text
	attributes attributeSet
	directed   bool
	nodes      []attributeNode
	edges      []attributeEdge
	index      map[attributeID]int
}

// attributeID identifies a node. JSON tells the literal 1 from the string "1".
type attributeID struct {
	text    string
	literal bool
}

type attributeNode struct {
	id         attributeID
	line       int
	attributes attributeSet
	// group marks a box that a drawing puts around other nodes.
	group bool
}

type attributeEdge struct {
	source, target attributeID
	line           int
	attributes     attributeSet
	// contrary marks a directed edge in an undirected graph, or the reverse.
	contrary bool
}

func attributeGraphOf(file *text) *attributeGraph {
	return &attributeGraph{file: file, index: map[attributeID]int{}}
}

func (g *attributeGraph) addNode(node attributeNode) error {
	if earlier, repeated := g.index[node.id]; repeated {
		return g.file.errorAt(node.line, "the node id %s was already used on line %d (give each node its own)",
			quote(node.id.text), g.nodes[earlier].line)
	}
	if len(g.nodes) == maxRouters {
		return g.file.errorAt(node.line, "there are more nodes than the limit of %d (use a smaller network)", maxRouters)
	}
	g.index[node.id] = len(g.nodes)
	g.nodes = append(g.nodes, node)
	return nil
}

func (g *attributeGraph) addEdge(edge attributeEdge) error {
	if len(g.edges) == maxLinks {
		return g.tooManyEdges(edge.line)
	}
	g.edges = append(g.edges, edge)
	return nil
}

func (g *attributeGraph) tooManyEdges(line int) error {
	return g.file.errorAt(line, "there are more edges than the limit of %d (use a smaller network)", maxLinks)
}

// build turns the nodes into routers and the edges into links.
func (g *attributeGraph) build(n *Network) error {
	if a, ok := g.attributes.first("unit"); ok {
		if err := a.checkLength(g.file); err != nil {
			return err
		}
		known, _ := parseUnit(a.value)
		n.Unit = cmp.Or(known, a.value)
	}
	g.dropGroups(n)
	if err := g.buildRouters(n); err != nil {
		return err
	}
	links := attributeLinkReader{file: g.file, unit: cmp.Or(n.Unit, megabits)}
	for _, edge := range g.edges {
		from, fromErr := g.find(edge.source, edge.line)
		to, toErr := g.find(edge.target, edge.line)
		if err := cmp.Or(fromErr, toErr); err != nil {
			return err
		}
		link, err := links.read(from, to, edge.attributes)
		if err != nil {
			return err
		}
		if g.directed != edge.contrary || from == to {
			n.Links = append(n.Links, link)
		} else {
			n.addDuplex(link)
		}
	}
	links.conclude(n)
	return nil
}

func (g *attributeGraph) find(id attributeID, line int) (int, error) {
	if i, ok := g.index[id]; ok {
		return i, nil
	}
	if _, ok := g.index[attributeID{id.text, !id.literal}]; ok {
		return 0, g.file.errorAt(line, "unknown node %s (write its id as a string everywhere, or nowhere)", quote(id.text))
	}
	return 0, g.file.errorAt(line, "unknown node %s (add a node with this id, or correct it)", quote(id.text))
}

func (g *attributeGraph) dropGroups(n *Network) {
	if !slices.ContainsFunc(g.nodes, func(node attributeNode) bool { return node.group }) {
		return
	}
	linked := map[attributeID]bool{}
	for _, edge := range g.edges {
		linked[edge.source], linked[edge.target] = true, true
	}
	listed := len(g.nodes)
	g.nodes = slices.DeleteFunc(g.nodes, func(node attributeNode) bool { return node.group && !linked[node.id] })
	clear(g.index)
	for i, node := range g.nodes {
		g.index[node.id] = i
	}
	if dropped := listed - len(g.nodes); dropped > 0 {
		n.notef("ignored %s with no links, and kept the nodes inside", counted(dropped, "group"))
	}
}

func (g *attributeGraph) buildRouters(n *Network) error {
	unplaced := 0
	for _, node := range g.nodes {
		name, ok := node.attributes.first(attributeRouterName...)
		if !ok {
			name = attribute{"id", node.id.text, node.line}
		}
		if err := name.checkLength(g.file); err != nil {
			return err
		}
		if name.value == "" || strings.ContainsFunc(name.value, textfile.IsControl) {
			return g.file.errorAt(name.line, "the name %s is empty or has a control character (rename the node)", quote(name.value))
		}
		router := Router{Name: name.value}
		if err := g.place(&router, node.attributes); err != nil {
			return err
		}
		if !router.Placed {
			unplaced++
		}
		n.Routers = append(n.Routers, router)
	}
	if 0 < unplaced && unplaced < len(n.Routers) {
		n.notef("found no position for %d of %d routers", unplaced, len(n.Routers))
	}
	return nil
}

func (g *attributeGraph) place(r *Router, attributes attributeSet) error {
	var pairs [][2]attribute
	for _, axes := range attributeAxes {
		x, _ := attributes.first(axes[0]...)
		y, _ := attributes.first(axes[1]...)
		pairs = append(pairs, [2]attribute{x, y})
	}
	if pos, ok := attributes.first("pos"); ok {
		if err := pos.checkLength(g.file); err != nil {
			return err
		}
		// Graphviz writes "1,2!", Python "(1, 2)" and NumPy "[1. 2.]"; a third number is a height.
		parts := strings.FieldsFunc(pos.value, func(r rune) bool { return strings.ContainsRune(",!()[] \t\n", r) })
		if len(parts) != 2 && len(parts) != 3 {
			return g.file.errorAt(pos.line, "pos %s is not a position (write it as x,y)", quote(pos.value))
		}
		pairs = append(pairs, [2]attribute{{"pos", parts[0], pos.line}, {"pos", parts[1], pos.line}})
	}
	// Python and igraph have their own words for a coordinate that is not known.
	absent := func(a attribute) bool { return a.value == "" || a.value == "None" || strings.EqualFold(a.value, "NaN") }
	for _, pair := range pairs {
		if !absent(pair[0]) && !absent(pair[1]) {
			x, xErr := pair[0].parse(g.file, parseNumber)
			y, yErr := pair[1].parse(g.file, parseNumber)
			r.X, r.Y, r.Placed = x, y, true
			return cmp.Or(xErr, yErr)
		}
	}
	return nil
}
