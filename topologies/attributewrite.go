package topologies

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
)

// attributeEdges returns the links that a file must list: one of each pair if every link has an
// identical reverse, and otherwise all of them, as a directed graph. It refuses a network that
// could not be read back.
func attributeEdges(n *Network) (edges []Link, directed bool, err error) {
	if err := n.Validate(); err != nil {
		return nil, false, err
	}
	for _, r := range n.Routers {
		if len(r.Name) > attributeLongest || strings.ContainsFunc(r.Name, textfile.IsControl) {
			return nil, false, fmt.Errorf("the name %s has a control character or more than %d bytes (rename the router)", quote(r.Name), attributeLongest)
		}
	}
	present := make(map[Link]bool, len(n.Links))
	for _, l := range n.Links {
		present[l] = true
	}
	for _, l := range n.Links {
		reverse := l
		reverse.From, reverse.To = l.To, l.From
		if !present[reverse] {
			return n.Links, true, nil
		}
		if l.From < l.To {
			edges = append(edges, l)
		}
	}
	return edges, false, nil
}

// attributesOfLink gives a link's numbers as text, less those that are unknown.
func attributesOfLink(l Link) []attribute {
	attributes := []attribute{{name: "capacity", value: formatNumber(l.Capacity)}, {name: "weight", value: formatNumber(l.Weight)}}
	if l.Delay != 0 {
		attributes = append(attributes, attribute{name: "delay_ms", value: attributeMilliseconds(l.Delay)})
	}
	if l.Cost != 0 {
		attributes = append(attributes, attribute{name: "cost", value: formatNumber(l.Cost)})
	}
	return attributes
}

// attributeMilliseconds is the exact inverse of attributeSeconds.
func attributeMilliseconds(seconds float64) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(seconds, 'f', -1, 64), ".")
	fraction += "000"
	whole = strings.TrimLeft(whole+fraction[:2], "0") + fraction[2:3]
	return strings.TrimSuffix(whole+"."+strings.TrimRight(fraction[3:], "0"), ".")
}

func attributeTrafficNotes(n *Network, formatName string) []string {
	if n.Traffic == nil || len(n.Traffic.Demands)+len(n.Traffic.Steps) == 0 {
		return nil
	}
	return []string{formatName + " cannot hold traffic, so the demands were left out; node-link JSON keeps them"}
}
