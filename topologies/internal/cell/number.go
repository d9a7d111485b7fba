package cell

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Positive reports whether x is finite and above 0.
func Positive(x float64) bool { return x > 0 && Finite(x) }

// These limits are far outside real use, and keep every sum and ratio of a file's numbers finite.
const (
	smallestPositive = 1e-30
	LargestNumber    = 1e30
)

// ParseNumber reads a finite decimal number. Its errors call the number what.
func ParseNumber(what, field string) (float64, error) {
	value, err := strconv.ParseFloat(field, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax) && strings.Contains(field, ","):
		return 0, fmt.Errorf("%s %s has a comma (write a decimal point, and no thousands separators)", what, phrase.Quote(field))
	// ParseFloat also takes Go's own spellings, 0x1p4 and 1_000.
	case errors.Is(err, strconv.ErrSyntax), strings.ContainsAny(field, "xX_"):
		return 0, fmt.Errorf("%s %s is not a number (write it like 2500 or 2.5e3)", what, phrase.Quote(field))
	case err == nil && !Finite(value):
		return 0, fmt.Errorf("%s %s is not finite (write an ordinary number)", what, phrase.Quote(field))
	case math.Abs(value) > LargestNumber:
		return 0, fmt.Errorf("%s %s is too large (the limit is %g)", what, phrase.Quote(field), LargestNumber)
	}
	return value, nil
}

// ParseNonNegative is [ParseNumber] for a number from 0 up.
func ParseNonNegative(what, field string) (float64, error) {
	value, err := ParseNumber(what, field)
	if value < 0 {
		return 0, fmt.Errorf("%s %s is negative (use 0 or more)", what, phrase.Quote(field))
	}
	return value, err
}

// ParsePositive is [ParseNumber] for a number above 0.
func ParsePositive(what, field string) (float64, error) {
	value, err := ParseNumber(what, field)
	switch {
	case err != nil:
		return 0, err
	case value < 0:
		return 0, fmt.Errorf("%s %s is negative (use a number above 0)", what, phrase.Quote(field))
	case value == 0:
		return 0, fmt.Errorf("%s %s is zero (use a number above 0)", what, phrase.Quote(field))
	case value < smallestPositive:
		return 0, fmt.Errorf("%s %s is too small (the limit is %g)", what, phrase.Quote(field), smallestPositive)
	}
	return value, nil
}

// IsMissing reports whether a field is one of the ways in which people and programs leave a number out.
func IsMissing(field string) bool {
	if field == "" || field[0] >= '0' && field[0] <= '9' || len(field) > len("unknown") {
		return field == ""
	}
	return slices.Contains([]string{"-", "--", "–", "—", "?", "na", "n/a", "#n/a", "<na>", "n.a.", "nan", "-nan", "+nan", "null", "none", "nil", "unknown"}, strings.ToLower(field))
}
