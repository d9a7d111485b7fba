package study

import (
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/spillway-te/spillway/internal/files/yamlfile"
)

// flow writes YAML in flow style with every node on the line that it came from, so
// that a complaint about the copy points into the original.
type flow struct {
	strings.Builder
	line int
}

func (f *flow) write(node *yaml.Node, depth int) (err error) {
	// A list of faults, a fault, a list of routers, a name. An alias could go on for ever.
	const deepest = 4
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if depth > deepest {
		return yamlfile.ErrorAt(node, "this is nested too deeply to be a fault")
	}
	for ; f.line < node.Line; f.line++ {
		f.WriteString("\n ")
	}
	if node.Kind == yaml.ScalarNode {
		f.WriteString(strconv.Quote(node.Value))
		return nil
	}
	opening, separators, closing := "[", ",,", "]"
	if node.Kind == yaml.MappingNode {
		opening, separators, closing = "{", ":,", "}"
	}
	f.WriteString(opening)
	for i, child := range node.Content {
		if err := f.write(child, depth+1); err != nil {
			return err
		}
		f.WriteString(string(separators[i%2]) + " ")
	}
	f.WriteString(closing)
	return nil
}
