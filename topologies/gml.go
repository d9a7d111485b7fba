package topologies

import (
	"cmp"
	"strings"
)

// GML is a list of keys and values, where a value is a number, a string or a list in brackets.
var gmlFormat = format{name: "GML", recognizes: gmlRecognizes, network: gmlRead}

func gmlRecognizes(file *text) bool {
	s := gmlScanner{cursor: file.head()}
	// Creator, Version and the like may come before the graph.
	for {
		key, _ := s.next()
		value, _ := s.next()
		if !key.isKey() || value.kind == gmlEnd {
			return false
		}
		if value.kind == '[' {
			first, _ := s.next()
			return strings.EqualFold(key.text, "graph") && (first.isKey() || first.kind == ']' || first.kind == gmlEnd)
		}
	}
}

type gmlReader struct {
	gmlScanner
	graph *attributeGraph
}

func gmlRead(file *text, n *Network) error {
	r := gmlReader{gmlScanner{cursor: file.start()}, attributeGraphOf(file)}
	seen := false
	err := r.list(0, func(key string, value gmlToken) error {
		if key != "graph" || value.kind != '[' {
			return r.skip(value, 1)
		}
		if seen {
			return file.errorAt(value.line, "this is a second graph (keep one in each file)")
		}
		seen = true
		return r.list(1, r.graphEntry)
	})
	if err != nil {
		return err
	}
	return r.graph.build(n)
}

// list visits each entry up to the closing bracket or, at depth 0, the end of the file. Keys are
// in lower case. The visitor must consume a value that is a list.
func (r *gmlReader) list(depth int, visit func(key string, value gmlToken) error) error {
	if depth > maxNesting {
		return attributeTooDeep(r.file, r.line)
	}
	for {
		key, err := r.next()
		switch {
		case err != nil:
			return err
		case key.kind == gmlEnd && depth == 0, key.kind == ']' && depth > 0:
			return nil
		case key.kind == gmlEnd:
			return attributeTruncated(r.file, key.line, "a list")
		case !key.isKey():
			return r.file.errorAt(key.line, "expected a key but found %s (check the quotes and brackets before it)", quote(key.text))
		}
		value, err := r.next()
		switch {
		case err != nil:
			return err
		case value.kind == gmlEnd:
			return attributeTruncated(r.file, key.line, "the entry "+quote(key.text))
		case value.kind == ']':
			return r.file.errorAt(key.line, "the key %s has no value (give it one, and put text in quotes)", quote(key.text))
		}
		if err := visit(strings.ToLower(key.text), value); err != nil {
			return err
		}
	}
}

func (r *gmlReader) skip(value gmlToken, depth int) error {
	if value.kind != '[' {
		return nil
	}
	return r.list(depth, func(_ string, inner gmlToken) error { return r.skip(inner, depth+1) })
}

func (r *gmlReader) graphEntry(key string, value gmlToken) error {
	switch {
	case key == "node" || key == "edge":
		if value.kind != '[' {
			return r.file.errorAt(value.line, "the %s is not a list (write %s [ ... ])", key, key)
		}
		e := gmlElement{ids: map[string]string{}}
		if err := r.list(2, func(key string, value gmlToken) error { return r.elementEntry(&e, key, value) }); err != nil {
			return err
		}
		return r.add(key, e, value.line)
	case key == "directed":
		if value.text != "0" && value.text != "1" {
			return r.file.errorAt(value.line, "directed is %s (use 0 or 1)", quote(value.text))
		}
		r.graph.directed = value.text == "1"
	case value.kind != '[':
		r.graph.attributes = r.graph.attributes.with(value.attribute(key))
	}
	return r.skip(value, 2)
}

// gmlElement is a node or an edge.
type gmlElement struct {
	ids        map[string]string
	attributes attributeSet
	// drawn holds what yEd and Gephi put under graphics, which the element's own attributes override.
	drawn attributeSet
	group bool
}

func (r *gmlReader) elementEntry(e *gmlElement, key string, value gmlToken) error {
	a := value.attribute(key)
	if value.kind == '[' {
		if a.name != "" && a.name != "pos" {
			return r.file.errorAt(value.line, "the %s is a list (give a single value)", key)
		}
		return r.list(3, func(innerKey string, inner gmlToken) error {
			switch {
			case inner.kind == '[':
			case (key == "graphics" || key == "pos") && (innerKey == "x" || innerKey == "y"):
				e.drawn = e.drawn.with(inner.attribute(innerKey))
			case key == "labelgraphics" && innerKey == "text":
				e.drawn = e.drawn.with(inner.attribute("label"))
			}
			return r.skip(inner, 4)
		})
	}
	earlier, repeated := e.attributes.first(a.name)
	switch {
	case key == "id" || key == "source" || key == "target":
		// The first counts: "Source" may follow as an ordinary attribute.
		e.ids[key] = cmp.Or(e.ids[key], a.value)
	case key == "isgroup":
		e.group = a.value == "1"
	case repeated && a.name == "pos":
		// NetworkX writes a tuple by repeating its key.
		a.value = earlier.value + "," + a.value
		e.attributes = e.attributes.with(a)
		return a.checkLength(r.file)
	case repeated && earlier.value != a.value:
		return r.file.errorAt(a.line, "the %s was already given on line %d (keep one)", key, earlier.line)
	default:
		e.attributes = e.attributes.with(a)
	}
	return nil
}

func (r *gmlReader) add(kind string, e gmlElement, line int) error {
	attributes := e.drawn.with(e.attributes...)
	id := func(key string) attributeID { return attributeID{text: e.ids[key]} }
	switch {
	case kind == "node" && e.ids["id"] == "":
		return r.file.errorAt(line, "the node has no id (give it one)")
	case kind == "node":
		return r.graph.addNode(attributeNode{id: id("id"), line: line, attributes: attributes, group: e.group})
	case e.ids["source"] == "" || e.ids["target"] == "":
		return r.file.errorAt(line, "the edge lacks a source or a target (give both)")
	}
	return r.graph.addEdge(attributeEdge{source: id("source"), target: id("target"), line: line, attributes: attributes})
}
