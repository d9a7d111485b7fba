package graphml

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

func newDecoder(content string) *xml.Decoder {
	decoder := input.XMLDecoder(content)
	// This lets a bare & through. It would also close tags silently, so children matches them itself.
	decoder.Strict = false
	decoder.Entity = xml.HTMLEntity
	return decoder
}

// Recognizes reports whether the file's root element is graphml.
func Recognizes(file *input.File) bool { return file.XMLRoot(newDecoder) == "graphml" }

type element struct {
	xml.StartElement
	line, depth int
}

func (e element) get(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return a.Value
		}
	}
	return ""
}

type reader struct {
	file    *input.File
	decoder *xml.Decoder
	graph   *attribute.Graph
	// keys gives the attribute name for each key id, or none for a drawing, and defaults the values for each kind of element.
	keys     map[string]string
	defaults map[string]attribute.Set
	graphs   int
	unstated bool
	// arrows are those of the edge being read.
	arrows attribute.Arrows
}

var kinds = map[string]string{"graph": attribute.OfGraph, "node": attribute.OfNodes, "edge": attribute.OfEdges}

// Read fills n from the file's one graph.
func Read(file *input.File, n *network.Network) error {
	r := reader{
		file: file, decoder: newDecoder(file.Content), graph: attribute.NewGraph(file),
		keys: map[string]string{}, defaults: map[string]attribute.Set{},
	}
	if _, err := r.children(element{}, func(root element) error {
		_, err := r.children(root, r.topLevel)
		return err
	}); err != nil {
		return err
	}
	if r.unstated {
		n.Notef("the graph has no edgedefault, so its edges were taken to be duplex links")
	}
	return r.graph.Build(n)
}

// children visits each child, which the visitor must consume, and returns the text between them.
func (r *reader) children(parent element, visit func(element) error) (string, error) {
	if parent.depth > input.MaxNesting {
		return "", r.file.TooDeep(parent.line)
	}
	var content strings.Builder
	for {
		line, _ := r.decoder.InputPos()
		token, err := r.decoder.RawToken()
		switch syntax, malformed := errors.AsType[*xml.SyntaxError](err); {
		case errors.Is(err, io.EOF) && parent.depth == 0:
			return "", nil
		case errors.Is(err, io.EOF), malformed && strings.Contains(syntax.Msg, "unexpected EOF"):
			return "", r.file.Truncated(line, "the element "+phrase.Quote(parent.Name.Local))
		case malformed:
			return "", r.file.ErrorAt(syntax.Line, "this is not valid XML: %.200s (correct it, or export the file again)", syntax.Msg)
		case err != nil:
			return "", r.file.ErrorAt(line, "%w (export the file again)", err)
		}
		switch token := token.(type) {
		case xml.CharData:
			content.Write(token)
		case xml.StartElement:
			if err := visit(element{token, line, parent.depth + 1}); err != nil {
				return "", err
			}
		case xml.EndElement:
			if token.Name != parent.Name {
				return "", r.file.ErrorAt(line, "the closing tag %s does not match the open element (close each element in turn)", phrase.Quote(token.Name.Local))
			}
			return strings.TrimSpace(content.String()), nil
		}
	}
}

func (r *reader) skip(e element) error {
	_, err := r.children(e, r.skip)
	return err
}

func (r *reader) topLevel(e element) error {
	switch e.Name.Local {
	case "key":
		return r.key(e)
	case "data":
		return r.data(e, attribute.OfGraph, &r.graph.Attributes)
	case "graph":
		if r.graphs++; r.graphs > 1 {
			return r.file.ErrorAt(e.line, "this is a second graph (keep one in each file)")
		}
		r.unstated = e.get("edgedefault") == ""
		r.graph.Attributes = r.defaults["graph"].With(r.graph.Attributes...)
		return r.contents(e, false, &r.graph.Attributes)
	}
	return r.skip(e)
}

func (r *reader) key(e element) error {
	id := e.get("id")
	name := cmp.Or(e.get("attr.name"), id)
	if e.get("yfiles.type") != "" {
		name = ""
	}
	if earlier, repeated := r.keys[id]; repeated && attribute.Named(earlier).Name != attribute.Named(name).Name {
		return r.file.ErrorAt(e.line, "the key id %s is used twice (give each key its own)", phrase.Quote(id))
	}
	r.keys[id] = name
	_, err := r.children(e, func(child element) error {
		value, err := r.children(child, r.skip)
		for _, kind := range []string{"graph", "node", "edge"} {
			if scope := cmp.Or(e.get("for"), "all"); child.Name.Local == "default" && (scope == kind || scope == "all") {
				r.defaults[kind] = r.defaults[kind].With(r.graph.Attribute(kinds[kind], name, value, child.line))
			}
		}
		return err
	})
	return err
}

