package topologies

import (
	"cmp"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// attributeLongest bounds, in bytes, a value that is interpreted. One default can reach every node
// and edge, so without a bound the work would not be linear.
const attributeLongest = 1000

// The synonyms for each property, the preferred first, as attributeName spells them.
var (
	attributeRouterName = []string{"name", "label"}
	attributeCapacity   = []string{"capacity", "bandwidth", "bw", "cap", "speed", "rate"}
	attributeWeight     = []string{"weight", "metric", "igpweight", "igpmetric"}
	attributeDelay      = []string{"delay", "latency", "delayms", "latencyms"}
	attributeSpeedText  = []string{"linklabel", "linktype", "linknote", "label"}
	attributeAxes       = [][2][]string{{{"longitude", "lon", "lng", "long"}, {"latitude", "lat"}}, {{"x"}, {"y"}}}

	attributesUnderstood = slices.Concat(attributeRouterName, attributeCapacity, attributeWeight, attributeDelay,
		attributeSpeedText, attributeAxes[0][0], attributeAxes[0][1],
		[]string{"x", "y", "pos", "cost", "unit", "dir", "linkspeed", "linkspeedraw", "linkspeedunits"})
)

// attributeName gives the spelling in which names are compared, or "" for one that has no meaning here.
func attributeName(written string) string {
	name := strings.ToLower(strings.ReplaceAll(written, "_", ""))
	if i := slices.Index(attributesUnderstood, name); i >= 0 {
		return attributesUnderstood[i]
	}
	return ""
}

// attribute is a named value of a node, an edge or a graph.
type attribute struct {
	name, value string
	line        int
}

// attributeSet holds each understood name at most once, so it stays small. It is never changed in
// place, which lets elements share their defaults.
type attributeSet []attribute

func (s attributeSet) with(changes ...attribute) attributeSet {
	for _, a := range changes {
		if a.name == "" {
			continue
		}
		if i := slices.IndexFunc(s, func(old attribute) bool { return old.name == a.name }); i >= 0 {
			s = slices.Clone(s)
			s[i] = a
		} else {
			s = append(slices.Clip(s), a)
		}
	}
	return s
}

// first returns the first of the names that has a value.
func (s attributeSet) first(names ...string) (attribute, bool) {
	for _, name := range names {
		for _, a := range s {
			if a.name == name && a.value != "" {
				return a, true
			}
		}
	}
	return attribute{}, false
}

// parse reads the value as a number, and blames its line for an error.
func (a attribute) parse(file *text, read func(what, field string) (float64, error)) (float64, error) {
	if err := a.checkLength(file); err != nil {
		return 0, err
	}
	value, err := read(a.name, strings.TrimSpace(a.value))
	if err != nil {
		return 0, file.errorAt(a.line, "%w", err)
	}
	return value, nil
}

func (a attribute) checkLength(file *text) error {
	if len(a.value) > attributeLongest {
		return file.errorAt(a.line, "the %s is longer than the limit of %d bytes (shorten it)", a.name, attributeLongest)
	}
	return nil
}

var attributeTimeExponents = map[string]int{"": -3, "s": 0, "sec": 0, "ms": -3, "msec": -3, "us": -6, "µs": -6, "μs": -6, "ns": -9}

// attributeSeconds reads a delay. It moves the decimal point in the text, since rounding twice
// would change the last digit of what a writer wrote.
func attributeSeconds(what, field string) (float64, error) {
	number, suffix := splitSuffix(field)
	places, ok := attributeTimeExponents[strings.ToLower(suffix)]
	if !ok {
		return 0, fmt.Errorf("%s %s has an unknown unit (use s, ms, us or ns)", what, quote(field))
	}
	if value, err := parseNonNegative(what, number); value == 0 {
		return 0, err
	}
	digits, exponent, _ := strings.Cut(strings.ToLower(number), "e")
	power, _ := strconv.Atoi(cmp.Or(exponent, "0"))
	return strconv.ParseFloat(digits+"e"+strconv.Itoa(power+places), 64)
}

var attributeEntity = regexp.MustCompile(`&#?\w+;`)

// attributeUnescape decodes complete HTML entities only, so that "AT&T" and "R&copy" stay as they are.
func attributeUnescape(s string) string {
	if !strings.Contains(s, "&") {
		return s
	}
	return attributeEntity.ReplaceAllStringFunc(s, func(entity string) string {
		if decoded := html.UnescapeString(entity); decoded == ";" || !strings.HasSuffix(decoded, ";") {
			return decoded
		}
		return entity
	})
}

func attributeTooDeep(file *text, line int) error {
	return file.errorAt(line, "the nesting is deeper than the limit of %d (flatten the file)", maxNesting)
}

func attributeTruncated(file *text, line int, inside string) error {
	return file.errorAt(line, "the file ends inside %s (check that it was saved or copied in full)", inside)
}
