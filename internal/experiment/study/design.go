package study

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Unset is the value that leaves a flag as if it had not been given.
const Unset = "default"

// maxRuns stops a mistyped sweep before it fills memory.
const maxRuns = 1_000_000

// Setting is a value for a flag.
type Setting struct {
	Flag  string `json:"flag"`
	Value string `json:"value"`
	// Place is the file and line, for a setting from a scenario.
	Place string `json:"-"`
}

// Errorf is a complaint about the setting.
func (s Setting) Errorf(format string, args ...any) error {
	if s.Place == "" {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%s: %w", s.Place, fmt.Errorf(format, args...))
}

// Blame puts before an error the place of the setting that it speaks of, if there is one.
// The emulation and the readers know nothing of scenarios, but they name what they refuse.
func Blame(err error, settings []Setting) error {
	text := err.Error()
	for _, s := range settings {
		isSubject := strings.HasPrefix(text, s.Value+":") || strings.HasPrefix(strings.TrimPrefix(text, "--"), s.Flag+" ")
		if isSubject || strings.Contains(text, strconv.Quote(s.Value)) && !placed.MatchString(text) {
			return s.Errorf("%w", err)
		}
	}
	return err
}

var placed = regexp.MustCompile(`^[^"]*:\d+: `)

// Axis is the values of one varied flag. It is never empty.
type Axis []Setting

// Flag names the flag that the axis varies.
func (a Axis) Flag() string { return a[0].Flag }

func (a Axis) values() (values []string) {
	for _, s := range a {
		values = append(values, s.Value)
	}
	return values
}

// Case is a named set of flags that vary together.
type Case struct {
	Name     string    `json:"name"`
	Settings []Setting `json:"settings"`
}

// Design is the runs of a study: each network, under each combination of the axes, in each case.
type Design struct {
	Networks []Setting `json:"networks"`
	// Fixed holds for every run, unless its case says otherwise.
	Fixed []Setting `json:"fixed"`
	Axes  []Axis    `json:"vary"`
	Cases []Case    `json:"cases"`
	Seeds []uint64  `json:"seeds"`
}

// Combination is the runs that differ only in their seed.
type Combination struct {
	Network Setting
	// Settings has each flag once.
	Settings []Setting
	// Variant names all that is varied but the network.
	Variant string
	name    string
}

func (c Combination) String() string { return strings.TrimSpace(c.Network.Value + " " + c.Variant) }

// cell returns what the combination has under one of the design's columns.
func (c Combination) cell(column string) string {
	if column == "case" {
		return c.name
	}
	if i := slices.IndexFunc(c.Settings, func(s Setting) bool { return s.Flag == column }); i >= 0 {
		return c.Settings[i].Value
	}
	return Unset
}

func (c Combination) with(label string, settings ...Setting) Combination {
	c.Variant, c.Settings = strings.TrimSpace(c.Variant+" "+label), slices.Clone(c.Settings)
	for _, s := range settings {
		c.Settings = append(slices.DeleteFunc(c.Settings, func(old Setting) bool { return old.Flag == s.Flag }), s)
	}
	return c
}

// columns names what is varied.
func (d *Design) columns() (names []string) {
	for _, axis := range d.Axes {
		names = append(names, axis.Flag())
	}
	if len(d.Cases) > 0 {
		names = append(names, "case")
	}
	for _, c := range d.Cases {
		for _, s := range c.Settings {
			if !slices.Contains(names, s.Flag) {
				names = append(names, s.Flag)
			}
		}
	}
	return names
}

// combinations are in the order of the rows: by network, then by each axis, then by case.
func (d *Design) combinations() ([]Combination, error) {
	runs := float64(len(d.Seeds) * max(len(d.Cases), 1))
	for _, axis := range append([]Axis{d.Networks}, d.Axes...) {
		runs *= float64(len(axis))
		seen := map[string]bool{}
		for _, s := range axis {
			if seen[s.Value] {
				return nil, s.Errorf("%s %q is given twice", s.Flag, s.Value)
			}
			seen[s.Value] = true
		}
	}
	if runs > maxRuns {
		return nil, fmt.Errorf("%.0f runs is over the limit of %d for one study", runs, maxRuns)
	}
	var all []Combination
	for _, network := range d.Networks {
		all = append(all, Combination{Network: network, Settings: d.Fixed})
	}
	for _, axis := range d.Axes {
		all = cross(all, axis, func(c Combination, s Setting) Combination { return c.with(s.Flag+"="+s.Value, s) })
	}
	if len(d.Cases) > 0 {
		all = cross(all, d.Cases, func(c Combination, named Case) Combination {
			c.name = named.Name
			return c.with(named.Name, named.Settings...)
		})
	}
	return all, nil
}

func cross[T any](all []Combination, choices []T, choose func(Combination, T) Combination) (product []Combination) {
	for _, c := range all {
		for _, choice := range choices {
			product = append(product, choose(c, choice))
		}
	}
	return product
}

// Drop takes a flag out of the design, wherever it is set.
func (d *Design) Drop(flag string) {
	named := func(s Setting) bool { return s.Flag == flag }
	d.Fixed = slices.DeleteFunc(d.Fixed, named)
	d.Axes = slices.DeleteFunc(d.Axes, func(a Axis) bool { return a.Flag() == flag })
	for i := range d.Cases {
		d.Cases[i].Settings = slices.DeleteFunc(d.Cases[i].Settings, named)
	}
}

// Each visits every setting, the networks included, and may change it.
func (d *Design) Each(visit func(*Setting) error) (err error) {
	lists := append([]Axis{d.Networks, d.Fixed}, d.Axes...)
	for _, c := range d.Cases {
		lists = append(lists, c.Settings)
	}
	for _, list := range lists {
		for i := range list {
			err = cmp.Or(err, visit(&list[i]))
		}
	}
	return err
}

// CountSeeds returns so many seeds, counting up from the first.
func CountSeeds(first uint64, count int) ([]uint64, error) {
	if count < 1 || count > maxRuns {
		return nil, fmt.Errorf("--seeds is %d (give 1 to %d)", count, maxRuns)
	}
	seeds := make([]uint64, count)
	for i := range seeds {
		seeds[i] = first + uint64(i)
	}
	return seeds, nil
}