// contents reads a graph. One that is nested in a node or an edge joins the outer one.
func (r *reader) contents(e element, directed bool, attributes *attribute.Set) error {
	switch stated := e.get("edgedefault"); stated {
	case "":
	case "directed", "undirected":
		directed = stated == "directed"
	default:
		return r.file.ErrorAt(e.line, "edgedefault is %s (use directed or undirected)", phrase.Quote(stated))
	}
	_, err := r.children(e, func(child element) error {
		switch child.Name.Local {
		case "data":
			return r.data(child, attribute.OfGraph, attributes)
		case "node":
			return r.node(child, directed)
		case "edge":
			return r.edge(child, directed)
		case "hyperedge":
			return r.file.ErrorAt(child.line, "a hyperedge is not a link (replace it with a node and edges)")
		}
		return r.skip(child)
	})
	return err
}

func (r *reader) node(e element, directed bool) error {
	if e.get("id") == "" {
		return r.file.ErrorAt(e.line, "the node has no id (give it one)")
	}
	at := len(r.graph.Nodes)
	if err := r.graph.AddNode(attribute.Node{ID: attribute.ID{Text: e.get("id")}, Line: e.line}); err != nil {
		return err
	}
	attributes, err := r.body(e, directed)
	r.graph.Nodes[at].Attributes = attributes
	r.graph.Nodes[at].Group = len(r.graph.Nodes) > at+1
	return err
}

func (r *reader) edge(e element, directed bool) error {
	edge := attribute.Edge{Source: attribute.ID{Text: e.get("source")}, Target: attribute.ID{Text: e.get("target")}, Line: e.line, Contrary: directed}
	if edge.Source.Text == "" || edge.Target.Text == "" {
		return r.file.ErrorAt(e.line, "the edge lacks a source or a target (give both)")
	}
	switch stated := e.get("directed"); stated {
	case "":
	case "true", "1", "false", "0":
		edge.Contrary = stated == "true" || stated == "1"
	default:
		return r.file.ErrorAt(e.line, "directed is %s (use true or false)", phrase.Quote(stated))
	}
	var err error
	r.arrows = attribute.Arrows{}
	if edge.Attributes, err = r.body(e, directed); err != nil {
		return err
	}
	edge.Arrows = r.arrows
	return r.graph.AddEdge(edge)
}

// body reads the inside of a node or an edge.
func (r *reader) body(e element, directed bool) (attribute.Set, error) {
	attributes := r.defaults[e.Name.Local]
	_, err := r.children(e, func(child element) error {
		switch child.Name.Local {
		case "data":
			return r.data(child, kinds[e.Name.Local], &attributes)
		case "graph":
			return r.contents(child, directed, new(attribute.Set))
		case "node", "edge":
			return r.file.ErrorAt(child.line, "this %s is inside the %s of line %d (close that first)", child.Name.Local, e.Name.Local, e.line)
		}
		return r.skip(child)
	})
	return attributes, err
}

func (r *reader) data(e element, kind string, attributes *attribute.Set) error {
	name, declared := r.keys[e.get("key")]
	if !declared {
		return r.file.ErrorAt(e.line, "unknown key %s (declare it with <key> before the graph)", phrase.Quote(e.get("key")))
	}
	value, err := r.children(e, func(child element) error { return r.drawing(child, attributes) })
	if name != "" {
		*attributes = attributes.With(r.graph.Attribute(kind, name, value, e.line))
	}
	return err
}

// drawing takes the label, the position and the arrowheads from yEd's graphics, unless attributes give them.
func (r *reader) drawing(e element, attributes *attribute.Set) error {
	content, err := r.children(e, func(child element) error { return r.drawing(child, attributes) })
	offer := func(name, value string) {
		if _, given := attributes.First(name); !given {
			*attributes = attributes.With(attribute.Attribute{Name: name, Value: value, Line: e.line})
		}
	}
	switch e.Name.Local {
	case "NodeLabel", "EdgeLabel":
		offer("label", content)
	case "Arrows":
		hasHead := func(end string) bool { return e.get(end) != "" && e.get(end) != "none" }
		r.arrows = attribute.Arrows{IsDrawn: true, AtSource: hasHead("source"), AtTarget: hasHead("target")}
	case "Geometry":
		offer("x", e.get("x"))
		offer("y", e.get("y"))
	}
	return err
}
