package study

import (
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/page/report"
)

const networkFactor = "network"

// factor is one thing that differs between combinations: the network, a varied flag or the case.
type factor struct {
	name   string
	values []string
	// stride is how far apart two combinations are that have neighbouring values of this factor, and differ in nothing else.
	stride int
	// axis has a tick for each value, in their order, if all are numbers.
	axis *report.Axis
}

// level returns which of the factor's values a combination has.
func (f *factor) level(combination int) int { return combination / f.stride % len(f.values) }

// first returns the combination that is like this one, but has the factor's first value.
func (f *factor) first(combination int) int { return combination - f.level(combination)*f.stride }

func (f *factor) label(level int) string {
	if f.name == networkFactor || f.name == "case" {
		return f.values[level]
	}
	return f.name + "=" + f.values[level]
}

// factors are in the order of [Design.combinations], and have two values or more.
func (d *Design) factors() (factors []*factor) {
	add := func(name string, values []string) {
		for _, f := range factors {
			f.stride *= len(values)
		}
		if len(values) > 1 {
			factors = append(factors, &factor{name: name, values: values, stride: 1})
		}
	}
	add(networkFactor, Axis(d.Networks).values())
	for _, axis := range d.Axes {
		add(axis.Flag(), axis.values())
	}
	var names []string
	for _, c := range d.Cases {
		names = append(names, c.Name)
	}
	if len(names) > 0 {
		add("case", names)
	}
	return factors
}

// without returns the factors but for some.
func (s *Summary) without(some ...*factor) []*factor {
	return slices.DeleteFunc(slices.Clone(s.factors), func(f *factor) bool { return slices.Contains(some, f) })
}

// labelOf names a combination by some of its factors.
func labelOf(combination int, factors []*factor) string {
	var labels []string
	for _, f := range factors {
		labels = append(labels, f.label(f.level(combination)))
	}
	return strings.Join(labels, " ")
}
