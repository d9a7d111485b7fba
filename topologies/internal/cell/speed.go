package cell

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

var speedPattern = regexp.MustCompile(`(?:\b(\d+) ?[xX×*] ?|^|[^\w.,])(?:` +
	`(?i:(OC|STM)[- ]?(\d+))` +
	`|(\d*[.,]?\d+) ?(?:(?i:([kmgt])(?:bps|b/s|bits?|b\b))|([MG])(?:ig)?b?E?\b)` +
	`|(T|DS|E)-?([13])\b)`)

// portWords is what may follow the speed in the name of a port.
var portWords = regexp.MustCompile(`(?i)(\d ?[GM])(?:ig|b)? ?(?:E|Eth|Ethernet|Base-?\w+)$|(\d)c$|(\d ?G)igs?$`)

// ethernetRates are in bit/s.
var ethernetRates = map[string]float64{"FE": 1e8, "FASTETHERNET": 1e8, "GE": 1e9, "GBE": 1e9, "GIGE": 1e9, "GIGABITETHERNET": 1e9, "TENGIGE": 1e10, "HUNDREDGIGE": 1e11}

// lineRates are in bit/s. OC and STM are multiplied by their level.
var lineRates = map[string]float64{
	"OC": 51_840_000, "STM": 155_520_000,
	"T1": 1_544_000, "DS1": 1_544_000, "T3": 44_736_000, "DS3": 44_736_000, "E1": 2_048_000, "E3": 34_368_000,
}

// NamedRate returns the rate in bit/s if all of a field is the name of a port or a circuit, such as 10GE, OC-192 or 2x100G, and otherwise 0.
func NamedRate(field string) float64 {
	const longest = 40
	if len(field) > longest {
		return 0
	}
	name := strings.TrimSpace(portWords.ReplaceAllString(field, "$1$2$3"))
	if rate, known := ethernetRates[strings.ToUpper(strings.ReplaceAll(field, " ", ""))]; known {
		return rate
	}
	if name = strings.ToUpper(name); speedPattern.FindString(name) != name || strings.HasSuffix(field, "B") || strings.Contains(field, "B/") || strings.Contains(field, ",") {
		return 0
	}
	return SpeedInLabel(name, true)
}

// SpeedInLabel returns the first speed that some text names, in bit/s, or 0. Unless it is known
// to describe a circuit, E1 is more likely the first edge than 2 Mbit/s.
func SpeedInLabel(label string, isOfCircuit bool) float64 {
	match := speedPattern.FindStringSubmatch(label)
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
		unit, _ := ParseUnit(match[5] + match[6])
		if unit == "" {
			return 0
		}
		return circuits * ConvertRate(number(match[4]), unit, "bit/s")
	case match[7] == "E" && !isOfCircuit:
		return 0
	}
	return circuits * lineRates[match[7]+match[8]]
}
