package model

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// options are the key=value pairs after a model's name, as in "poisson:count=500,load=100".
// The first error sticks, so that a model can read all its options and check once.
type options struct {
	spec   string
	values map[string]string
	err    error
}

// parseOptions takes a value with no key for the first of the known ones.
func parseOptions(spec string, known ...string) *options {
	o := &options{spec: spec, values: map[string]string{}}
	_, written, _ := strings.Cut(spec, ":")
	for _, option := range strings.FieldsFunc(written, func(r rune) bool { return r == ',' }) {
		key, value, hasKey := strings.Cut(option, "=")
		if key = strings.ToLower(strings.TrimSpace(key)); !hasKey {
			key, value = known[0], option
		}
		if _, repeated := o.values[key]; repeated || !slices.Contains(known, key) {
			o.fail("%s is unknown or repeated (the options are: %s)", phrase.Quote(key), strings.Join(known, ", "))
		}
		o.values[key] = strings.TrimSpace(value)
	}
	return o
}

func (o *options) fail(format string, args ...any) {
	if o.err == nil {
		o.err = fmt.Errorf("%s: %w", o.spec, fmt.Errorf(format, args...))
	}
}

func (o *options) number(key string, fallback float64) float64 {
	written, given := o.values[key]
	if !given {
		return fallback
	}
	value, err := cell.ParsePositive(key, written)
	if err != nil {
		o.fail("%w", err)
		return fallback
	}
	return value
}

func (o *options) count(key string, fallback, most int) int {
	value := o.number(key, float64(fallback))
	if value != math.Trunc(value) || value > float64(most) {
		o.fail("%s %v is not a whole number from 1 to %d", key, value, most)
		return 1
	}
	return int(value)
}

func nameOf(spec string) string {
	name, _, _ := strings.Cut(spec, ":")
	return name
}
