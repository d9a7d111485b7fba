package attribute

import (
	"cmp"
	"html"
	"regexp"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
)

// Longest bounds, in bytes, a value that is interpreted. One default can reach every node
// and edge, so without a bound the work would not be linear.
const Longest = 1000

// The kinds of thing that have attributes.
const (
	OfEdges = "edges"
	OfNodes = "nodes"
	OfGraph = "the graph"
)

var (
	meanings = slices.Concat(heading.OfLinks, []string{heading.Unit, heading.DelayUnit, heading.X, heading.Y, heading.Longitude, heading.Latitude})
	// ownNames are those of the Topology Zoo and of drawings, which no table has.
	ownNames = []string{"name", "label", "pos", "dir", "linklabel", "linktype", "linknote", "linkspeed", "linkspeedraw", "linkspeedunits"}
)

// Attribute is a named value of a node, an edge or a graph.
type Attribute struct {
	// Name is what it means, and is empty if it means nothing here.
	Name, Value string
	Line        int
	// Heading has the unit that the name states.
	heading.Heading
	written string
}

// Named returns an attribute with no value.
func Named(written string) Attribute {
	a := Attribute{Name: strings.ToLower(strings.ReplaceAll(written, "_", "")), written: written}
	if !slices.Contains(ownNames, a.Name) {
		a.Heading = heading.Read(written, meanings...)
		a.Name = a.Meaning
	}
	return a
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
		if i := slices.IndexFunc(s, func(old Attribute) bool { return old.Name == a.Name && old.Rank == a.Rank }); i >= 0 {
			s = slices.Clone(s)
			s[i] = a
		} else {
			s = append(slices.Clip(s), a)
		}
	}
	return s
}

// First returns the first of the names that has a value, by the best of its synonyms.
func (s Set) First(names ...string) (Attribute, bool) {
	return s.first(names, func(a Attribute) bool { return a.Value != "" })
}

// Number is First for a value that is not missing. A word may be a router's name, and still no number.
func (s Set) Number(names ...string) (Attribute, bool) {
	return s.first(names, func(a Attribute) bool {
		value := strings.TrimSpace(a.Value)
		// Such a name may be there for another purpose, as in "ospf": true.
		isOther := a.IsWeak && a.Name != heading.Capacity && !strings.ContainsAny(value[:min(len(value), 2)], "0123456789")
		return !cell.IsMissing(value) && !isOther
	})
}

func (s Set) first(names []string, counts func(Attribute) bool) (best Attribute, found bool) {
	for _, name := range names {
		for _, a := range s {
			if a.Name == name && (!found || a.Rank < best.Rank) && counts(a) {
				best, found = a, true
			}
		}
		if found {
			break
		}
	}
	return best, found
}

// Parse reads the value as a number, and blames its line for an error.
func (a Attribute) Parse(file *input.File, read func(what, field string) (float64, error)) (float64, error) {
	if err := a.CheckLength(file); err != nil {
		return 0, err
	}
	value, err := read(cmp.Or(a.written, a.Name), strings.TrimSpace(a.Value))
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
