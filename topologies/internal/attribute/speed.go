package attribute

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
)

var speedPattern = regexp.MustCompile(`(?:\b(\d+) ?[xX×*] ?|^|[^\w.,])(?:` +
	`(?i:(OC|STM)[- ]?(\d+))` +
	`|(\d*[.,]?\d+) ?(?:(?i:([kmgt])(?:bps|b/s|bits?|b\b))|([MG])(?:ig)?b?E?\b)` +
	`|(T|DS|E)-?([13])\b)`)

// lineRates are in bit/s. OC and STM are multiplied by their level.
var lineRates = map[string]float64{
	"OC": 51_840_000, "STM": 155_520_000,
	"T1": 1_544_000, "DS1": 1_544_000, "T3": 44_736_000, "DS3": 44_736_000, "E1": 2_048_000, "E3": 34_368_000,
}

// labelSpeed returns the first speed that a label names, in bit/s, or 0.
func labelSpeed(label Attribute) float64 {
	if label.Value == "" || len(label.Value) > Longest {
		return 0
	}
	match := speedPattern.FindStringSubmatch(label.Value)
	if match == nil {
		return 0
	}
	number := func(s string) float64 {
		if whole, rest, _ := strings.Cut(s, ","); len(rest) == 3 {
			s = whole + rest
		}
		value, _ := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
		return value
	}
	circuits := number(cmp.Or(match[1], "1"))
	switch {
	case match[2] != "":
		return circuits * lineRates[strings.ToUpper(match[2])] * number(match[3])
	case match[4] != "":
		unit, _ := cell.ParseUnit(match[5] + match[6])
		if unit == "" {
			return 0
		}
		return circuits * cell.ConvertRate(number(match[4]), unit, "bit/s")
	case match[7] == "E" && label.Name == "label":
		// Outside the Zoo, E1 is more likely the first edge than a 2 Mbit/s circuit.
		return 0
	}
	return circuits * lineRates[match[7]+match[8]]
}
