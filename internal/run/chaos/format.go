package chaos

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// Format returns the fault file that Parse reads back as this script.
func (s Script) Format(network *topologies.Network) string {
	if len(s) == 0 {
		return "format: " + format + "\nfaults: []\n"
	}
	var text strings.Builder
	text.WriteString("format: " + format + "\nfaults:\n")
	for _, f := range s {
		text.WriteString("  - " + f.Format(network) + "\n")
	}
	return text.String()
}

// InlinePrefix begins a script that is given in place of a file's name.
const InlinePrefix = "{faults:"

// Inline returns the script on one line.
func (s Script) Inline(network *topologies.Network) string {
	var faults []string
	for _, f := range s {
		faults = append(faults, f.Format(network))
	}
	return InlinePrefix + " [" + list(faults) + "]}"
}

var plainName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_]*$`)

// Format returns the fault as an entry of a fault file.
func (f Fault) Format(network *topologies.Network) string {
	names := func(routers []protocol.RouterID) string {
		var quoted []string
		for _, router := range routers {
			name := network.Routers[router].Name
			if !plainName.MatchString(name) {
				name = strconv.Quote(name)
			}
			quoted = append(quoted, name)
		}
		return list(quoted)
	}
	var fields []string
	add := func(given bool, key string, value any) {
		if given {
			fields = append(fields, fmt.Sprint(key, ": ", value))
		}
	}
	add(f.When == Timed, "at", f.At)
	add(f.When != Timed, "at", f.When)
	add(f.Nth > 1, "nth", f.Nth)
	add(f.After > 0, "after", f.After)
	add(f.Together, "together", true)
	add(true, "do", f.Do)
	add(f.Routers != nil && f.Do != Partition, "router", names(f.Routers))
	add(f.Routers != nil && f.Do == Partition, "routers", "["+names(f.Routers)+"]")
	add(f.Link != nil, "link", "["+names(f.Link)+"]")
	add(f.Destination != nil, "destination", names(f.Destination))
	add(f.OneWay, "one_way", true)
	add(f.Types != nil, "types", "["+list(f.Types)+"]")
	add(f.Probability < 1, "probability", f.Probability)
	add(f.Factor > 0, "factor", f.Factor)
	add(f.By != 0, "by", f.By)
	add(f.Every > 0, "every", f.Every)
	add(f.For > 0, "for", f.For)
	return "{" + list(fields) + "}"
}
