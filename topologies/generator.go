package topologies

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// generatorStream keeps a generator's draws apart from those of any other user of the same seed.
const generatorStream = 0x6e6574776f726b

// generatorDegree is the default mean number of neighbours, close to that of the HGA paper's networks.
const generatorDegree = 4

// generatorKind is a family of networks, named as kind:size[,key=value...].
type generatorKind struct {
	// names has the usual one first.
	names         []string
	form, example string
	options       []string
	// build checks its arguments against the limits before it allocates anything.
	build func(g *generatorGraph, arguments generatorArguments) error
}

const generatorDensityForm = "N[,links=L or degree=D]"

var generatorKinds = []generatorKind{
	{[]string{"ring"}, "N", "12", nil, generateRing},
	{[]string{"grid"}, "RxC or grid:N", "4x5", nil, generateGrid},
	{[]string{"fat-tree", "fattree"}, "K", "4", nil, generateFatTree},
	{[]string{"random"}, generatorDensityForm, "50", []string{"links", "degree"}, generateRandom},
	{[]string{"waxman"}, generatorDensityForm, "100", []string{"links", "degree"}, generateWaxman},
	{[]string{"hierarchical", "2-level"}, generatorDensityForm + "[,clusters=C]", "100", []string{"links", "degree", "clusters"}, generateHierarchical},
	{[]string{"preferential", "ba"}, generatorDensityForm, "100", []string{"links", "degree"}, generatePreferential},
}

func generatorOf(spec string) (kind generatorKind, arguments string, ok bool) {
	name, arguments, _ := strings.Cut(strings.ToLower(spec), ":")
	for _, kind := range generatorKinds {
		if slices.Contains(kind.names, name) {
			return kind, arguments, true
		}
	}
	return generatorKind{}, "", false
}

// isGenerator reports whether [LoadNetwork] takes spec for a generator rather than a file: it
// names a known kind, with or without valid arguments, and no file has that name.
func isGenerator(spec string) bool {
	_, _, ok := generatorOf(spec)
	return ok && !isFile(spec)
}

func generatorExamples() []string {
	var examples []string
	for _, kind := range generatorKinds {
		examples = append(examples, kind.names[0]+":"+kind.example)
	}
	return examples
}

func generateNetwork(spec string, seed uint64) (*Network, error) {
	kind, written, ok := generatorOf(spec)
	if !ok {
		return nil, fmt.Errorf("%s: no such generator (try one of %s)", spec, strings.Join(generatorExamples(), ", "))
	}
	g := &generatorGraph{
		Network: &Network{Name: spec, Unit: megabits},
		random:  rand.New(rand.NewPCG(seed, generatorStream)),
	}
	arguments, err := kind.parse(written)
	if err == nil {
		err = kind.build(g, arguments)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w (write %s:%s, such as %[3]s:%[5]s)", spec, err, kind.names[0], kind.form, kind.example)
	}
	return g.finish(), nil
}

type generatorArguments struct {
	size    string
	options map[string]string
}

func (k generatorKind) parse(written string) (generatorArguments, error) {
	parts := strings.Split(written, ",")
	a := generatorArguments{strings.TrimSpace(parts[0]), map[string]string{}}
	if a.size == "" || strings.Contains(a.size, "=") {
		return a, errors.New("the size is missing")
	}
	for _, option := range parts[1:] {
		key, value, _ := strings.Cut(option, "=")
		key = strings.TrimSpace(key)
		if !slices.Contains(k.options, key) {
			return a, fmt.Errorf("unknown option %s", quote(key))
		}
		if _, repeated := a.options[key]; repeated {
			return a, fmt.Errorf("%s is given twice", key)
		}
		a.options[key] = strings.TrimSpace(value)
	}
	return a, nil
}

func generatorCount(what, written string, least, most int) (int, error) {
	// Out of range, Atoi returns the nearest int, which the limits then refuse.
	count, err := strconv.Atoi(strings.TrimSpace(written))
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, fmt.Errorf("%s must be a whole number, not %s", what, quote(written))
	case count < least:
		return 0, fmt.Errorf("%s must be at least %d", what, least)
	case count > most:
		return 0, fmt.Errorf("%s is over the limit of %d", what, most)
	}
	return count, nil
}

func generatorWithinLimits(routers, links int64) error {
	switch {
	case routers > maxRouters:
		return fmt.Errorf("%d routers are over the limit of %d", routers, maxRouters)
	case links > maxLinks:
		return fmt.Errorf("%d directed links are over the limit of %d", links, maxLinks)
	}
	return nil
}

// density returns the number of routers, and the number of duplex links that the options ask for.
func (a generatorArguments) density(leastRouters int) (routers, duplex int, err error) {
	if routers, err = generatorCount("the number of routers", a.size, leastRouters, maxRouters); err != nil {
		return 0, 0, err
	}
	least, most := 2*int64(routers-1), int64(routers)*int64(routers-1)
	links := min(generatorDegree*int64(routers), most)
	writtenLinks, hasLinks := a.options["links"]
	writtenDegree, hasDegree := a.options["degree"]
	switch {
	case hasLinks && hasDegree:
		return 0, 0, errors.New("links and degree both set the density, so give only one")
	case hasLinks:
		count, err := generatorCount("links", writtenLinks, 0, maxLinks)
		if err != nil {
			return 0, 0, err
		}
		if links = int64(count); links%2 != 0 {
			return 0, 0, errors.New("links must be even, because it counts both directions of every link")
		}
	case hasDegree:
		degree, err := parseNumber("degree", writtenDegree)
		if err != nil || degree <= 0 || degree > float64(routers-1) {
			return 0, 0, fmt.Errorf("degree must be a number above 0 and at most %d, not %s", routers-1, quote(writtenDegree))
		}
		links = 2 * int64(math.Round(degree*float64(routers)/2))
	}
	switch {
	case links < least:
		return 0, 0, fmt.Errorf("%d directed links cannot connect %d routers, which need at least %d", links, routers, least)
	case links > most:
		return 0, 0, fmt.Errorf("%d routers have room for at most %d directed links", routers, most)
	}
	return routers, int(links / 2), generatorWithinLimits(int64(routers), links)
}
