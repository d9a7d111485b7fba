package generator

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

func checkGenerated(t *testing.T, spec string, seed uint64, routers, links int) *network.Network {
	t.Helper()
	n, err := Network(spec, seed)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := [3]int{len(n.Routers), len(n.Links), n.Components()}, [3]int{routers, links, 1}; got != want {
		t.Fatalf("%s, seed %d: routers, links and parts are %v, want %v", spec, seed, got, want)
	}
	if err := n.Validate(); err != nil {
		t.Fatalf("%s, seed %d: %v", spec, seed, err)
	}
	tidied := &network.Network{Routers: n.Routers, Links: slices.Clone(n.Links)}
	if tidied.Normalize(); len(tidied.Notes) > 0 || !slices.Equal(tidied.Links, n.Links) {
		t.Fatalf("%s, seed %d is not in canonical form: %v", spec, seed, tidied.Notes)
	}
	return n
}

func TestGeneratorSizes(t *testing.T) {
	for spec, size := range map[string][2]int{
		"ring:3": {3, 6}, "grid:4x5": {20, 62}, "Grid:1X2": {2, 2}, "grid:20": {20, 62}, "grid:50": {49, 168},
		"fat-tree:4": {20, 64}, "fattree:2": {5, 8}, "random:2": {2, 2}, "random:50, links = 228": {50, 228},
		"waxman:50,degree=3.4": {50, 170}, "2-level:100,links=280": {100, 280}, "ba:30": {30, 120},
		"random:20000": {20000, 80000}, "waxman:20000": {20000, 80000},
		"hierarchical:20000": {20000, 80000}, "preferential:20000": {20000, 80000},
	} {
		checkGenerated(t, spec, 1, size[0], size[1])
	}
}

func TestGeneratorsMeetAnyDensity(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(150) {
		routers := 4 + random.IntN(30)
		least, most := routers-1, routers*(routers-1)/2
		for _, duplex := range []int{least, least + random.IntN(most-least+1), most - 1, most} {
			for _, form := range []string{"random:%d", "waxman:%d", "ba:%d", "2-level:%d", fmt.Sprintf("2-level:%%d,clusters=%d", 2+random.IntN(routers/2-1))} {
				checkGenerated(t, fmt.Sprintf(form+",links=%d", routers, 2*duplex), seed, routers, 2*duplex)
			}
		}
	}
}

func TestGeneratorsFollowTheirSeed(t *testing.T) {
	for _, spec := range Examples() {
		n := check.Must(Network(spec, 1))
		check.Equal(t, check.Must(Network(spec, 1)), n)
		kind, _, _ := familyOf(spec)
		check.Equal(t, slices.Equal(check.Must(Network(spec, 2)).Links, n.Links), kind.options == nil)
		check.Equal(t, n.Routers[0].Placed, spec != "random:50" && spec != "preferential:100")
		check.Equal(t, n.Unit, cell.Megabits)
	}
}

func TestGeneratorClustersHaveLocalCapacity(t *testing.T) {
	for _, l := range check.Must(Network("hierarchical:100", 1)).Links {
		check.Equal(t, l.Capacity, map[bool]float64{true: 200, false: 1000}[l.From/10 == l.To/10])
	}
}

func TestGeneratorWaxmanPrefersShortLinks(t *testing.T) {
	n, total := check.Must(Network("waxman:10000", 1)), 0.0
	for _, l := range n.Links {
		total += network.Distance(&n.Routers[l.From], &n.Routers[l.To])
	}
	if mean := total / float64(len(n.Links)); mean < 0.49 || mean > 0.51 {
		t.Errorf("the mean length is %v, want about 0.50 where random pairs have 0.52", mean)
	}
}

func TestGeneratorPreferentialMakesHubs(t *testing.T) {
	for spec, hubs := range map[string]bool{"ba:2000": true, "random:2000": false} {
		degrees := make([]int, 2000)
		for _, l := range check.Must(Network(spec, 1)).Links {
			degrees[l.From]++
		}
		check.Equal(t, slices.Max(degrees) > 30, hubs)
	}
}

func TestGeneratorRefusals(t *testing.T) {
	for spec, want := range map[string]string{
		"ring":                         "ring: the size is missing (write ring:N, such as ring:12)",
		"waxman:links=4":               "the size is missing",
		"ring:2":                       "at least 3",
		"ring:ten":                     `a whole number, not "ten"`,
		"ring:99999999999999999999999": "over the limit of 1000000",
		"ring:5,degree=2":              `unknown option "degree"`,
		"grid:1x1":                     "at least 2",
		"grid:3x":                      "columns must be a whole number",
		"grid:2000x2000":               "4000000 routers are over the limit",
		"fat-tree:5":                   "must be even",
		"fat-tree:216":                 "directed links are over the limit",
		"random:1000000,degree=11":     "directed links are over the limit",
		"random:9,degree=nan":          "degree must be a number",
		"random:9,degree=9":            "at most 8",
		"random:9,links=14":            "need at least 16",
		"random:9,links=74":            "at most 72",
		"random:9,links=21":            "must be even",
		"random:9,links=20,links=20":   "given twice",
		"random:9,links=20,degree=3":   "only one",
		"2-level:9,clusters=5":         "clusters is over the limit of 4",
	} {
		_, err := Network(spec, 1)
		check.Error(t, err, want)
	}
}

func FuzzGeneratorArguments(f *testing.F) {
	for _, seed := range []string{"50", "9,links=20", "9, degree=2.5,clusters=2"} {
		f.Add(seed)
	}
	kind, _, _ := familyOf("hierarchical")
	f.Fuzz(func(t *testing.T, written string) {
		arguments, err := kind.parse(written)
		if err != nil {
			return
		}
		routers, duplex, err := arguments.density(4)
		if err == nil && (routers > network.MaxRouters || 2*duplex > network.MaxLinks || duplex < routers-1) {
			t.Errorf("accepted %d routers and %d duplex links", routers, duplex)
		}
	})
}

func BenchmarkGenerators(b *testing.B) {
	for _, spec := range []string{"ring:20000", "grid:20000", "fat-tree:128", "random:20000", "waxman:20000", "2-level:20000", "ba:20000"} {
		b.Run(spec, func(b *testing.B) {
			for b.Loop() {
				check.Must(Network(spec, 1))
			}
		})
	}
}
