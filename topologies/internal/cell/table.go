package cell

import (
	"cmp"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Numbers reads the numeric cells of one table, in whichever way its author writes them.
type Numbers struct {
	path      string
	delimiter byte
	// all yields the table's numeric cells, for a look ahead when a number is ambiguous.
	all      iter.Seq[string]
	surveyed bool
	// point is the decimal mark that the table's other numbers prove, or 0.
	point byte
	// bare and suffixed are a rate of each kind, as written, once one has been seen.
	bare, suffixed string
	largestBare    float64
}

var (
	// grouped has separators between groups of three digits, and perhaps a fraction after them.
	grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.,' \x{a0}\x{202f}\x{2019}])\d{3}(?:[.,' \x{a0}\x{202f}\x{2019}]\d{3})*?(?:([.,])\d*)?$`)
	// timeUnits are in seconds.
	timeUnits = map[string]float64{
		"ns": 1e-9, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ms": 1e-3, "msec": 1e-3, "s": 1, "sec": 1, "secs": 1, "seconds": 1, "min": 60, "minutes": 60, "h": 3600, "hours": 3600,
	}
)

// marks returns a number's decimal mark and its separator of thousands. It is not sure of one
// such as 1,234 or 1.234, whose only mark could be either.
func marks(number string) (point byte, thousands string, sure bool) {
	last := strings.LastIndexAny(number, ".,")
	// Most numbers are settled here, without the cost of the pattern.
	simple := strings.Trim(number[:max(last, 0)], "+-0123456789") == "" && strings.Trim(number[last+1:], "+-0123456789eE") == ""
	if simple && last < 0 {
		return 0, "", true
	}
	var match []string
	if !simple || len(number)-last == 4 {
		match = grouped.FindStringSubmatch(number)
	}
	switch {
	case match == nil && last < 0:
		return 0, "", true
	case match == nil:
		return number[last], "", true
	case simple:
		return number[last], "", false
	case match[2] != "" && match[2] != match[1]:
		return match[2][0], match[1], true
	case match[2] != "" && len(number)-last != 4:
		return 0, "", true
	}
	return map[string]byte{",": '.', ".": ','}[match[1]], match[1], true
}

// NewNumbers returns a reader for the table in the file at path, whose numeric cells all yields.
func NewNumbers(path string, delimiter byte, all iter.Seq[string]) Numbers {
	return Numbers{path: path, delimiter: delimiter, all: all}
}

func (n *Numbers) survey() {
	n.surveyed = true
	for cell := range n.all {
		number, _ := SplitSuffix(cell)
		if point, _, sure := marks(number); sure && point != 0 {
			n.point = point
			return
		}
	}
}

// plain rewrites a number with a decimal point and nothing between its digits.
func (n *Numbers) plain(what, number string) (string, error) {
	point, thousands, sure := marks(number)
	if !sure {
		if !n.surveyed {
			n.survey()
		}
		// Semicolons part the cells where commas are the decimal mark.
		customary := point == '.' && n.delimiter != ';' || point == ',' && n.delimiter == ';'
		switch {
		case n.point == point || n.point == 0 && customary:
		case n.point != 0:
			point, thousands = 0, string(point)
		default:
			return "", fmt.Errorf("%s %s is ambiguous, since %q may be a decimal mark or part thousands (write %s, or %s0)",
				what, phrase.Quote(number), point, strings.Replace(number, string(point), "", 1), number)
		}
	}
	if thousands != "" {
		number = strings.ReplaceAll(number, thousands, "")
	}
	if point == ',' {
		number = strings.Replace(number, ",", ".", 1)
	}
	return number, nil
}

// Parser reads one number, and calls it what in an error.
type Parser func(what, field string) (float64, error)

// value reads a cell, and returns the letters after its number too. An empty cell is 0.
func (n *Numbers) value(what, cell string, parse Parser) (value float64, suffix string, err error) {
	if cell == "" || cell == "-" {
		return 0, "", nil
	}
	number, suffix := SplitSuffix(cell)
	if number, err = n.plain(what, number); err == nil {
		value, err = parse(what, number)
	}
	return value, suffix, err
}

// Number reads a cell that may have no unit. An empty cell is 0.
func (n *Numbers) Number(what, cell string, parse Parser) (float64, error) {
	value, suffix, err := n.value(what, cell, parse)
	if err == nil && suffix != "" {
		err = fmt.Errorf("%s %s is not a number (write it like 2500 or 2.5e3)", what, phrase.Quote(cell))
	}
	return value, err
}

// Seconds reads a span of time. A bare number is in the column's unit, or else in the given one.
func (n *Numbers) Seconds(what, cell, columnUnit, bareUnit string, parse Parser) (float64, error) {
	value, suffix, err := n.value(what, cell, parse)
	unit := cmp.Or(suffix, columnUnit, bareUnit)
	scale, known := timeUnits[strings.ToLower(unit)]
	switch {
	case err != nil:
		return 0, err
	case !known:
		return 0, fmt.Errorf("%s %s is in %s, which is not a unit of time (use s, ms or us)", what, phrase.Quote(cell), phrase.Quote(unit))
	case scale < 1:
		return ShiftDecimal(value, map[float64]int{1e-9: -9, 1e-6: -6, 1e-3: -3}[scale]), nil
	}
	return value * scale, nil
}

// Rate reads a rate into a unit. A bare number is in the column's unit, or else in that one already.
func (n *Numbers) Rate(what, cell, columnUnit, into string, parse Parser) (float64, error) {
	value, suffix, err := n.value(what, cell, parse)
	written := cmp.Or(suffix, columnUnit)
	if err != nil || written == "" {
		if value > n.largestBare {
			n.bare, n.largestBare = cell, value
		}
		return value, err
	}
	unit, known := ParseUnit(written)
	if !known {
		return 0, fmt.Errorf("%s %s is in %s, which is not a unit of rate (use bit/s, with k, M, G or T in front; bytes are not read)", what, phrase.Quote(cell), phrase.Quote(written))
	}
	n.suffixed = cell
	return ConvertRate(value, unit, cmp.Or(into, Megabits)), nil
}

// CheckUnits says what was assumed of rates with no unit beside rates with one.
func (n *Numbers) CheckUnits(unit string) (notes []string, err error) {
	// A bare million beside "10G" is more likely bit/s than a terabit.
	const suspect = 1e6
	switch {
	case n.suffixed == "" || n.bare == "":
		return nil, nil
	case n.largestBare >= suspect && cmp.Or(unit, Megabits) == Megabits:
		return nil, fmt.Errorf("%s: rates such as %s have a unit and others such as %s have none (name theirs in the header, as in \"capacity (bit/s)\")",
			n.path, phrase.Quote(n.suffixed), phrase.Quote(n.bare))
	}
	return []string{fmt.Sprintf("rates such as %s have a unit, and those with none, such as %s, were read as %s", phrase.Quote(n.suffixed), phrase.Quote(n.bare), cmp.Or(unit, Megabits))}, nil
}

// UnitNotes says what was assumed in matching a table's rates to a network's unit.
func (n *Numbers) UnitNotes(networkUnit string) ([]string, error) {
	notes, err := n.CheckUnits(networkUnit)
	if n.suffixed != "" && networkUnit == "" {
		notes = append(notes, "the traffic has units and the network has none, so its capacities were taken to be in "+Megabits)
	}
	return notes, err
}

// SawUnit reports whether any rate so far had a unit, of its own or from its column.
func (n *Numbers) SawUnit() bool { return n.suffixed != "" }

// IsUnlimited reports whether a cell that holds a limit says that there is none.
func IsUnlimited(cell string) bool {
	return slices.Contains([]string{"", "-", "unlimited", "none"}, strings.ToLower(cell))
}

// IsTimeUnit reports whether a word, such as "ms", is a unit of time.
func IsTimeUnit(written string) bool {
	_, known := timeUnits[strings.ToLower(written)]
	return known
}
