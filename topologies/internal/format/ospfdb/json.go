package ospfdb

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
)

// objectStart is at the start of a line, or after a prompt and its command.
var objectStart = regexp.MustCompile(`(?m)(?:^|json)\s*\{\s*"`)

func (d *database) parseJSON() error {
	if !jsonOutput.MatchString(d.file.Content) {
		return nil
	}
	for c := d.file.Start(); ; {
		place := objectStart.FindStringIndex(c.Unread)
		if place == nil {
			return nil
		}
		c.Take(place[0] + strings.IndexByte(c.Unread[place[0]:], '{'))
		var value any
		decoder := json.NewDecoder(strings.NewReader(c.Unread))
		err := decoder.Decode(&value)
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			c.Take(int(syntax.Offset))
			return d.file.ErrorAt(c.Line, "this is not valid JSON: %w (capture it again, with the pager off and no line wrapped)", err)
		} else if errors.Is(err, io.ErrUnexpectedEOF) {
			return d.file.Truncated(c.Line, "a JSON value")
		} else if err != nil {
			return d.file.ErrorAt(c.Line, "%w (capture it again)", err)
		}
		if err := d.walk(value, 0, c.Line, 0); err != nil {
			return err
		}
		c.Take(int(decoder.InputOffset()))
	}
}

type object map[string]any

func (o object) text(key string) string { text, _ := o[key].(string); return text }

func (o object) number(key string) float64 {
	number, _ := o[key].(float64)
	return max(min(number, 1e18), 0)
}

func (o object) address(keys ...string) (found address) {
	for _, key := range keys {
		parsed, _ := parseAddress(o.text(key))
		found = cmp.Or(found, parsed)
	}
	return found
}

func (o object) child(key string) object { child, _ := o[key].(map[string]any); return child }

// sortedKeys puts link2 before link10.
func (o object) sortedKeys() []string {
	return slices.SortedFunc(maps.Keys(o), func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) })
}

// walk finds LSAs and edges at any depth, since FRR's releases nest them differently.
func (d *database) walk(value any, area address, line, depth int) error {
	if depth > input.MaxNesting {
		return d.file.TooDeep(line)
	}
	list, _ := value.([]any)
	for _, element := range list {
		if err := d.walk(element, area, line, depth+1); err != nil {
			return err
		}
	}
	var o object
	switch o, _ = value.(map[string]any); {
	case o["edge-attributes"] != nil:
		d.addEdge(o, line)
	case o["routerLinks"] != nil || o.text("lsaType") == "router-LSA":
		return d.addLSA(o, area, line)
	case o["lsaType"] != nil:
		d.others++
	default:
		if name := o.text("vrfName"); name != "" && len(d.instances) < 20 {
			d.instances = append(d.instances, "VRF "+name)
		}
		for _, key := range o.sortedKeys() {
			word, _, _ := strings.Cut(key, " ")
			inner, isArea := parseAddress(word)
			if !isArea {
				inner = area
			}
			if err := d.walk(o[key], inner, line, depth+1); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *database) addLSA(o object, area address, line int) error {
	l := &lsa{
		area: area, router: o.address("linkStateId", "advertisingRouter"), sequence: parseSequence(o.text("lsaSeqNumber")),
		isFlushed: o.number("lsaAge") == maxAge, promised: -1, line: line,
	}
	if o["numOfLinks"] != nil {
		l.promised = int(o.number("numOfLinks"))
	}
	links := o.child("routerLinks")
	for _, key := range links.sortedKeys() {
		link := links.child(key)
		kind, ok := kindOf(link.text("linkType"))
		if !ok {
			return d.file.ErrorAt(line, "a link of %v is of no known type (give FRR's output as it was printed)", l.router)
		}
		l.links = append(l.links, routerLink{kind, link.address("neighborRouterId", "designatedRouterAddress"), link.address("routerInterfaceAddress"), int(link.number("tos0Metric")), line})
	}
	d.lsas = append(d.lsas, l)
	return nil
}

func (d *database) addEdge(o object, line int) {
	attributes := o.child("edge-attributes")
	d.edges = append(d.edges, &edge{
		router: o.address("advertised-router"), neighbour: address(o.number("remote-vertex-id")), cost: int(o.number("metric")), line: line,
		local: cmp.Or(attributes.address("local-address"), address(attributes.number("local-identifier"))), remote: attributes.address("remote-address"),
		capacity: megabits(attributes.number("max-link-bandwidth")), delay: cell.ShiftDecimal(attributes.number("delay"), -6),
	})
}
