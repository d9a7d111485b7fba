package chaos

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/spillway-te/spillway/internal/files/yamlfile"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// maxDuration keeps sums of times from overflowing.
const maxDuration = 1000 * time.Hour

func (f *Fault) parseTrigger(node *yaml.Node) (err error) {
	if f.When = Trigger(yamlfile.Word(node)); f.When == Converged {
		return nil
	}
	if f.When.isAimed() || f.When == Takeover {
		f.Nth = 1
		return nil
	}
	f.When = Timed
	if f.At, err = ParseDuration(node.Value); err != nil {
		return fmt.Errorf("at: %w, nor one of: converged, takeover, probed, recorded, granted, applied", err)
	}
	return nil
}

// ParseDuration takes a bare number as seconds, like the other files do.
func ParseDuration(text string) (time.Duration, error) {
	compact := strings.ToLower(strings.ReplaceAll(text, " ", ""))
	if seconds, err := strconv.ParseFloat(compact, 64); err == nil {
		compact = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	d, err := time.ParseDuration(compact)
	if err != nil || d < 0 || d > maxDuration {
		return 0, fmt.Errorf("%q is not a time from 0 to 1000h, such as 250ms or 2s", text)
	}
	return d, nil
}

func parseSpan(node *yaml.Node) (time.Duration, error) {
	d, err := ParseDuration(node.Value)
	if err == nil && d == 0 {
		err = errors.New("must be above 0")
	}
	return d, err
}

// parseNumber takes a number above zero and up to a limit, or a percentage.
func parseNumber(text string, limit float64) (float64, error) {
	digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if percent {
		number /= 100
	}
	if inRange := number > 0 && number <= limit; err != nil || !inRange {
		return 0, fmt.Errorf("%q is not a number above 0 and at most %v", text, limit)
	}
	return number, nil
}

func (f *Fault) parseValue(key string, node *yaml.Node, network *topologies.Network) (err error) {
	switch key {
	case "nth":
		if f.Nth == 0 {
			return errors.New("goes only with at: takeover, probed, recorded, granted or applied")
		}
		if f.Nth, err = strconv.Atoi(node.Value); err != nil || f.Nth < 1 {
			return fmt.Errorf("%q is not a whole number from 1 up", node.Value)
		}
	case "after":
		if f.When == Timed {
			return errors.New("does not go with a time (add it to \"at\")")
		}
		f.After, err = ParseDuration(node.Value)
	case "together":
		if f.When != Converged {
			return errors.New("goes only with at: converged")
		}
		f.Together, err = parseBool(node)
	case "for":
		f.For, err = parseSpan(node)
	case "by":
		// Only a clock can be off in both directions.
		unsigned, behind := *node, false
		if f.Do == Skew {
			unsigned.Value, behind = strings.CutPrefix(node.Value, "-")
		}
		if f.By, err = parseSpan(&unsigned); behind {
			f.By = -f.By
		}
	case "every":
		f.Every, err = parseSpan(node)
	case "probability":
		f.Probability, err = parseNumber(node.Value, 1)
	case "factor":
		f.Factor, err = parseNumber(node.Value, maxSurge)
	case "one_way":
		f.OneWay, err = parseBool(node)
	case "types":
		f.Types, err = parseTypes(node)
	case "router":
		f.Routers, err = parseRouters(node, network, 1, "one name")
	case "destination":
		f.Destination, err = parseRouters(node, network, 1, "one name")
	case "routers":
		if f.Routers, err = parseRouters(node, network, 0, "a list of names"); len(f.Routers) == len(network.Routers) {
			return errors.New("this is every router (list one side of the partition)")
		}
	case "link":
		f.Link, err = ParseLink(node, network)
	}
	return err
}

func parseBool(node *yaml.Node) (value bool, err error) {
	if node.Decode(&value) != nil {
		return false, fmt.Errorf("%q is neither true nor false", node.Value)
	}
	return value, nil
}

// ParseLink reads the two ends of a link of the network.
func ParseLink(node *yaml.Node, network *topologies.Network) ([]protocol.RouterID, error) {
	ends, err := parseRouters(node, network, 2, "the two ends, such as [A, B]")
	if err != nil {
		return nil, err
	}
	return ends, checkLink(ends, network)
}

func parseTypes(node *yaml.Node) (kinds []protocol.Kind, err error) {
	known := peerKinds()
	for _, item := range yamlfile.Items(node) {
		i := slices.IndexFunc(known, func(kind protocol.Kind) bool { return kind.String() == yamlfile.Word(item) })
		if i < 0 {
			return nil, fmt.Errorf("unknown message type %q (use any of: %s)", item.Value, list(known))
		}
		kinds = append(kinds, known[i])
	}
	if kinds == nil {
		return nil, errors.New("the list is empty (leave it out to mean every type)")
	}
	return kinds, nil
}

// parseRouters reads count names, or any number of them if count is zero.
func parseRouters(node *yaml.Node, network *topologies.Network, count int, wanted string) (routers []protocol.RouterID, err error) {
	items := yamlfile.Items(node)
	if len(items) == 0 || count > 0 && len(items) != count {
		return nil, fmt.Errorf("expected %s (quote a name that has a comma in it)", wanted)
	}
	for _, item := range items {
		router, err := network.Find(item.Value)
		if err != nil {
			return nil, err
		}
		if slices.Contains(routers, protocol.RouterID(router)) {
			return nil, fmt.Errorf("%q is listed twice", item.Value)
		}
		routers = append(routers, protocol.RouterID(router))
	}
	return routers, nil
}

func checkLink(ends []protocol.RouterID, network *topologies.Network) error {
	neighbours := neighboursOf(network)[ends[0]]
	if slices.Contains(neighbours, ends[1]) {
		return nil
	}
	var names []string
	for _, neighbour := range neighbours {
		names = append(names, strconv.Quote(network.Routers[neighbour].Name))
	}
	from, to := network.Routers[ends[0]].Name, network.Routers[ends[1]].Name
	return fmt.Errorf("there is no link between %q and %q (the neighbours of %q are: %s)", from, to, from, list(names))
}

// neighboursOf returns, in rising order, the routers that each has a link to or from.
func neighboursOf(network *topologies.Network) [][]protocol.RouterID {
	neighbours := make([][]protocol.RouterID, len(network.Routers))
	for _, link := range network.Links {
		neighbours[link.From] = append(neighbours[link.From], protocol.RouterID(link.To))
		neighbours[link.To] = append(neighbours[link.To], protocol.RouterID(link.From))
	}
	for router := range neighbours {
		slices.Sort(neighbours[router])
		neighbours[router] = slices.Compact(neighbours[router])
	}
	return neighbours
}
