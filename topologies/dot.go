package topologies

import "strings"

// Graphviz's DOT has its own parser here because gonum's syntax tree has no lines to blame for a
// bad value, and no bound on its depth.
var dotFormat = format{
	name: "Graphviz DOT",
	recognizes: func(file *text) bool {
		p := dotParser{dotScanner: dotScanner{cursor: file.head()}}
		_, ok := p.header()
		return ok
	},
	network: dotRead,
}

type dotParser struct {
	dotScanner
	graph *attributeGraph
	// merged finds the edge between two nodes of a strict graph, and is nil for any other.
	merged map[[2]int]int
	// listed counts edges before merging, which is the work done.
	listed int
}

// dotScope is the graph or a subgraph. A named subgraph may be opened again.
type dotScope struct {
	parent *dotScope
	depth  int
	// own holds the defaults set here, by keyword; the parent's apply beneath them.
	own      map[string]attributeSet
	members  []int
	isMember map[int]bool
	named    map[string]*dotScope
}

func dotScopeIn(parent *dotScope, depth int) *dotScope {
	return &dotScope{parent: parent, depth: depth, own: map[string]attributeSet{}, isMember: map[int]bool{}, named: map[string]*dotScope{}}
}

func (s *dotScope) defaults(keyword string) attributeSet {
	if s.parent == nil {
		return s.own[keyword]
	}
	return s.parent.defaults(keyword).with(s.own[keyword]...)
}

func dotRead(file *text, n *Network) error {
	p := dotParser{dotScanner: dotScanner{cursor: file.start()}, graph: attributeGraphOf(file)}
	p.graph.directed, _ = p.header()
	root := dotScopeIn(nil, 1)
	p.block(root)
	if p.token.kind != dotEnd {
		p.fail(file.errorAt(p.token.line, "more follows the end of the graph (keep one in each file)"))
	}
	if p.err != nil {
		return p.err
	}
	p.graph.attributes = root.own["graph"]
	for i := range p.graph.nodes {
		dotResolveLabel(&p.graph.nodes[i])
	}
	if merged := p.listed - len(p.graph.edges); merged > 0 {
		n.notef("merged %s, as the graph is strict", counted(merged, "repeated edge"))
	}
	dotFollowArrows(p.graph, n)
	return p.graph.build(n)
}

// header reads up to the opening brace, and reports whether it got there.
func (p *dotParser) header() (directed, ok bool) {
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

func (p *dotParser) block(scope *dotScope) {
	if scope.depth > maxNesting {
		p.fail(attributeTooDeep(p.file, p.token.line))
	}
	p.expect('{')
	for p.err == nil && !p.accept('}') {
		if !p.accept(';') {
			p.statement(scope)
		}
	}
}

func (p *dotParser) statement(scope *dotScope) {
	if p.token.is("graph") || p.token.is("node") || p.token.is("edge") {
		keyword := strings.ToLower(p.advance().text)
		if p.token.kind != '[' {
			p.unexpected("[")
		}
		scope.own[keyword] = scope.own[keyword].with(p.attributes()...)
		return
	}
	var first []int
	isSubgraph := p.atSubgraph()
	if isSubgraph {
		first = p.subgraph(scope)
	} else {
		id := p.id()
		if p.accept('=') {
			scope.own["graph"] = scope.own["graph"].with(p.value(id))
			return
		}
		first = p.nodes(scope, id)
	}
	if p.token.kind == dotEdge {
		p.chain(scope, first)
	} else if attributes := p.attributes(); !isSubgraph {
		for _, i := range first {
			p.graph.nodes[i].attributes = p.graph.nodes[i].attributes.with(attributes...)
		}
	}
}

func (p *dotParser) atSubgraph() bool { return p.token.kind == '{' || p.token.is("subgraph") }

func (p *dotParser) subgraph(parent *dotScope) []int {
	scope := dotScopeIn(parent, parent.depth+1)
	if p.accept(dotWord) && p.token.isID() {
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
func (p *dotParser) nodes(scope *dotScope, token dotToken) (list []int) {
	for ; p.err == nil; token = p.id() {
		id := attributeID{text: token.text}
		i, known := p.graph.index[id]
		if !known {
			i = len(p.graph.nodes)
			if err := p.graph.addNode(attributeNode{id: id, line: token.line, attributes: scope.defaults("node")}); err != nil {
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

func (p *dotParser) chain(scope *dotScope, first []int) {
	operator, kind := "--", "graph"
	if p.graph.directed {
		operator, kind = "->", "digraph"
	}
	ends, lines := [][]int{first}, []int{}
	for p.token.kind == dotEdge {
		t := p.advance()
		if t.text != operator {
			p.fail(p.file.errorAt(t.line, "%s is not an edge of a %s (use %s)", t.text, kind, operator))
		}
		if lines = append(lines, t.line); p.atSubgraph() {
			ends = append(ends, p.subgraph(scope))
		} else {
			ends = append(ends, p.nodes(scope, p.id()))
		}
	}
	stated := p.attributes()
	all := scope.defaults("edge").with(stated...)
	for i, line := range lines {
		// Two subgraphs multiply, so count before making anything.
		if p.listed += len(ends[i]) * len(ends[i+1]); p.listed > maxLinks {
			p.fail(p.graph.tooManyEdges(line))
		}
		if p.err != nil {
			return
		}
		for pair := range len(ends[i]) * len(ends[i+1]) {
			p.edge(ends[i][pair/len(ends[i+1])], ends[i+1][pair%len(ends[i+1])], line, all, stated)
		}
	}
}

func (p *dotParser) edge(from, to, line int, all, stated attributeSet) {
	g := p.graph
	if p.merged != nil {
		pair := [2]int{from, to}
		if !g.directed && from > to {
			pair = [2]int{to, from}
		}
		if i, repeated := p.merged[pair]; repeated {
			g.edges[i].attributes = g.edges[i].attributes.with(stated...)
			return
		}
		p.merged[pair] = len(g.edges)
	}
	g.edges = append(g.edges, attributeEdge{source: g.nodes[from].id, target: g.nodes[to].id, line: line, attributes: all})
}

func (p *dotParser) attributes() (set attributeSet) {
	for p.accept('[') {
		for p.err == nil && !p.accept(']') {
			name := p.id()
			p.expect('=')
			set = set.with(p.value(name))
			if !p.accept(',') {
				p.accept(';')
			}
		}
	}
	return set
}

func (p *dotParser) value(name dotToken) attribute {
	value := p.id()
	a := attribute{attributeName(name.text), value.text, value.line}
	if a.name == "label" && value.kind == dotHTML {
		// Markup is a drawing, not a name.
		a.value = ""
	}
	return a
}
