package cell

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Megabits is the unit assumed where a file names none.
const Megabits = "Mbit/s"

// unitExponents gives each unit of rate as a power of ten of bit/s.
var unitExponents = map[string]int{"bit/s": 0, "kbit/s": 3, Megabits: 6, "Gbit/s": 9, "Tbit/s": 12}

// A capital B alone would be bytes, and is not matched.
var unitPattern = regexp.MustCompile(`^([kKmMgGtT]?)(?:|b|bps|b/s|BPS|(?i:bits?(?:/s|/sec|ps|persec)?))$`)

// ParseUnit returns the canonical name of a unit written like G, Gbps, Gb/s or GBITPERSEC.
func ParseUnit(written string) (unit string, ok bool) {
	written = strings.ReplaceAll(written, " ", "")
	match := unitPattern.FindStringSubmatch(written)
	if match == nil || written == "" {
		return "", false
	}
	return strings.Replace(strings.ToUpper(match[1]), "K", "k", 1) + "bit/s", true
}

// IsRateUnit reports whether unit is a canonical name, and so can be converted to any other.
func IsRateUnit(unit string) bool {
	_, known := unitExponents[unit]
	return known
}

// ConvertRate leaves a rate as it is unless both units are known.
func ConvertRate(rate float64, from, to string) float64 {
	fromExponent, fromKnown := unitExponents[from]
	toExponent, toKnown := unitExponents[to]
	if !fromKnown || !toKnown {
		return rate
	}
	return ShiftDecimal(rate, fromExponent-toExponent)
}

// ShiftDecimal multiplies by a power of ten as one would on paper, so that 9.92 G is exactly 9920 M.
func ShiftDecimal(value float64, places int) float64 {
	if places == 0 || value == 0 || !Finite(value) {
		return value
	}
	if value == math.Trunc(value) && math.Abs(value) < 1<<53 {
		if places > 0 {
			return value * math.Pow10(places)
		}
		return value / math.Pow10(-places)
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	shifted, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(power+places), 64)
	return shifted
}

// SplitSuffix parts a number from the letters after it: "2.5 Gbps" gives "2.5" and "Gbps".
func SplitSuffix(field string) (number, suffix string) {
	end := strings.LastIndexAny(field, "0123456789") + 1
	if end == 0 {
		return field, ""
	}
	if end < len(field) && field[end] == '.' {
		end++
	}
	return field[:end], strings.TrimSpace(field[end:])
}

// Amount writes a rate with its unit, if it has one.
func Amount(rate float64, unit string) string {
	return strings.TrimSpace(FormatNumber(rate) + " " + unit)
}

// FormatNumber writes the shortest text that reads back as the same number.
func FormatNumber(value float64) string {
	if size := math.Abs(value); size != 0 && (size < 1e-6 || size >= 1e18) {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
