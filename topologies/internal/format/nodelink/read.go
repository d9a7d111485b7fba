package nodelink

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Recognizes reports whether the file starts as a JSON object.
func Recognizes(file *input.File) bool {
	return objectStart.MatchString(file.Head().Unread)
}

var objectStart = regexp.MustCompile(`^\s*\{\s*(?:"|\}|$)`)

type reader struct {
	scanner
	graph   *attribute.Graph
	seen    map[string]bool
	demands []demand
	steps   []step
	// ignored names the parts of the file that have no meaning here.
	ignored []string
	// isOld is true for a file of NetworkX 1, whose links name nodes by position.
	isOld bool
}

// Read fills n, and its Traffic if the graph has demands.
func Read(file *input.File, n *network.Network) error {
	r, err := parse(file)
	if err != nil {
		return err
	}
	if !r.seen["directed"] {
		n.Notef(`the file has no "directed" flag, so its edges were taken to be duplex links`)
	}
	r.resolveEnds(n)
	if len(r.ignored) > 0 {
		n.Notef("ignored these parts of the file: %s", phrase.List(r.ignored))
	}
	if err := r.graph.Build(n); err != nil || len(r.demands)+len(r.steps) == 0 {
		return err
	}
	n.Traffic = &network.Traffic{}
	return r.addTraffic(n.Traffic, func(node int) (int, error) { return node, nil }, r.demandUnit(n.Unit), n.Unit)
}

func parse(file *input.File) (*reader, error) {
	file = withQuotedConstants(file)
	r := &reader{
		scanner: scanner{file: file, decoder: json.NewDecoder(strings.NewReader(file.Content)), line: 1},
		graph:   attribute.NewGraph(file),
		seen:    map[string]bool{},
	}
	r.decoder.UseNumber()
	first, err := r.next()
	if err != nil {
		return nil, err
	}
	if err := r.each("the file", first, '{', r.topLevel); err != nil {
		return nil, err
	}
	if strings.TrimSpace(file.Content[r.offset:]) != "" {
		return nil, r.errorf("more follows the end of the graph (keep one JSON object in each file)")
	}
	if !r.seen["nodes"] || !r.seen["edges"] {
		return nil, file.ErrorAt(1, `this JSON lacks "nodes", or "links" or "edges" (write it with NetworkX's node_link_data)`)
	}
	return r, nil
}

func (r *reader) topLevel(key string, value json.Token) error {
	part := strings.ToLower(key)
	switch part {
	case "links":
		part = "edges"
	case "edges", "nodes", "graph", "directed":
	case "multigraph":
		return r.skip(value)
	default:
		r.ignored = append(r.ignored, key)
		return r.skip(value)
	}
	if r.seen[part] {
		return r.errorf("%s repeats an earlier part of the file (keep one)", phrase.Quote(key))
	}
	r.seen[part] = true
	switch part {
	case "directed":
		var ok bool
		if r.graph.Directed, ok = value.(bool); !ok {
			return r.errorf(`"directed" is not a Boolean (use true or false)`)
		}
		return nil
	case "graph":
		// NetworkX 1 wrote a list of pairs.
		if r.isOld = value == json.Delim('['); r.isOld {
			return r.skip(value)
		}
		return r.each(phrase.Quote(key), value, '{', r.graphEntry)
	}
	return r.each(phrase.Quote(key), value, '[', func(_ string, element json.Token) error { return r.element(part == "nodes", element) })
}

func (r *reader) graphEntry(key string, value json.Token) (err error) {
	switch strings.ToLower(key) {
	case "demands":
		r.demands, err = r.matrix(value, r.demands)
		return err
	case "demand_steps":
		return r.each(phrase.Quote(key), value, '[', r.step)
	}
	return r.attribute(attribute.OfGraph, &r.graph.Attributes, key, value)
}

func (r *reader) attribute(kind string, attributes *attribute.Set, key string, value json.Token) (err error) {
	switch a := r.graph.Attribute(kind, key, "unread", r.line); {
	case a.Name == "":
		return r.skip(value)
	case a.Name == "pos" && value == json.Delim('{'):
		r.graph.Use(kind, a)
		return r.each("pos", value, '{', func(axis string, value json.Token) error { return r.attribute(kind, attributes, axis, value) })
	default:
		a.Value, err = r.text(value)
		*attributes = attributes.With(a)
		return err
	}
}

func (r *reader) element(isNode bool, first json.Token) error {
	line := r.line
	ids := map[string]attribute.ID{}
	var attributes attribute.Set
	kind, writtenID := attribute.OfEdges, ""
	if isNode {
		kind = attribute.OfNodes
	}
	err := r.each("a node or an edge", first, '{', func(key string, value json.Token) error {
		lower := strings.ToLower(key)
		if _, given := ids[lower]; lower != "id" && lower != "source" && lower != "target" || given && key != lower {
			return r.attribute(kind, &attributes, key, value)
		}
		_, isString := value.(string)
		id, err := r.text(value)
		if ids[lower] = idOf(id, !isString); lower == "id" && ids[lower].Text != id {
			writtenID = id
		}
		return err
	})
	if err != nil {
		return err
	}
	if isNode {
		id, ok := ids["id"]
		if !ok && first == nil {
			return r.errorf("the node is null (remove it)")
		}
		if !ok {
			// D3's files, and NetworkX after them, then refer to a node by its position.
			id = attribute.ID{Text: strconv.Itoa(len(r.graph.Nodes)), Literal: true}
		}
		if _, isNamed := attributes.First("name", "label"); !isNamed && writtenID != "" {
			attributes = attributes.With(attribute.Attribute{Name: "name", Value: writtenID, Line: line})
		}
		return r.graph.AddNode(attribute.Node{ID: id, Line: line, Attributes: attributes})
	}
	source, hasSource := ids["source"]
	target, hasTarget := ids["target"]
	if !hasSource || !hasTarget {
		return r.file.ErrorAt(line, "the edge lacks a source or a target (give both)")
	}
	return r.graph.AddEdge(attribute.Edge{Source: source, Target: target, Line: line, Attributes: attributes})
}
