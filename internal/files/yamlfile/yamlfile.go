// Package yamlfile reads the YAML files that people write, fault scripts and
// scenarios, and puts the file and line in front of every complaint.
package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/internal/files/textfile"
)

type placedError struct {
	line int
	error
}

// ErrorAt is a complaint about a node, for the function given to Parse to return.
func ErrorAt(node *yaml.Node, format string, args ...any) error {
	return placedError{node.Line, fmt.Errorf(format, args...)}
}

var (
	yamlPlace = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	// YAML forbids indenting by tabs, and takes a no-break space for part of a word. Editors and
	// web pages put in both, where they can only mean a space.
	strayBlanks = regexp.MustCompile(`(?m)^[ \t\x{a0}]+|[-:,]\x{a0}`)
	asSpaces    = strings.NewReplacer("\t", "  ", "\u00a0", " ")
)

// Parse passes the root of a file's one document to read. The name only serves in errors.
func Parse[T any](name, text string, read func(root *yaml.Node) (T, error)) (value T, err error) {
	if err := textfile.CheckParsing(name, text, memory.YAML); err != nil {
		return value, err
	}
	var document, extra yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(strayBlanks.ReplaceAllStringFunc(text, asSpaces.Replace)))
	if err = decoder.Decode(&document); err == nil {
		if err = decoder.Decode(&extra); err == nil {
			return value, fmt.Errorf("%s:%d: a second YAML document starts here (put everything in one)", name, extra.Line)
		}
	}
	if !errors.Is(err, io.EOF) {
		line := "1"
		if place := yamlPlace.FindStringSubmatch(err.Error()); place != nil && place[1] != "" {
			line = place[1]
		}
		return value, fmt.Errorf("%s:%s: not valid YAML: %s", name, line, yamlPlace.ReplaceAllString(err.Error(), ""))
	}
	if len(document.Content) == 0 {
		return value, fmt.Errorf("%s: the file has nothing but comments", name)
	}
	value, err = read(document.Content[0])
	if placed, ok := errors.AsType[placedError](err); ok {
		err = fmt.Errorf("%s:%d: %w", name, placed.line, placed.error)
	}
	return value, err
}

// CheckFormat refuses a file that states another version than the one wanted. The node is nil if it states none.
func CheckFormat(stated *yaml.Node, wanted string) error {
	if stated != nil && stated.Value != wanted {
		return ErrorAt(stated, "format %q is not one that this version reads (it reads %s)", stated.Value, wanted)
	}
	return nil
}

// Fields returns a mapping's values by key, in lower case and with underscores between words.
func Fields(node *yaml.Node, wanted string) (map[string]*yaml.Node, error) {
	if node = resolve(node); node.Kind != yaml.MappingNode {
		return nil, ErrorAt(node, "expected %s", wanted)
	}
	fields := map[string]*yaml.Node{}
	for pair := range slices.Chunk(node.Content, 2) {
		key := strings.ReplaceAll(Word(pair[0]), "-", "_")
		if fields[key] != nil {
			return nil, ErrorAt(pair[0], "%q is given twice", key)
		}
		fields[key] = resolve(pair[1])
	}
	return fields, nil
}

// Items lets a single value stand for a list of one.
func Items(node *yaml.Node) (items []*yaml.Node) {
	if node.Kind != yaml.SequenceNode {
		return []*yaml.Node{node}
	}
	for _, item := range node.Content {
		items = append(items, resolve(item))
	}
	return items
}

// Word returns a keyword in lower case, with dashes between its parts.
func Word(node *yaml.Node) string {
	return strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(node.Value)))
}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}
