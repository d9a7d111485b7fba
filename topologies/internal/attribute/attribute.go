package attribute

import (
	"cmp"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Longest bounds, in bytes, a value that is interpreted. One default can reach every node
// and edge, so without a bound the work would not be linear.
const Longest = 1000

// The synonyms for each property, the preferred first, as Name spells them.
var (
	nameSynonyms      = []string{"name", "label"}
	capacitySynonyms  = []string{"capacity", "bandwidth", "bw", "cap", "speed", "rate"}
	weightSynonyms    = []string{"weight", "metric", "igpweight", "igpmetric"}
	delaySynonyms     = []string{"delay", "latency", "delayms", "latencyms"}
	speedTextSynonyms = []string{"linklabel", "linktype", "linknote", "label"}
	axisSynonyms      = [][2][]string{{{"longitude", "lon", "lng", "long"}, {"latitude", "lat"}}, {{"x"}, {"y"}}}

	understood = slices.Concat(nameSynonyms, capacitySynonyms, weightSynonyms, delaySynonyms,
		speedTextSynonyms, axisSynonyms[0][0], axisSynonyms[0][1],
		[]string{"x", "y", "pos", "cost", "unit", "dir", "linkspeed", "linkspeedraw", "linkspeedunits"})
)

// Name gives the spelling in which names are compared, or "" for one that has no meaning here.
func Name(written string) string {
	name := strings.ToLower(strings.ReplaceAll(written, "_", ""))
	if i := slices.Index(understood, name); i >= 0 {
		return understood[i]
	}
	return ""
}

// Attribute is a named value of a node, an edge or a graph.
type Attribute struct {
	Name, Value string
	Line        int
}

// Set holds each understood name at most once, so it stays small. It is never changed in
// place, which lets elements share their defaults.
type Set []Attribute

// With returns the set with these values added, in place of any of the same names.
func (s Set) With(changes ...Attribute) Set {
	for _, a := range changes {
		if a.Name == "" {
			continue
		}
		if i := slices.IndexFunc(s, func(old Attribute) bool { return old.Name == a.Name }); i >= 0 {
			s = slices.Clone(s)
			s[i] = a
		} else {
			s = append(slices.Clip(s), a)
		}
	}
	return s
}

// First returns the first of the names that has a value.
func (s Set) First(names ...string) (Attribute, bool) {
	for _, name := range names {
		for _, a := range s {
			if a.Name == name && a.Value != "" {
				return a, true
			}
		}
	}
	return Attribute{}, false
}

// Parse reads the value as a number, and blames its line for an error.
func (a Attribute) Parse(file *input.File, read func(what, field string) (float64, error)) (float64, error) {
	if err := a.CheckLength(file); err != nil {
		return 0, err
	}
	value, err := read(a.Name, strings.TrimSpace(a.Value))
	if err != nil {
		return 0, file.ErrorAt(a.Line, "%w", err)
	}
	return value, nil
}

// CheckLength refuses a value of more than [Longest] bytes.
func (a Attribute) CheckLength(file *input.File) error {
	if len(a.Value) > Longest {
		return file.ErrorAt(a.Line, "the %s is longer than the limit of %d bytes (shorten it)", a.Name, Longest)
	}
	return nil
}

var timeExponents = map[string]int{"": -3, "s": 0, "sec": 0, "ms": -3, "msec": -3, "us": -6, "µs": -6, "μs": -6, "ns": -9}

// parseDelay reads a delay. It moves the decimal point in the text, since rounding twice
// would change the last digit of what a writer wrote.
func parseDelay(what, field string) (float64, error) {
	number, suffix := cell.SplitSuffix(field)
	places, ok := timeExponents[strings.ToLower(suffix)]
	if !ok {
		return 0, fmt.Errorf("%s %s has an unknown unit (use s, ms, us or ns)", what, phrase.Quote(field))
	}
	if value, err := cell.ParseNonNegative(what, number); value == 0 {
		return 0, err
	}
	digits, exponent, _ := strings.Cut(strings.ToLower(number), "e")
	power, _ := strconv.Atoi(cmp.Or(exponent, "0"))
	return strconv.ParseFloat(digits+"e"+strconv.Itoa(power+places), 64)
}

// Entity matches an HTML entity, such as &amp;.
var Entity = regexp.MustCompile(`&#?\w+;`)

// Unescape decodes complete HTML entities only, so that "AT&T" and "R&copy" stay as they are.
func Unescape(s string) string {
	if !strings.Contains(s, "&") {
		return s
	}
	return Entity.ReplaceAllStringFunc(s, func(entity string) string {
		if decoded := html.UnescapeString(entity); decoded == ";" || !strings.HasSuffix(decoded, ";") {
			return decoded
		}
		return entity
	})
}
