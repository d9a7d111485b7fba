package generator

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// stream keeps a generator's draws apart from those of any other user of the same seed.
const stream = 0x6e6574776f726b

// defaultDegree is the default mean number of neighbours, close to that of the HGA paper's networks.
const defaultDegree = 4

// family is a family of networks, named as kind:size[,key=value...].
type family struct {
	// names has the usual one first.
	names         []string
	form, example string
	options       []string
	// build checks its arguments against the limits before it allocates anything.
	build func(g *graph, arguments arguments) error
}

const densityForm = "N[,links=L or degree=D]"

var families = []family{
	{[]string{"ring"}, "N", "12", nil, generateRing},
	{[]string{"grid"}, "RxC or grid:N", "4x5", nil, generateGrid},
	{[]string{"fat-tree", "fattree"}, "K", "4", nil, generateFatTree},
	{[]string{"random"}, densityForm, "50", []string{"links", "degree"}, generateRandom},
	{[]string{"waxman"}, densityForm, "100", []string{"links", "degree"}, generateWaxman},
	{[]string{"hierarchical", "2-level"}, densityForm + "[,clusters=C]", "100", []string{"links", "degree", "clusters"}, generateHierarchical},
	{[]string{"preferential", "ba"}, densityForm, "100", []string{"links", "degree"}, generatePreferential},
}

func familyOf(spec string) (kind family, arguments string, ok bool) {
	name, arguments, _ := strings.Cut(strings.ToLower(spec), ":")
	for _, kind := range families {
		if slices.Contains(kind.names, name) {
			return kind, arguments, true
		}
	}
	return family{}, "", false
}

// Known reports whether spec names a family of networks, with or without valid arguments.
func Known(spec string) bool {
	_, _, ok := familyOf(spec)
	return ok
}

// Examples gives a valid spec for each family.
func Examples() []string {
	var examples []string
	for _, kind := range families {
		examples = append(examples, kind.names[0]+":"+kind.example)
	}
	return examples
}

// Network returns the network that spec describes, drawn with seed.
func Network(spec string, seed uint64) (*network.Network, error) {
	kind, written, ok := familyOf(spec)
	if !ok {
		return nil, fmt.Errorf("%s: no such generator (try one of %s)", spec, strings.Join(Examples(), ", "))
	}
	g := &graph{
		Network: &network.Network{Name: spec, Unit: cell.Megabits},
		random:  rand.New(rand.NewPCG(seed, stream)),
	}
	arguments, err := kind.parse(written)
	if err == nil {
		err = kind.build(g, arguments)
	}
	if errors.Is(err, memory.ErrShort) {
		return nil, fmt.Errorf("%s: %w", spec, err)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w (write %s:%s, such as %[3]s:%[5]s)", spec, err, kind.names[0], kind.form, kind.example)
	}
	return g.finish(), nil
}

type arguments struct {
	size    string
	options map[string]string
}

func (k family) parse(written string) (arguments, error) {
	parts := strings.Split(written, ",")
	a := arguments{strings.TrimSpace(parts[0]), map[string]string{}}
	if a.size == "" || strings.Contains(a.size, "=") {
		return a, errors.New("the size is missing")
	}
	for _, option := range parts[1:] {
		key, value, _ := strings.Cut(option, "=")
		key = strings.TrimSpace(key)
		if !slices.Contains(k.options, key) {
			return a, fmt.Errorf("unknown option %s", phrase.Quote(key))
		}
		if _, repeated := a.options[key]; repeated {
			return a, fmt.Errorf("%s is given twice", key)
		}
		a.options[key] = strings.TrimSpace(value)
	}
	return a, nil
}

func parseCount(what, written string, least, most int) (int, error) {
	// Out of range, Atoi returns the nearest int, which the limits then refuse.
	count, err := strconv.Atoi(strings.TrimSpace(written))
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, fmt.Errorf("%s must be a whole number, not %s", what, phrase.Quote(written))
	case count < least:
		return 0, fmt.Errorf("%s must be at least %d", what, least)
	case count > most:
		return 0, fmt.Errorf("%s is over the limit of %d", what, most)
	}
	return count, nil
}

func withinLimits(routers, links int64) error {
	switch {
	case routers > network.MaxRouters:
		return fmt.Errorf("%d routers are over the limit of %d", routers, network.MaxRouters)
	case links > network.MaxLinks:
		return fmt.Errorf("%d directed links are over the limit of %d", links, network.MaxLinks)
	}
	size := memory.Size{Routers: int(routers), Links: int(links)}
	return memory.Need{What: "generating it", Bytes: size.Generating(), WayOut: "ask for a smaller network"}.Check()
}

// density returns the number of routers, and the number of duplex links that the options ask for.
func (a arguments) density(leastRouters int) (routers, duplex int, err error) {
	if routers, err = parseCount("the number of routers", a.size, leastRouters, network.MaxRouters); err != nil {
		return 0, 0, err
	}
	least, most := 2*int64(routers-1), int64(routers)*int64(routers-1)
	links := min(defaultDegree*int64(routers), most)
	writtenLinks, hasLinks := a.options["links"]
	writtenDegree, hasDegree := a.options["degree"]
	switch {
	case hasLinks && hasDegree:
		return 0, 0, errors.New("links and degree both set the density, so give only one")
	case hasLinks:
		count, err := parseCount("links", writtenLinks, 0, network.MaxLinks)
		if err != nil {
			return 0, 0, err
		}
		if links = int64(count); links%2 != 0 {
			return 0, 0, errors.New("links must be even, because it counts both directions of every link")
		}
	case hasDegree:
		degree, err := cell.ParseNumber("degree", writtenDegree)
		if err != nil || degree <= 0 || degree > float64(routers-1) {
			return 0, 0, fmt.Errorf("degree must be a number above 0 and at most %d, not %s", routers-1, phrase.Quote(writtenDegree))
		}
		links = 2 * int64(math.Round(degree*float64(routers)/2))
	}
	switch {
	case links < least:
		return 0, 0, fmt.Errorf("%d directed links cannot connect %d routers, which need at least %d", links, routers, least)
	case links > most:
		return 0, 0, fmt.Errorf("%d routers have room for at most %d directed links", routers, most)
	}
	return routers, int(links / 2), withinLimits(int64(routers), links)
}
