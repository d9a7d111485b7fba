package attribute

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// EdgesToWrite returns the links that a file must list: one of each pair if every link has an
// identical reverse, and otherwise all of them, as a directed graph. It refuses a network that
// could not be read back.
func EdgesToWrite(n *network.Network) (edges []network.Link, directed bool, err error) {
	if err := n.Validate(); err != nil {
		return nil, false, err
	}
	for _, r := range n.Routers {
		if len(r.Name) > Longest || strings.ContainsFunc(r.Name, textfile.IsControl) {
			return nil, false, fmt.Errorf("the name %s has a control character or more than %d bytes (rename the router)", phrase.Quote(r.Name), Longest)
		}
	}
	present := make(map[network.Link]bool, len(n.Links))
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

// OfLink gives a link's numbers as text, less those that are unknown.
func OfLink(l network.Link) []Attribute {
	attributes := []Attribute{{Name: "capacity", Value: cell.FormatNumber(l.Capacity)}, {Name: "weight", Value: cell.FormatNumber(l.Weight)}}
	if l.Delay != 0 {
		attributes = append(attributes, Attribute{Name: "delay_ms", Value: formatDelay(l.Delay)})
	}
	if l.Cost != 0 {
		attributes = append(attributes, Attribute{Name: "cost", Value: cell.FormatNumber(l.Cost)})
	}
	return attributes
}

// formatDelay is the exact inverse of reading one in milliseconds.
func formatDelay(seconds float64) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(seconds, 'f', -1, 64), ".")
	fraction += "000"
	whole = strings.TrimLeft(whole+fraction[:2], "0") + fraction[2:3]
	return strings.TrimSuffix(whole+"."+strings.TrimRight(fraction[3:], "0"), ".")
}

// TrafficNotes says that n's traffic, if it has any, is lost in a format that cannot hold it.
func TrafficNotes(n *network.Network, formatName string) []string {
	if n.Traffic == nil || len(n.Traffic.Demands)+len(n.Traffic.Steps) == 0 {
		return nil
	}
	return []string{formatName + " cannot hold traffic, so the demands were left out; node-link JSON keeps them"}
}
