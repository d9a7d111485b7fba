package csvtable

import (
	"slices"
	"strings"
	"unicode"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// synonyms gives the headers that people use for each column, as their letters and digits alone.
var synonyms = map[string]string{
	"source":    "source src from origin orig tail ingress sender node1 nodea router1 routera",
	"target":    "target dst dest destination to head egress receiver sink node2 nodeb nodez router2 routerb",
	"capacity":  "capacity cap bandwidth bw speed rate",
	"weight":    "weight metric igp igpweight igpmetric igpcost ospfweight ospfcost",
	"delay":     "delay latency propagationdelay",
	"cost":      "cost price",
	"demand":    "demand rate traffic volume value amount flow load bandwidth bw size",
	"time":      "time timestamp date datetime step period epoch interval arrival start seconds",
	"bandwidth": "bandwidth bw demand rate traffic size capacity",
	"duration":  "duration holdingtime hold lifetime",
	"path":      "path route explicitroute",
	"max_hops":  "maxhops hops hoplimit maxhop",
}

// columnNamed returns which of source, target and the given columns a header means, or "", and
// the unit that it states: "Capacity (Gbps)" and "capacity_gbps" both give "capacity".
func columnNamed(header string, columns []string) (name, unit string) {
	columns = append([]string{"source", "target"}, columns...)
	match := func(words string) string {
		letters := string(phrase.Essence(words))
		// "Source node" and "link capacity" say no more than "source" and "capacity".
		short := strings.TrimPrefix(letters, "link")
		for _, suffix := range []string{"name", "id", "node", "router"} {
			short = strings.TrimSuffix(short, suffix)
		}
		for _, column := range columns {
			if known := strings.Fields(synonyms[column]); slices.Contains(known, letters) || slices.Contains(known, short) {
				return column
			}
		}
		return ""
	}
	if len(header) > phrase.LongestCompared {
		return "", ""
	}
	if open := strings.IndexAny(header, "(["); open > 0 {
		return match(header[:open]), strings.Trim(header[open:], "()[] ")
	}
	if name := match(header); name != "" {
		return name, ""
	}
	if gap := strings.LastIndexFunc(header, func(r rune) bool { return r == '_' || r == '-' || unicode.IsSpace(r) }); gap > 0 {
		unit = header[gap+1:]
		_, isRate := cell.ParseUnit(unit)
		if isRate || cell.IsTimeUnit(unit) {
			return match(strings.TrimSuffix(header[:gap], " in")), unit
		}
	}
	return "", ""
}
