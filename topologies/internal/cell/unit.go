package cell

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Megabits is the unit assumed where a file names none.
const Megabits = "Mbit/s"

// unitExponents gives each unit of rate as a power of ten of bit/s.
var unitExponents = map[string]int{"bit/s": 0, "kbit/s": 3, Megabits: 6, "Gbit/s": 9, "Tbit/s": 12}

// A capital B alone would be bytes, and is not matched.
var unitPattern = regexp.MustCompile(`^([kKmMgGtT]?)(?:|b|bps|b/s|BPS|(?i:bits?(?:/s|/sec|ps|persec)?))$`)

// ParseUnit returns the canonical name of a unit written like G, Gbps, Gb/s or GBITPERSEC.
func ParseUnit(written string) (unit string, ok bool) {
	// These are the cases of nearly every cell of a long table.
	if written == "" || IsRateUnit(written) {
		return written, written != ""
	}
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

// ParseRate reads a rate, and returns the unit that it states, if any, in canonical form. A bare number is in the column's unit.
func ParseRate(what, field, columnUnit string, parse Parser) (value float64, unit string, err error) {
	number, suffix := SplitSuffix(field)
	written := cmp.Or(suffix, columnUnit)
	value, err = parse(what, number)
	unit, known := ParseUnit(written)
	if err == nil && (known || written == "") {
		return value, unit, nil
	}
	if bits := NamedRate(field); bits >= 1 && bits <= LargestNumber {
		return ConvertRate(bits, "bit/s", Megabits), Megabits, nil
	}
	return 0, "", cmp.Or(err, fmt.Errorf("%s %s is in %s, which is not a unit of rate (use bit/s, with k, M, G or T in front; bytes are not read)", what, phrase.Quote(field), phrase.Quote(written)))
}

// ParseSeconds reads a span of time. A bare number is in the given unit.
func ParseSeconds(what, field, bareUnit string, parse Parser) (float64, error) {
	number, suffix := SplitSuffix(field)
	value, err := parse(what, number)
	unit := cmp.Or(suffix, bareUnit)
	switch scale, known := timeUnits[strings.ToLower(unit)]; {
	case err != nil:
		return 0, err
	case !known:
		return 0, fmt.Errorf("%s %s is in %s, which is not a unit of time (use s, ms, us or ns)", what, phrase.Quote(field), phrase.Quote(unit))
	case scale < 1:
		places := int(math.Round(math.Log10(scale)))
		// Moving the point in the text itself rounds once, so the last digit stays what a writer wrote.
		if exact, err := strconv.ParseFloat(number+"e"+strconv.Itoa(places), 64); err == nil && value > 0 && math.Abs(exact/scale/value-1) < 1e-9 {
			return exact, nil
		}
		return ShiftDecimal(value, places), nil
	default:
		return value * scale, nil
	}
}

// unitInText is a unit that stands alone. One after a number is part of a rate, as in "10 Gbps backbone".
var unitInText = regexp.MustCompile(`(\d ?)?\b([kKmMgGtT]?(?:bps|b/s|(?i:bits?(?:/sec|/s)))|[kKMGT]bits?|[KMGT]BPS|[kKMGT]?B(?:/s|ps)|(?i:[kmgt]?bytes))\b`)

// UnitsIn returns the different units of rate that a title names. One that cannot be read stays as it is written.
func UnitsIn(title string) (units []string) {
	for _, match := range unitInText.FindAllStringSubmatch(strings.ReplaceAll(title, "_", " "), -1) {
		unit, _ := ParseUnit(match[2])
		if unit = cmp.Or(unit, match[2]); match[1] == "" && !slices.Contains(units, unit) {
			units = append(units, unit)
		}
	}
	return units
}
