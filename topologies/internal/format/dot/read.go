package dot

import (
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Recognizes reports whether the file starts with the header of a graph or a digraph.
func Recognizes(file *input.File) bool {
	p := parser{scanner: scanner{Cursor: file.Head()}}
	_, ok := p.header()
	return ok
}

type parser struct {
	scanner
	graph *attribute.Graph
	// merged finds the edge between two nodes of a strict graph, and is nil for any other.
	merged map[[2]int]int
	// listed counts edges before merging, which is the work done.
	listed int
}

// scope is the graph or a subgraph. A named subgraph may be opened again.
type scope struct {
	parent *scope
	depth  int
	// own holds the defaults set here, by keyword; the parent's apply beneath them.
	own      map[string]attribute.Set
	members  []int
	isMember map[int]bool
	named    map[string]*scope
}

func newScope(parent *scope, depth int) *scope {
	return &scope{parent: parent, depth: depth, own: map[string]attribute.Set{}, isMember: map[int]bool{}, named: map[string]*scope{}}
}

func (s *scope) defaults(keyword string) attribute.Set {
	if s.parent == nil {
		return s.own[keyword]
	}
	return s.parent.defaults(keyword).With(s.own[keyword]...)
}

// Read fills n from a graph or a digraph.
func Read(file *input.File, n *network.Network) error {
	p := parser{scanner: scanner{Cursor: file.Start()}, graph: attribute.NewGraph(file)}
	p.graph.Directed, _ = p.header()
	root := newScope(nil, 1)
	p.block(root)
	if p.token.kind != endToken {
		p.fail(file.ErrorAt(p.token.line, "more follows the end of the graph (keep one in each file)"))
	}
	if p.err != nil {
		return p.err
	}
	p.graph.Attributes = root.own["graph"]
	for i := range p.graph.Nodes {
		resolveLabel(&p.graph.Nodes[i])
	}
	if merged := p.listed - len(p.graph.Edges); merged > 0 {
		n.Notef("merged %s, as the graph is strict", phrase.Counted(merged, "repeated edge"))
	}
	followArrows(p.graph, n)
	return p.graph.Build(n)
}

// header reads up to the opening brace, and reports whether it got there.
func (p *parser) header() (directed, ok bool) {
	p.advance()
	if p.token.is("strict") {
		p.merged = map[[2]int]int{}
		p.advance()
	}
	if directed = p.token.is("digraph"); !directed && !p.token.is("graph") {
		return false, false
	}
	if p.advance(); p.token.isID() {
		p.advance()
	}
	return directed, p.token.kind == '{'
}

func (p *parser) block(scope *scope) {
	if scope.depth > input.MaxNesting {
		p.fail(p.File.TooDeep(p.token.line))
	}
	p.expect('{')
	for p.err == nil && !p.accept('}') {
		if !p.accept(';') {
			p.statement(scope)
		}
	}
}

func (p *parser) statement(scope *scope) {
	if p.token.is("graph") || p.token.is("node") || p.token.is("edge") {
		keyword := strings.ToLower(p.advance().text)
		if p.token.kind != '[' {
			p.unexpected("[")
		}
		scope.own[keyword] = scope.own[keyword].With(p.attributes(map[string]string{"graph": attribute.OfGraph, "node": attribute.OfNodes, "edge": attribute.OfEdges}[keyword])...)
		return
	}
	var first []int
	isSubgraph := p.atSubgraph()
	if isSubgraph {
		first = p.subgraph(scope)
	} else {
		id := p.id()
		if p.accept('=') {
			scope.own["graph"] = scope.own["graph"].With(p.value(attribute.OfGraph, id))
			return
		}
		first = p.nodes(scope, id)
	}
	if p.token.kind == edgeToken {
		p.chain(scope, first)
	} else if attributes := p.attributes(attribute.OfNodes); !isSubgraph {
		for _, i := range first {
			p.graph.Nodes[i].Attributes = p.graph.Nodes[i].Attributes.With(attributes...)
		}
	}
}

func (p *parser) atSubgraph() bool { return p.token.kind == '{' || p.token.is("subgraph") }

func (p *parser) subgraph(parent *scope) []int {
	scope := newScope(parent, parent.depth+1)
	if p.accept(wordToken) && p.token.isID() {
		name := p.advance().text
		if earlier := parent.named[name]; earlier != nil {
			scope = earlier
		}
		parent.named[name] = scope
	}
	p.block(scope)
	return scope.members
}

// nodes reads a list such as a:port, b, whose first id has been taken already.
func (p *parser) nodes(scope *scope, token token) (list []int) {
	for ; p.err == nil; token = p.id() {
		id := attribute.ID{Text: token.text}
		i, known := p.graph.Index[id]
		if !known {
			i = len(p.graph.Nodes)
			if err := p.graph.AddNode(attribute.Node{ID: id, Line: token.line, Attributes: scope.defaults("node")}); err != nil {
				p.fail(err)
				return nil
			}
		}
		for s := scope; s.parent != nil && !s.isMember[i]; s = s.parent {
			s.isMember[i], s.members = true, append(s.members, i)
		}
		list = append(list, i)
		for p.accept(':') {
			p.id()
		}
		if !p.accept(',') {
			break
		}
	}
	return list
}

func (p *parser) chain(scope *scope, first []int) {
	operator, kind := "--", "graph"
	if p.graph.Directed {
		operator, kind = "->", "digraph"
	}
	ends, lines := [][]int{first}, []int{}
	for p.token.kind == edgeToken {
		t := p.advance()
		if t.text != operator {
			p.fail(p.File.ErrorAt(t.line, "%s is not an edge of a %s (use %s)", t.text, kind, operator))
		}
		if lines = append(lines, t.line); p.atSubgraph() {
			ends = append(ends, p.subgraph(scope))
		} else {
			ends = append(ends, p.nodes(scope, p.id()))
		}
	}
	stated := p.attributes(attribute.OfEdges)
	all := scope.defaults("edge").With(stated...)
	for i, line := range lines {
		// Two subgraphs multiply, so count before making anything.
		if p.listed += len(ends[i]) * len(ends[i+1]); p.listed > network.MaxLinks {
			p.fail(p.graph.TooManyEdges(line))
		}
		if p.err != nil {
			return
		}
		for pair := range len(ends[i]) * len(ends[i+1]) {
			p.edge(ends[i][pair/len(ends[i+1])], ends[i+1][pair%len(ends[i+1])], line, all, stated)
		}
	}
}

func (p *parser) edge(from, to, line int, all, stated attribute.Set) {
	g := p.graph
	if p.merged != nil {
		pair := [2]int{from, to}
		if !g.Directed && from > to {
			pair = [2]int{to, from}
		}
		if i, repeated := p.merged[pair]; repeated {
			g.Edges[i].Attributes = g.Edges[i].Attributes.With(stated...)
			return
		}
		p.merged[pair] = len(g.Edges)
	}
	g.Edges = append(g.Edges, attribute.Edge{Source: g.Nodes[from].ID, Target: g.Nodes[to].ID, Line: line, Attributes: all})
}

func (p *parser) attributes(kind string) (set attribute.Set) {
	for p.accept('[') {
		for p.err == nil && !p.accept(']') {
			name := p.id()
			p.expect('=')
			set = set.With(p.value(kind, name))
			if !p.accept(',') {
				p.accept(';')
			}
		}
	}
	return set
}

func (p *parser) value(kind string, name token) attribute.Attribute {
	value := p.id()
	a := p.graph.Attribute(kind, name.text, value.text, value.line)
	if a.Name == "label" && value.kind == htmlToken {
		// Markup is a drawing, not a name.
		a.Value = ""
	}
	return a
}
