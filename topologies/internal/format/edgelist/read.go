package edgelist

import (
	"regexp"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// edgeLine allows a multigraph's key after the names, and a delimiter of the writer's choice.
var edgeLine = regexp.MustCompile(`^([^\s{,;]+)[\s,;]+([^\s{,;]+)[\s,;]+(?:\d+[\s,;]+)?\{(\s*(?:u?['"].*)?)\}$`)

// Recognizes reports whether the first line that is no comment is an edge.
func Recognizes(file *input.File) bool {
	for _, line := range input.Lines(file.HeadLines()) {
		if line[0] != '#' {
			return edgeLine.MatchString(line)
		}
	}
	return false
}

// Read fills n. The file does not say whether the graph was directed, so it was if some edge has its reverse.
func Read(file *input.File, n *network.Network) error {
	g, listed := attribute.NewGraph(file), map[[2]attribute.ID]bool{}
	for number, line := range input.Lines(file.Content) {
		if line[0] == '#' {
			continue
		}
		match := edgeLine.FindStringSubmatch(line)
		if match == nil {
			return file.ErrorAt(number, "%s is not an edge (write two names with no spaces in them, and then a dictionary such as {'capacity': 10})", phrase.Quote(line))
		}
		edge := attribute.Edge{Source: attribute.ID{Text: match[1]}, Target: attribute.ID{Text: match[2]}, Line: number}
		for _, entry := range splitOutside(match[3], ',') {
			pair := splitOutside(entry, ':')
			if len(pair) != 2 {
				return file.ErrorAt(number, "%s is not an entry of a dictionary (write it like 'capacity': 10)", phrase.Quote(entry))
			}
			edge.Attributes = edge.Attributes.With(g.Attribute(attribute.OfEdges, literal(pair[0]), literal(pair[1]), number))
		}
		if err := add(g, edge); err != nil {
			return err
		}
		g.Directed = g.Directed || edge.Source != edge.Target && listed[[2]attribute.ID{edge.Target, edge.Source}]
		listed[[2]attribute.ID{edge.Source, edge.Target}] = true
	}
	if !g.Directed {
		n.Notef("read each line as a duplex link, since none has its reverse")
	}
	return g.Build(n)
}

func add(g *attribute.Graph, edge attribute.Edge) error {
	for _, id := range []attribute.ID{edge.Source, edge.Target} {
		if _, known := g.Index[id]; !known {
			if err := g.AddNode(attribute.Node{ID: id, Line: edge.Line}); err != nil {
				return err
			}
		}
	}
	return g.AddEdge(edge)
}

// splitOutside parts text at a separator that is in no quotes and no brackets.
func splitOutside(text string, separator byte) (parts []string) {
	var quote byte
	start, depth := 0, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '\'' || c == '"':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == separator && depth == 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	if strings.TrimSpace(text[start:]) == "" {
		return parts
	}
	return append(parts, text[start:])
}

// wrapped is a string in its quotes, or a number as NumPy 2 prints it.
var wrapped = regexp.MustCompile(`^(?:u?'(.*)'|u?"(.*)"|(?:np|numpy)\.\w+\((.*)\))$`)

func literal(text string) string { return wrapped.ReplaceAllString(strings.TrimSpace(text), "$1$2$3") }
