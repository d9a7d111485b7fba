package topologies

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

var graphMLFormat = format{name: "GraphML", recognizes: graphMLRecognizes, network: graphMLRead}

func graphMLDecoder(content string) *xml.Decoder {
	decoder := xmlDecoder(content)
	// This lets a bare & through. It would also close tags silently, so children matches them itself.
	decoder.Strict = false
	decoder.Entity = xml.HTMLEntity
	return decoder
}

func graphMLRecognizes(file *text) bool { return file.xmlRoot(graphMLDecoder) == "graphml" }

type graphMLElement struct {
	xml.StartElement
	line, depth int
}

func (e graphMLElement) get(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return a.Value
		}
	}
	return ""
}

type graphMLReader struct {
	file    *text
	decoder *xml.Decoder
	graph   *attributeGraph
	// keys gives the attribute name for each key id, and defaults the values for each kind of element.
	keys     map[string]string
	defaults map[string]attributeSet
	graphs   int
	unstated bool
}

func graphMLRead(file *text, n *Network) error {
	r := graphMLReader{
		file: file, decoder: graphMLDecoder(file.content), graph: attributeGraphOf(file),
		keys: map[string]string{}, defaults: map[string]attributeSet{},
	}
	if _, err := r.children(graphMLElement{}, func(root graphMLElement) error {
		_, err := r.children(root, r.topLevel)
		return err
	}); err != nil {
		return err
	}
	if r.unstated {
		n.notef("the graph has no edgedefault, so its edges were taken to be duplex links")
	}
	return r.graph.build(n)
}

// children visits each child, which the visitor must consume, and returns the text between them.
func (r *graphMLReader) children(parent graphMLElement, visit func(graphMLElement) error) (string, error) {
	if parent.depth > maxNesting {
		return "", attributeTooDeep(r.file, parent.line)
	}
	var content strings.Builder
	for {
		line, _ := r.decoder.InputPos()
		token, err := r.decoder.RawToken()
		switch syntax, malformed := errors.AsType[*xml.SyntaxError](err); {
		case errors.Is(err, io.EOF) && parent.depth == 0:
			return "", nil
		case errors.Is(err, io.EOF), malformed && strings.Contains(syntax.Msg, "unexpected EOF"):
			return "", attributeTruncated(r.file, line, "the element "+quote(parent.Name.Local))
		case malformed:
			return "", r.file.errorAt(syntax.Line, "this is not valid XML: %.200s (correct it, or export the file again)", syntax.Msg)
		case err != nil:
			return "", r.file.errorAt(line, "%w (export the file again)", err)
		}
		switch token := token.(type) {
		case xml.CharData:
			content.Write(token)
		case xml.StartElement:
			if err := visit(graphMLElement{token, line, parent.depth + 1}); err != nil {
				return "", err
			}
		case xml.EndElement:
			if token.Name != parent.Name {
				return "", r.file.errorAt(line, "the closing tag %s does not match the open element (close each element in turn)", quote(token.Name.Local))
			}
			return strings.TrimSpace(content.String()), nil
		}
	}
}

func (r *graphMLReader) skip(e graphMLElement) error {
	_, err := r.children(e, r.skip)
	return err
}

func (r *graphMLReader) topLevel(e graphMLElement) error {
	switch e.Name.Local {
	case "key":
		return r.key(e)
	case "data":
		return r.data(e, &r.graph.attributes)
	case "graph":
		if r.graphs++; r.graphs > 1 {
			return r.file.errorAt(e.line, "this is a second graph (keep one in each file)")
		}
		r.unstated = e.get("edgedefault") == ""
		r.graph.attributes = r.defaults["graph"].with(r.graph.attributes...)
		return r.contents(e, false, &r.graph.attributes)
	}
	return r.skip(e)
}

func (r *graphMLReader) key(e graphMLElement) error {
	id := e.get("id")
	name := attributeName(cmp.Or(e.get("attr.name"), id))
	if earlier, repeated := r.keys[id]; repeated && earlier != name {
		return r.file.errorAt(e.line, "the key id %s is used twice (give each key its own)", quote(id))
	}
	r.keys[id] = name
	_, err := r.children(e, func(child graphMLElement) error {
		value, err := r.children(child, r.skip)
		for _, kind := range []string{"graph", "node", "edge"} {
			if scope := cmp.Or(e.get("for"), "all"); child.Name.Local == "default" && (scope == kind || scope == "all") {
				r.defaults[kind] = r.defaults[kind].with(attribute{name, value, child.line})
			}
		}
		return err
	})
	return err
}

