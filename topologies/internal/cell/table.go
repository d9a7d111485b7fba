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
	// unit is the first that a rate had.
	unit            string
	hasSeveralUnits bool
	// missing counts the rates that a word such as NA stands for.
	missing      int
	firstMissing string
}

var (
	// grouped has separators between groups of three digits, and perhaps a fraction after them.
	grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.,' \x{a0}\x{202f}\x{2019}])\d{3}(?:[.,' \x{a0}\x{202f}\x{2019}]\d{3})*?(?:([.,])\d*)?$`)
	// timeUnits are in seconds.
	timeUnits = map[string]float64{
		"ns": 1e-9, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ms": 1e-3, "msec": 1e-3, "s": 1, "sec": 1, "secs": 1, "seconds": 1, "usec": 1e-6, "microseconds": 1e-6, "milliseconds": 1e-3, "min": 60, "minutes": 60, "h": 3600, "hours": 3600, "days": 86400, "weeks": 604800,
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

// written returns a parser for numbers as this table writes them.
func (n *Numbers) written(parse Parser) Parser {
	return func(what, number string) (float64, error) {
		number, err := n.plain(what, number)
		if err != nil {
			return 0, err
		}
		return parse(what, number)
	}
}

// Number reads a cell that may have no unit. A missing number is 0, here and in the methods below.
func (n *Numbers) Number(what, cell string, parse Parser) (float64, error) {
	if IsMissing(cell) {
		return 0, nil
	}
	if _, suffix := SplitSuffix(cell); suffix != "" {
		return 0, fmt.Errorf("%s %s is not a number (write it like 2500 or 2.5e3)", what, phrase.Quote(cell))
	}
	return n.written(parse)(what, cell)
}

// Seconds reads a span of time. A bare number is in the column's unit, or else in the given one.
func (n *Numbers) Seconds(what, cell, columnUnit, bareUnit string, parse Parser) (float64, error) {
	if IsMissing(cell) {
		return 0, nil
	}
	return ParseSeconds(what, cell, cmp.Or(columnUnit, bareUnit), n.written(parse))
}

// Rate reads a rate into a unit, or else into Mbit/s. A bare number is in the column's unit, or else in that one already.
func (n *Numbers) Rate(what, cell, columnUnit, into string, parse Parser) (float64, error) {
	if IsMissing(cell) {
		if len(cell) > 1 {
			n.missing, n.firstMissing = n.missing+1, cmp.Or(n.firstMissing, cell)
		}
		return 0, nil
	}
	value, unit, err := ParseRate(what, cell, columnUnit, n.written(parse))
	switch {
	case err != nil || unit == "":
		if value > n.largestBare {
			n.bare, n.largestBare = cell, value
		}
		return value, err
	case n.unit == "":
		n.unit = unit
	case n.unit != unit:
		n.hasSeveralUnits = true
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
		return nil, fmt.Errorf("%s: rates such as %s have a unit and others such as %s have none (name theirs with --unit, or in the header, as in \"capacity (bit/s)\")",
			n.path, phrase.Quote(n.suffixed), phrase.Quote(n.bare))
	}
	return []string{fmt.Sprintf("rates such as %s have a unit, and those with none, such as %s, were read as %s", phrase.Quote(n.suffixed), phrase.Quote(n.bare), cmp.Or(unit, Megabits))}, nil
}

// Match says what was assumed in matching a table's demands to a network's unit. If the network has none,
// [Numbers.Rate] has given Mbit/s, and this returns the unit that the network is taken to be in.
func (n *Numbers) Match(networkUnit string) (assumed string, notes []string, err error) {
	if notes, err = n.CheckUnits(networkUnit); n.missing > 0 {
		notes = append(notes, fmt.Sprintf("%s, such as %s, counted as no traffic", phrase.Counted(n.missing, "missing value"), phrase.Quote(n.firstMissing)))
	}
	if n.suffixed == "" || networkUnit != "" {
		return "", notes, err
	}
	if assumed = n.unit; n.hasSeveralUnits || n.bare != "" {
		assumed = Megabits
	}
	return assumed, append(notes, AssumedUnitNote(assumed)), err
}

// AssumedUnitNote is for traffic that has a unit, on a network that has none.
func AssumedUnitNote(unit string) string {
	return "the traffic has a unit and the network has none, so its capacities were taken to be in " + unit + "; --unit says otherwise"
}

// SawUnit reports whether any rate so far had a unit, of its own or from its column.
func (n *Numbers) SawUnit() bool { return n.suffixed != "" }

// IsUnlimited reports whether a cell that holds a limit says that there is none.
func IsUnlimited(cell string) bool {
	return slices.Contains([]string{"unlimited", "inf"}, strings.ToLower(cell)) || IsMissing(cell)
}

// IsTimeUnit reports whether a word, such as "ms", is a unit of time.
func IsTimeUnit(written string) bool {
	_, known := timeUnits[strings.ToLower(written)]
	return known
}
