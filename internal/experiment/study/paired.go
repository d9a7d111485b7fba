package study

import (
	"maps"
	"math"
	"slices"

	"github.com/spillway-te/spillway/topologies"
)

// Comparison sets one value of a varied flag against that flag's first, with all else the same.
type Comparison struct {
	// Network is "named networks" for the comparison over all files and built-ins, in which each is one pair.
	Network string `json:"network"`
	// Varied is by column, and is that of the runs that are set against the baseline.
	Varied map[string]string `json:"varied"`
	// Compared is the column in which the two differ, and Baseline what the others have there.
	Compared string            `json:"compared"`
	Baseline string            `json:"baseline"`
	Figures  map[string]Paired `json:"figures"`

	factor *factor
	// group is the index of the combination. Over all named networks, it is that on the first of them.
	group  int
	pooled bool
	pairs  map[string][]pair
}

// Paired is how a figure differs from the baseline's, over the seeds for which both have it.
type Paired struct {
	Difference Estimate `json:"difference"`
	// Ratio is null unless every value is above zero.
	Ratio *Ratio `json:"ratio"`
	// Lower and Higher count the pairs in which the figure is below the baseline's, and above it.
	Lower  int `json:"lower"`
	Higher int `json:"higher"`
}

// Ratio is a geometric mean, with the ends of its 95% interval. For one pair all three are the same.
type Ratio struct {
	Mean float64 `json:"mean"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

type pair struct{ value, baseline float64 }

// rounding is the relative difference that adding the same loads in another order can make.
const rounding = 1e-12

func comparePairs(pairs []pair) (p Paired) {
	var differences, logs []float64
	for _, two := range pairs {
		switch difference := two.value - two.baseline; {
		case math.Abs(difference) <= rounding*math.Abs(two.baseline):
			two.value = two.baseline
		case difference < 0:
			p.Lower++
		default:
			p.Higher++
		}
		if differences = append(differences, two.value-two.baseline); two.value > 0 && two.baseline > 0 {
			logs = append(logs, math.Log(two.value/two.baseline))
		}
	}
	if p.Difference = estimate(differences); len(logs) == len(pairs) {
		e := estimate(logs)
		// Two pairs that are far apart give an interval too wide for a float, and so for JSON.
		p.Ratio = &Ratio{math.Exp(e.Mean), math.Exp(e.Mean - e.Margin), min(math.Exp(e.Mean+e.Margin), math.MaxFloat64)}
	}
	return p
}

func (s *Summary) compare() []Comparison {
	all := []Comparison{}
	for _, f := range s.factors {
		if f.name == networkFactor {
			continue
		}
		var each []Comparison
		for i, g := range s.Groups {
			if f.level(i) > 0 {
				each = append(each, Comparison{
					Network: g.Network, Varied: g.Varied, Compared: f.name, Baseline: f.values[0],
					factor: f, group: i, pairs: pairsOf(g, s.Groups[f.first(i)]),
				})
			}
		}
		all = slices.Concat(all, s.pool(each), each)
	}
	for i, c := range all {
		all[i].Figures = map[string]Paired{}
		for name, pairs := range c.pairs {
			all[i].Figures[name] = comparePairs(pairs)
		}
		all[i].pairs = nil
	}
	return slices.DeleteFunc(all, func(c Comparison) bool { return len(c.Figures) == 0 })
}

// pairsOf matches runs by seed. A run with no finished partner is in no pair.
func pairsOf(g, baseline Group) map[string][]pair {
	pairs := map[string][]pair{}
	for seed, row := range g.counted {
		for name, value := range row {
			if base, ok := baseline.counted[seed][name]; ok {
				pairs[name] = append(pairs[name], pair{value, base})
			}
		}
	}
	return pairs
}

// fewestPooled is the fewest networks for which a comparison over them all says more than their own do.
const fewestPooled = 3

// pool makes one pair of each named network, from its means. Seeds as pairs of their own would count
// a network many times over. Generators are left out, since an effect depends on their size.
func (s *Summary) pool(each []Comparison) (pooled []Comparison) {
	networks := s.factors[0]
	if networks.name != networkFactor {
		return nil
	}
	byVariant := map[int][]Comparison{}
	for _, c := range each {
		if len(c.pairs) > 0 && !topologies.IsModel(c.Network) {
			byVariant[networks.first(c.group)] = append(byVariant[networks.first(c.group)], c)
		}
	}
	for _, variant := range slices.Sorted(maps.Keys(byVariant)) {
		members := byVariant[variant]
		all := members[0]
		all.Network, all.pooled, all.pairs = namedNetworks, true, map[string][]pair{}
		for _, c := range members {
			for name, pairs := range c.pairs {
				all.pairs[name] = append(all.pairs[name], meanPair(pairs))
			}
		}
		if len(members) >= fewestPooled {
			pooled = append(pooled, all)
		}
	}
	return pooled
}

func meanPair(pairs []pair) (mean pair) {
	for _, p := range pairs {
		mean.value += p.value / float64(len(pairs))
		mean.baseline += p.baseline / float64(len(pairs))
	}
	return mean
}

// labelOfComparison names a comparison's row.
func (s *Summary) labelOfComparison(c Comparison) string {
	if c.pooled {
		return "all named networks " + labelOf(c.group, s.factors[1:])
	}
	return labelOf(c.group, s.factors)
}
