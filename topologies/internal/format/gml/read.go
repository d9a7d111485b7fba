package gml

import (
	"cmp"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Recognizes reports whether the first list in the file is a graph.
func Recognizes(file *input.File) bool {
	s := scanner{Cursor: file.Head()}
	// Creator, Version and the like may come before the graph.
	for {
		key, _ := s.next()
		value, _ := s.next()
		if !key.isKey() || value.kind == endToken {
			return false
		}
		if value.kind == '[' {
			first, _ := s.next()
			return strings.EqualFold(key.text, "graph") && (first.isKey() || first.kind == ']' || first.kind == endToken)
		}
	}
}

type reader struct {
	scanner
	graph *attribute.Graph
	// key is that of the entry being read, as it is written.
	key string
	// isFromYEd is true if a line with no arrowhead is drawn without one.
	isFromYEd bool
}

// Read fills n from the file's one graph.
func Read(file *input.File, n *network.Network) error {
	r := reader{scanner: scanner{Cursor: file.Start()}, graph: attribute.NewGraph(file)}
	seen := false
	err := r.list(0, func(key string, value token) error {
		r.isFromYEd = r.isFromYEd || key == "creator" && (strings.Contains(value.text, "yFiles") || strings.Contains(value.text, "yEd"))
		if key != "graph" || value.kind != '[' {
			return r.skip(value, 1)
		}
		if seen {
			return file.ErrorAt(value.line, "this is a second graph (keep one in each file)")
		}
		seen = true
		return r.list(1, r.graphEntry)
	})
	if err != nil {
		return err
	}
	return r.graph.Build(n)
}

// list visits each entry up to the closing bracket or, at depth 0, the end of the file. Keys are
// in lower case. The visitor must consume a value that is a list.
func (r *reader) list(depth int, visit func(key string, value token) error) error {
	if depth > input.MaxNesting {
		return r.File.TooDeep(r.Line)
	}
	for {
		key, err := r.next()
		switch {
		case err != nil:
			return err
		case key.kind == endToken && depth == 0, key.kind == ']' && depth > 0:
			return nil
		case key.kind == endToken:
			return r.File.Truncated(key.line, "a list")
		case !key.isKey():
			return r.File.ErrorAt(key.line, "expected a key but found %s (check the quotes and brackets before it)", phrase.Quote(key.text))
		}
		value, err := r.next()
		switch {
		case err != nil:
			return err
		case value.kind == endToken:
			return r.File.Truncated(key.line, "the entry "+phrase.Quote(key.text))
		case value.kind == ']':
			return r.File.ErrorAt(key.line, "the key %s has no value (give it one, and put text in quotes)", phrase.Quote(key.text))
		}
		r.key = key.text
		if err := visit(strings.ToLower(key.text), value); err != nil {
			return err
		}
	}
}

func (r *reader) skip(value token, depth int) error {
	if value.kind != '[' {
		return nil
	}
	return r.list(depth, func(_ string, inner token) error { return r.skip(inner, depth+1) })
}

func (r *reader) graphEntry(key string, value token) error {
	switch {
	case key == "node" || key == "edge":
		if value.kind != '[' {
			return r.File.ErrorAt(value.line, "the %s is not a list (write %s [ ... ])", key, key)
		}
		e := element{kind: key + "s", ids: map[string]string{}}
		if err := r.list(2, func(key string, value token) error { return r.elementEntry(&e, key, value) }); err != nil {
			return err
		}
		return r.add(key, e, value.line)
	case key == "directed":
		if value.text != "0" && value.text != "1" {
			return r.File.ErrorAt(value.line, "directed is %s (use 0 or 1)", phrase.Quote(value.text))
		}
		r.graph.Directed = value.text == "1"
	case value.kind != '[':
		r.graph.Attributes = r.graph.Attributes.With(r.graph.Attribute(attribute.OfGraph, r.key, value.value(), value.line))
	}
	return r.skip(value, 2)
}

// element is a node or an edge.
type element struct {
	kind       string
	ids        map[string]string
	attributes attribute.Set
	// drawn holds what yEd and Gephi put under graphics, which the element's own attributes override.
	drawn  attribute.Set
	group  bool
	arrows attribute.Arrows
}

// drawingEntry takes one from a list within a node or an edge.
func (e *element) drawingEntry(list, key string, value token) {
	draw := func(name string) {
		a := attribute.Named(name)
		a.Value, a.Line = value.value(), value.line
		e.drawn = e.drawn.With(a)
	}
	switch head := value.text != "none"; {
	case (list == "graphics" || list == "pos") && (key == "x" || key == "y"):
		draw(key)
	case list == "labelgraphics" && key == "text":
		draw("label")
	case list != "graphics":
	case key == "sourcearrow":
		e.arrows.IsDrawn, e.arrows.AtSource = true, head
	case key == "targetarrow":
		e.arrows.IsDrawn, e.arrows.AtTarget = true, head
	case key == "arrow":
		e.arrows = attribute.Arrows{IsDrawn: true, AtSource: head && value.text != "last", AtTarget: head && value.text != "first"}
	}
}

func (r *reader) elementList(e *element, key string, value token) error {
	if key == "graphics" {
		e.arrows.IsDrawn = r.isFromYEd
	} else if key != "labelgraphics" && key != "pos" {
		if a := r.graph.Attribute(e.kind, r.key, value.text, value.line); a.Name != "" && !a.IsWeak {
			return r.File.ErrorAt(value.line, "the %s is a list (give a single value)", key)
		}
	}
	return r.list(3, func(innerKey string, inner token) error {
		if inner.kind != '[' {
			e.drawingEntry(key, innerKey, inner)
		}
		return r.skip(inner, 4)
	})
}

func (r *reader) elementEntry(e *element, key string, value token) error {
	switch {
	case value.kind == '[':
		return r.elementList(e, key, value)
	case key == "id" || key == "source" || key == "target":
		// The first counts: "Source" may follow as an ordinary attribute.
		e.ids[key] = cmp.Or(e.ids[key], value.value())
		return nil
	case key == "isgroup":
		e.group = value.value() == "1"
		return nil
	}
	a := r.graph.Attribute(e.kind, r.key, value.value(), value.line)
	earlier, repeated := e.attributes.First(a.Name)
	switch repeated = repeated && earlier.Rank == a.Rank; {
	case repeated && a.Name == "pos":
		// NetworkX writes a tuple by repeating its key.
		a.Value = earlier.Value + "," + a.Value
		e.attributes = e.attributes.With(a)
		return a.CheckLength(r.File)
	case repeated && earlier.Value != a.Value:
		return r.File.ErrorAt(a.Line, "the %s was already given on line %d (keep one)", key, earlier.Line)
	default:
		e.attributes = e.attributes.With(a)
	}
	return nil
}

func (r *reader) add(kind string, e element, line int) error {
	attributes := e.drawn.With(e.attributes...)
	id := func(key string) attribute.ID { return attribute.ID{Text: e.ids[key]} }
	switch {
	case kind == "node" && e.ids["id"] == "":
		return r.File.ErrorAt(line, "the node has no id (give it one)")
	case kind == "node":
		return r.graph.AddNode(attribute.Node{ID: id("id"), Line: line, Attributes: attributes, Group: e.group})
	case e.ids["source"] == "" || e.ids["target"] == "":
		return r.File.ErrorAt(line, "the edge lacks a source or a target (give both)")
	}
	return r.graph.AddEdge(attribute.Edge{Source: id("source"), Target: id("target"), Line: line, Attributes: attributes, Arrows: e.arrows})
}
