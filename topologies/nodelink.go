package topologies

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
)

// Node-link JSON is what NetworkX's node_link_data gives, and what TopoHub publishes.
var nodeLinkFormat = format{
	name: "node-link JSON",
	recognizes: func(file *text) bool {
		return nodeLinkStart.MatchString(file.head().unread)
	},
	network: nodeLinkRead,
	traffic: nodeLinkReadTraffic,
}

var nodeLinkStart = regexp.MustCompile(`^\s*\{\s*(?:"|\}|$)`)

type nodeLinkReader struct {
	nodeLinkScanner
	graph   *attributeGraph
	seen    map[string]bool
	demands []nodeLinkDemand
	steps   []nodeLinkStep
}

func nodeLinkRead(file *text, n *Network) error {
	r, err := nodeLinkParse(file)
	if err != nil {
		return err
	}
	if !r.seen["directed"] {
		n.notef(`the file has no "directed" flag, so its edges were taken to be duplex links`)
	}
	if err := r.graph.build(n); err != nil || len(r.demands)+len(r.steps) == 0 {
		return err
	}
	n.Traffic = &Traffic{}
	return r.addTraffic(n.Traffic, func(node int) (int, error) { return node, nil }, n.Unit, n.Unit)
}

func nodeLinkParse(file *text) (*nodeLinkReader, error) {
	r := &nodeLinkReader{
		nodeLinkScanner: nodeLinkScanner{file: file, decoder: json.NewDecoder(strings.NewReader(file.content)), line: 1},
		graph:           attributeGraphOf(file),
		seen:            map[string]bool{},
	}
	r.decoder.UseNumber()
	first, err := r.next()
	if err != nil {
		return nil, err
	}
	if err := r.each("the file", first, '{', r.topLevel); err != nil {
		return nil, err
	}
	if strings.TrimSpace(file.content[r.offset:]) != "" {
		return nil, r.errorf("more follows the end of the graph (keep one JSON object in each file)")
	}
	if !r.seen["nodes"] || !r.seen["edges"] {
		return nil, file.errorAt(1, `this JSON lacks "nodes", or "links" or "edges" (write it with NetworkX's node_link_data)`)
	}
	return r, nil
}

func (r *nodeLinkReader) topLevel(key string, value json.Token) error {
	part := strings.ToLower(key)
	switch part {
	case "links":
		part = "edges"
	case "edges", "nodes", "graph", "directed":
	default:
		return r.skip(value)
	}
	if r.seen[part] {
		return r.errorf("%s repeats an earlier part of the file (keep one)", quote(key))
	}
	r.seen[part] = true
	switch part {
	case "directed":
		var ok bool
		if r.graph.directed, ok = value.(bool); !ok {
			return r.errorf(`"directed" is not a Boolean (use true or false)`)
		}
		return nil
	case "graph":
		// NetworkX 1 wrote a list of pairs.
		if value == json.Delim('[') {
			return r.skip(value)
		}
		return r.each(quote(key), value, '{', r.graphEntry)
	}
	return r.each(quote(key), value, '[', func(_ string, element json.Token) error { return r.element(part == "nodes", element) })
}

func (r *nodeLinkReader) graphEntry(key string, value json.Token) (err error) {
	switch strings.ToLower(key) {
	case "demands":
		r.demands, err = r.matrix(value, r.demands)
		return err
	case "demand_steps":
		return r.each(quote(key), value, '[', r.step)
	}
	return r.attribute(&r.graph.attributes, key, value)
}

func (r *nodeLinkReader) attribute(attributes *attributeSet, key string, value json.Token) (err error) {
	a := attribute{name: attributeName(key), line: r.line}
	switch {
	case a.name == "":
		return r.skip(value)
	case a.name == "pos" && value == json.Delim('{'):
		return r.each("pos", value, '{', func(axis string, value json.Token) error { return r.attribute(attributes, axis, value) })
	}
	a.value, err = r.text(value)
	*attributes = attributes.with(a)
	return err
}

func (r *nodeLinkReader) element(isNode bool, first json.Token) error {
	line := r.line
	ids := map[string]attributeID{}
	var attributes attributeSet
	err := r.each("a node or an edge", first, '{', func(key string, value json.Token) error {
		lower := strings.ToLower(key)
		if _, given := ids[lower]; lower != "id" && lower != "source" && lower != "target" || given && key != lower {
			return r.attribute(&attributes, key, value)
		}
		_, isString := value.(string)
		id, err := r.text(value)
		ids[lower] = attributeID{id, !isString}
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
			id = attributeID{strconv.Itoa(len(r.graph.nodes)), true}
		}
		return r.graph.addNode(attributeNode{id: id, line: line, attributes: attributes})
	}
	source, hasSource := ids["source"]
	target, hasTarget := ids["target"]
	if !hasSource || !hasTarget {
		return r.file.errorAt(line, "the edge lacks a source or a target (give both)")
	}
	return r.graph.addEdge(attributeEdge{source: source, target: target, line: line, attributes: attributes})
}