// contents reads a graph. One that is nested in a node or an edge joins the outer one.
func (r *graphMLReader) contents(e graphMLElement, directed bool, attributes *attributeSet) error {
	switch stated := e.get("edgedefault"); stated {
	case "":
	case "directed", "undirected":
		directed = stated == "directed"
	default:
		return r.file.errorAt(e.line, "edgedefault is %s (use directed or undirected)", quote(stated))
	}
	_, err := r.children(e, func(child graphMLElement) error {
		switch child.Name.Local {
		case "data":
			return r.data(child, attributes)
		case "node":
			return r.node(child, directed)
		case "edge":
			return r.edge(child, directed)
		case "hyperedge":
			return r.file.errorAt(child.line, "a hyperedge is not a link (replace it with a node and edges)")
		}
		return r.skip(child)
	})
	return err
}

func (r *graphMLReader) node(e graphMLElement, directed bool) error {
	if e.get("id") == "" {
		return r.file.errorAt(e.line, "the node has no id (give it one)")
	}
	at := len(r.graph.nodes)
	if err := r.graph.addNode(attributeNode{id: attributeID{text: e.get("id")}, line: e.line}); err != nil {
		return err
	}
	attributes, err := r.body(e, directed)
	r.graph.nodes[at].attributes = attributes
	r.graph.nodes[at].group = len(r.graph.nodes) > at+1
	return err
}

func (r *graphMLReader) edge(e graphMLElement, directed bool) error {
	edge := attributeEdge{source: attributeID{text: e.get("source")}, target: attributeID{text: e.get("target")}, line: e.line, contrary: directed}
	if edge.source.text == "" || edge.target.text == "" {
		return r.file.errorAt(e.line, "the edge lacks a source or a target (give both)")
	}
	switch stated := e.get("directed"); stated {
	case "":
	case "true", "1", "false", "0":
		edge.contrary = stated == "true" || stated == "1"
	default:
		return r.file.errorAt(e.line, "directed is %s (use true or false)", quote(stated))
	}
	var err error
	if edge.attributes, err = r.body(e, directed); err != nil {
		return err
	}
	return r.graph.addEdge(edge)
}

// body reads the inside of a node or an edge.
func (r *graphMLReader) body(e graphMLElement, directed bool) (attributeSet, error) {
	attributes := r.defaults[e.Name.Local]
	_, err := r.children(e, func(child graphMLElement) error {
		switch child.Name.Local {
		case "data":
			return r.data(child, &attributes)
		case "graph":
			return r.contents(child, directed, new(attributeSet))
		case "node", "edge":
			return r.file.errorAt(child.line, "this %s is inside the %s of line %d (close that first)", child.Name.Local, e.Name.Local, e.line)
		}
		return r.skip(child)
	})
	return attributes, err
}

func (r *graphMLReader) data(e graphMLElement, attributes *attributeSet) error {
	name, declared := r.keys[e.get("key")]
	if !declared {
		return r.file.errorAt(e.line, "unknown key %s (declare it with <key> before the graph)", quote(e.get("key")))
	}
	value, err := r.children(e, func(child graphMLElement) error { return r.drawing(child, attributes) })
	*attributes = attributes.with(attribute{name, value, e.line})
	return err
}

// drawing takes the label and the position from yEd's graphics, unless attributes give them.
func (r *graphMLReader) drawing(e graphMLElement, attributes *attributeSet) error {
	content, err := r.children(e, func(child graphMLElement) error { return r.drawing(child, attributes) })
	offer := func(name, value string) {
		if _, given := attributes.first(name); !given {
			*attributes = attributes.with(attribute{name, value, e.line})
		}
	}
	switch e.Name.Local {
	case "NodeLabel", "EdgeLabel":
		offer("label", content)
	case "Geometry":
		offer("x", e.get("x"))
		offer("y", e.get("y"))
	}
	return err
}
