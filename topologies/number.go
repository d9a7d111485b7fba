package topologies

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// These limits are far outside real use, and keep every sum and ratio of a file's numbers finite.
const smallestPositive, largestNumber = 1e-30, 1e30

// parseNumber reads a finite decimal number. Its errors call the number what.
func parseNumber(what, field string) (float64, error) {
	value, err := strconv.ParseFloat(field, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax) && strings.Contains(field, ","):
		return 0, fmt.Errorf("%s %s has a comma (write a decimal point, and no thousands separators)", what, quote(field))
	// ParseFloat also takes Go's own spellings, 0x1p4 and 1_000.
	case errors.Is(err, strconv.ErrSyntax), strings.ContainsAny(field, "xX_"):
		return 0, fmt.Errorf("%s %s is not a number (write it like 2500 or 2.5e3)", what, quote(field))
	case err == nil && !finite(value):
		return 0, fmt.Errorf("%s %s is not finite (write an ordinary number)", what, quote(field))
	case math.Abs(value) > largestNumber:
		return 0, fmt.Errorf("%s %s is too large (the limit is %g)", what, quote(field), largestNumber)
	}
	return value, nil
}

func parseNonNegative(what, field string) (float64, error) {
	value, err := parseNumber(what, field)
	if value < 0 {
		return 0, fmt.Errorf("%s %s is negative (use 0 or more)", what, quote(field))
	}
	return value, err
}

func parsePositive(what, field string) (float64, error) {
	value, err := parseNumber(what, field)
	switch {
	case err != nil:
		return 0, err
	case value < 0:
		return 0, fmt.Errorf("%s %s is negative (use a number above 0)", what, quote(field))
	case value == 0:
		return 0, fmt.Errorf("%s %s is zero (use a number above 0, or remove the link)", what, quote(field))
	case value < smallestPositive:
		return 0, fmt.Errorf("%s %s is too small (the limit is %g)", what, quote(field), smallestPositive)
	}
	return value, nil
}

func parseRouterIndex(field string, routers int) (int, error) {
	index, err := strconv.Atoi(field)
	if err != nil {
		return 0, fmt.Errorf("unknown router %s (give its position among the nodes, from 0 to %d)", quote(field), routers-1)
	}
	if index < 0 || index >= routers {
		return 0, unknownIndex(index, routers)
	}
	return index, nil
}
