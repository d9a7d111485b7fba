package failures

import (
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/spillway-te/spillway/internal/files/yamlfile"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

const (
	// groupsFormat is the version of the file of groups.
	groupsFormat = "1"
	sampleGroup  = "{name: duct, links: [[A, B], [A, C]]}"
)

// ParseGroups reads a file of shared-risk groups, and refuses one that does not fit the network.
// The name only serves in errors.
func ParseGroups(name, text string, network *topologies.Network) ([]Failure, error) {
	return yamlfile.Parse(name, text, func(root *yaml.Node) (groups []Failure, err error) {
		top, err := fieldsAmong(root, `a mapping that starts with "groups:"`, "groups", "format")
		if err != nil {
			return nil, err
		}
		if err := yamlfile.CheckFormat(top["format"], groupsFormat); err != nil {
			return nil, err
		}
		list := top["groups"]
		if list == nil || list.Kind != yaml.SequenceNode || len(list.Content) == 0 {
			return nil, yamlfile.ErrorAt(root, "\"groups\" must be a list of one or more, such as: - %s", sampleGroup)
		}
		lineOf := map[string]int{}
		for _, entry := range list.Content {
			group, err := parseGroup(entry, network)
			if err != nil {
				return nil, err
			}
			if line, taken := lineOf[group.Name]; taken {
				return nil, yamlfile.ErrorAt(entry, "the group on line %d is also named %q (rename one)", line, group.Name)
			}
			groups, lineOf[group.Name] = append(groups, group), entry.Line
		}
		return groups, nil
	})
}

func fieldsAmong(node *yaml.Node, wanted string, keys ...string) (map[string]*yaml.Node, error) {
	fields, err := yamlfile.Fields(node, wanted)
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains(keys, key) {
			return nil, yamlfile.ErrorAt(fields[key], "unknown key %q (use: %s)", key, strings.Join(keys, ", "))
		}
	}
	return fields, err
}

func parseGroup(entry *yaml.Node, network *topologies.Network) (group Failure, err error) {
	fields, err := fieldsAmong(entry, "a group, such as "+sampleGroup, "name", "links", "routers")
	if err != nil {
		return group, err
	}
	if group.Links, err = parseLinks(fields["links"], network); err != nil {
		return group, err
	}
	if group.Routers, err = parseRouters(fields["routers"], network); err != nil {
		return group, err
	}
	var members []string
	for _, span := range group.Links {
		members = append(members, span.name(network))
	}
	for _, router := range group.Routers {
		members = append(members, network.Routers[router].Name)
	}
	switch name := fields["name"]; {
	case members == nil:
		return group, yamlfile.ErrorAt(entry, "this group fails nothing (give it \"links\" or \"routers\")")
	case len(group.Routers) == len(network.Routers):
		return group, yamlfile.ErrorAt(entry, "this group fails every router, which leaves nothing to measure")
	case name == nil:
		group.Name = strings.Join(members, ", ")
	case strings.TrimSpace(name.Value) == "":
		return group, yamlfile.ErrorAt(name, "name: expected some text (or leave it out)")
	default:
		group.Name = strings.Join(strings.Fields(name.Value), " ")
	}
	return group, nil
}

// itemsOf takes a key that is missing, or has nothing after it, for an empty list.
func itemsOf(node *yaml.Node) []*yaml.Node {
	if node == nil || node.Kind == yaml.ScalarNode && node.Value == "" {
		return nil
	}
	return yamlfile.Items(node)
}

func parseLinks(node *yaml.Node, network *topologies.Network) (spans []Span, err error) {
	items := itemsOf(node)
	if len(items) == 2 && items[0].Kind == yaml.ScalarNode && items[1].Kind == yaml.ScalarNode {
		// Two bare names can only be the ends of one link.
		items = []*yaml.Node{node}
	}
	for _, item := range items {
		ends, err := chaos.ParseLink(item, network)
		if err != nil {
			return nil, yamlfile.ErrorAt(item, "links: %w", err)
		}
		span := spanBetween(ends[0], ends[1])
		if slices.Contains(spans, span) {
			return nil, yamlfile.ErrorAt(item, "links: %s is listed twice (a link fails in both directions, and parallel links as one)", span.name(network))
		}
		spans = append(spans, span)
	}
	return spans, nil
}

func parseRouters(node *yaml.Node, network *topologies.Network) (routers []protocol.RouterID, err error) {
	for _, item := range itemsOf(node) {
		if item.Kind != yaml.ScalarNode {
			return nil, yamlfile.ErrorAt(item, "routers: expected names, such as [A, B]")
		}
		router, err := network.Find(item.Value)
		if err != nil {
			return nil, yamlfile.ErrorAt(item, "routers: %w", err)
		}
		if slices.Contains(routers, protocol.RouterID(router)) {
			return nil, yamlfile.ErrorAt(item, "routers: %q is listed twice", item.Value)
		}
		routers = append(routers, protocol.RouterID(router))
	}
	return routers, nil
}
