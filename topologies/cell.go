package topologies

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

// numbers reads the numeric cells of one table, in whichever way its author writes them.
type numbers struct {
	// start is the table at its header, for a look ahead when a number is ambiguous.
	start        rows
	holdsNumbers func(column int) bool
	surveyed     bool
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

func (n *numbers) survey() {
	n.surveyed = true
	r := n.start
	for r.cells = nil; n.point == 0 && r.next(); {
		for column, cell := range r.cells {
			number, _ := splitSuffix(cell)
			if point, _, sure := marks(number); sure && n.holdsNumbers(column) {
				n.point = cmp.Or(n.point, point)
			}
		}
	}
}

// plain rewrites a number with a decimal point and nothing between its digits.
func (n *numbers) plain(what, number string) (string, error) {
	point, thousands, sure := marks(number)
	if !sure {
		if !n.surveyed {
			n.survey()
		}
		// Semicolons part the cells where commas are the decimal mark.
		customary := point == '.' && n.start.delimiter != ';' || point == ',' && n.start.delimiter == ';'
		switch {
		case n.point == point || n.point == 0 && customary:
		case n.point != 0:
			point, thousands = 0, string(point)
		default:
			return "", fmt.Errorf("%s %s is ambiguous, since %q may be a decimal mark or part thousands (write %s, or %s0)",
				what, quote(number), point, strings.Replace(number, string(point), "", 1), number)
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

type numberParser func(what, field string) (float64, error)

// value reads a cell, and returns the letters after its number too. An empty cell is 0.
func (n *numbers) value(what, cell string, parse numberParser) (value float64, suffix string, err error) {
	if cell == "" || cell == "-" {
		return 0, "", nil
	}
	number, suffix := splitSuffix(cell)
	if number, err = n.plain(what, number); err == nil {
		value, err = parse(what, number)
	}
	return value, suffix, err
}

func (n *numbers) number(what, cell string, parse numberParser) (float64, error) {
	value, suffix, err := n.value(what, cell, parse)
	if err == nil && suffix != "" {
		err = fmt.Errorf("%s %s is not a number (write it like 2500 or 2.5e3)", what, quote(cell))
	}
	return value, err
}

// seconds reads a span of time. A bare number is in the column's unit, or else in the given one.
func (n *numbers) seconds(what, cell, columnUnit, bareUnit string, parse numberParser) (float64, error) {
	value, suffix, err := n.value(what, cell, parse)
	unit := cmp.Or(suffix, columnUnit, bareUnit)
	scale, known := timeUnits[strings.ToLower(unit)]
	switch {
	case err != nil:
		return 0, err
	case !known:
		return 0, fmt.Errorf("%s %s is in %s, which is not a unit of time (use s, ms or us)", what, quote(cell), quote(unit))
	case scale < 1:
		return shiftDecimal(value, map[float64]int{1e-9: -9, 1e-6: -6, 1e-3: -3}[scale]), nil
	}
	return value * scale, nil
}

// rate reads a rate into a unit. A bare number is in the column's unit, or else in that one already.
func (n *numbers) rate(what, cell, columnUnit, into string, parse numberParser) (float64, error) {
	value, suffix, err := n.value(what, cell, parse)
	written := cmp.Or(suffix, columnUnit)
	if err != nil || written == "" {
		if value > n.largestBare {
			n.bare, n.largestBare = cell, value
		}
		return value, err
	}
	unit, known := parseUnit(written)
	if !known {
		return 0, fmt.Errorf("%s %s is in %s, which is not a unit of rate (use bit/s, with k, M, G or T in front; bytes are not read)", what, quote(cell), quote(written))
	}
	n.suffixed = cell
	return convertRate(value, unit, cmp.Or(into, megabits)), nil
}

// checkUnits says what was assumed of rates with no unit beside rates with one.
func (n *numbers) checkUnits(unit string) (notes []string, err error) {
	// A bare million beside "10G" is more likely bit/s than a terabit.
	const suspect = 1e6
	switch {
	case n.suffixed == "" || n.bare == "":
		return nil, nil
	case n.largestBare >= suspect && cmp.Or(unit, megabits) == megabits:
		return nil, fmt.Errorf("%s: rates such as %s have a unit and others such as %s have none (name theirs in the header, as in \"capacity (bit/s)\")",
			n.start.file.path, quote(n.suffixed), quote(n.bare))
	}
	return []string{fmt.Sprintf("rates such as %s have a unit, and those with none, such as %s, were read as %s", quote(n.suffixed), quote(n.bare), cmp.Or(unit, megabits))}, nil
}
