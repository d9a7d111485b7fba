package chaos

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/spillway-te/spillway/internal/files/yamlfile"
	"github.com/spillway-te/spillway/topologies"
)

const (
	// format is the version of the fault file.
	format = "1"
	// maxSurge keeps surges that overlap within the range of the routers' counters.
	maxSurge = 200
)

// Parse reads a fault file, and refuses one that does not fit the network. The
// name only serves in errors.
func Parse(name, text string, network *topologies.Network) (Script, error) {
	return yamlfile.Parse(name, text, func(root *yaml.Node) (Script, error) { return parseDocument(root, network) })
}

func parseDocument(root *yaml.Node, network *topologies.Network) (Script, error) {
	top, err := yamlfile.Fields(root, `a mapping that starts with "faults:"`)
	if err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(top)) {
		if key != "faults" && key != "format" {
			return nil, yamlfile.ErrorAt(top[key], "unknown key %q (the file has \"faults\" and, if you like, \"format\")", key)
		}
	}
	if err := yamlfile.CheckFormat(top["format"], format); err != nil {
		return nil, err
	}
	list := top["faults"]
	if list == nil || list.Kind != yaml.SequenceNode {
		return nil, yamlfile.ErrorAt(root, "\"faults\" must be a list, such as: - {at: 2s, do: crash, router: A, for: 5s}")
	}
	script := Script{}
	for _, entry := range list.Content {
		fault, err := parseFault(entry, network)
		if err != nil {
			return nil, err
		}
		if !script.HasRoomFor(fault) {
			return nil, yamlfile.ErrorAt(entry, "surges that may overlap multiply traffic by more than %d (lower them, or end one before the next)", maxSurge)
		}
		script = append(script, fault)
	}
	return script, nil
}

func parseFault(entry *yaml.Node, network *topologies.Network) (Fault, error) {
	fields, err := yamlfile.Fields(entry, "a fault, such as {at: 2s, do: crash, router: A}")
	if err != nil {
		return Fault{}, err
	}
	if fields["at"] == nil || fields["do"] == nil {
		return Fault{}, yamlfile.ErrorAt(entry, "a fault needs \"at\" (when) and \"do\" (what)")
	}
	f := Fault{Do: Action(yamlfile.Word(fields["do"])), Probability: 1}
	grammar, known := grammars[f.Do]
	if !known {
		return f, yamlfile.ErrorAt(fields["do"], "unknown action %q (use one of: %s)", fields["do"].Value, list(slices.Sorted(maps.Keys(grammars))))
	}
	if err := f.parseTrigger(fields["at"]); err != nil {
		return f, yamlfile.ErrorAt(fields["at"], "%w", err)
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		if key == "at" || key == "do" {
			continue
		}
		if key != "nth" && key != "after" && key != "together" && !f.Do.takes(key) {
			return f, yamlfile.ErrorAt(fields[key], "%s does not take %q (it takes: %s)", f.Do, key, list(slices.Concat([]string{"at"}, grammar.needs, grammar.allows)))
		}
		if err := f.parseValue(key, fields[key], network); err != nil {
			return f, yamlfile.ErrorAt(fields[key], "%s: %w", key, err)
		}
	}
	for _, key := range grammar.needs {
		if fromGrant := f.When.isAimed() && (key == "link" || strings.HasPrefix(key, "router")); fields[key] == nil && !fromGrant {
			return f, yamlfile.ErrorAt(entry, "%s needs %q", f.Do, key)
		}
	}
	if err := f.checkCombination(); err != nil {
		return f, yamlfile.ErrorAt(entry, "%w", err)
	}
	return f, nil
}

func (f *Fault) checkCombination() error {
	const maxFlaps = 100_000
	switch {
	case f.Link != nil && f.Routers != nil:
		return errors.New("give a link or a router, not both")
	case f.Do.harmsMessages() && f.OneWay && f.Link == nil && f.Routers == nil && !f.When.isAimed():
		return errors.New("one_way needs a link or a router")
	case f.Every > 0 && f.For/f.Every > maxFlaps:
		return fmt.Errorf("the link would flap more than %d times (raise \"every\")", maxFlaps)
	}
	return nil
}

func list[T any](items []T) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = fmt.Sprint(item)
	}
	return strings.Join(words, ", ")
}
