package study

import (
	"regexp"
	"slices"

	"github.com/spillway-te/spillway/internal/page/report"
	"github.com/spillway-te/spillway/topologies"
)

// Growth is the fit of Figure = Factor × routers^Exponent, over the networks of one family.
type Growth struct {
	Figure   string   `json:"figure"`
	Family   string   `json:"family"`
	Variant  string   `json:"variant"`
	Factor   float64  `json:"factor"`
	Exponent Estimate `json:"exponent"`

	varied map[string]string
	points []report.Point
	// group is the index of the first combination that is fitted.
	group int
}

var grown = []string{"control_messages", "control_bytes", "total_bytes", "crossings", "moves", "seconds", "seconds_to_1_percent"}

var sizeOfGenerator = regexp.MustCompile(`:[\dx]+|,links=\d+`)

// namedNetworks is the family of files and built-ins.
const namedNetworks = "named networks"

// familyOf keeps generators apart, since a ring and a mesh do not grow alike.
func familyOf(network string) string {
	if topologies.IsModel(network) {
		return sizeOfGenerator.ReplaceAllString(network, "")
	}
	return namedNetworks
}

func fitGrowth(groups []Group) []Growth {
	if fits := fitFamilies(groups, familyOf); len(fits) > 0 {
		return fits
	}
	return fitFamilies(groups, func(string) string { return "all networks" })
}

// fitFamilies fits one mean for each network. Seeds as points of their own would
// narrow the interval, however badly a power law suited the sizes.
func fitFamilies(groups []Group, family func(network string) string) []Growth {
	fits := []Growth{}
	for _, figure := range grown {
		for _, members := range partition(groups, func(g Group) string { return family(g.Network) + "\n" + g.variant }) {
			first := members[0]
			fit := Growth{Figure: figure, Family: family(first.Network), Variant: first.variant, varied: first.Varied, group: first.index}
			var sizes, values []float64
			for _, g := range members {
				if value, ok := g.Figures[figure]; ok {
					size := g.Figures["routers"].Mean
					sizes, values = append(sizes, size), append(values, value.Mean)
					fit.points = append(fit.points, report.Point{X: size, Y: value.Mean, YSpan: value.span()})
				}
			}
			var ok bool
			if fit.Factor, fit.Exponent, ok = fitPower(sizes, values); ok {
				fits = append(fits, fit)
			}
		}
	}
	return fits
}

// partition gathers the groups that have the same key, in order of first appearance.
func partition(groups []Group, key func(Group) string) (parts [][]Group) {
	var keys []string
	for _, g := range groups {
		i := slices.Index(keys, key(g))
		if i < 0 {
			i, keys, parts = len(keys), append(keys, key(g)), append(parts, nil)
		}
		parts[i] = append(parts[i], g)
	}
	return parts
}
