package provision

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/topologies"
)

// WeightScale returns what routers multiply weights by, to count them in whole numbers. Where it
// can, it makes every weight whole, so that paths tie as on paper: 0.1 + 0.2 = 0.3, and ⅓ + ⅓ = ⅔.
// Otherwise it is the greatest power of ten that fits.
func WeightScale(network *topologies.Network) float64 {
	heaviest := 0.0
	for _, link := range network.Links {
		heaviest = max(heaviest, link.Weight)
	}
	decimal := 1.0
	for heaviest*decimal > wire.MaxWeight {
		decimal /= 10
	}
	for slices.ContainsFunc(network.Links, func(link topologies.Link) bool { return !isWhole(link.Weight * decimal) }) {
		if heaviest*decimal*10 > wire.MaxWeight {
			return cmp.Or(commonDenominator(network.Links, wire.MaxWeight/heaviest), decimal)
		}
		decimal *= 10
	}
	return decimal
}

func isWhole(x float64) bool { return math.Abs(x-math.Round(x)) <= 1e-14*x }

// commonDenominator is zero if there is none up to the limit. It finds each weight's by continued fractions.
func commonDenominator(links []topologies.Link, limit float64) float64 {
	common := 1.0
	for _, link := range links {
		x := link.Weight * common
		before, denominator := 0.0, 1.0
		for rest := x; common*denominator <= limit && !isWhole(x*denominator); {
			rest = 1 / (rest - math.Floor(rest))
			before, denominator = denominator, math.Floor(rest)*denominator+before
		}
		if common *= denominator; common > limit {
			return 0
		}
	}
	return common
}

func wholeWeight(link topologies.Link, scale float64) float64 {
	return max(math.Round(link.Weight*scale), 1)
}

// Reweighted returns a copy of the network with other weights on its links.
func Reweighted(network *topologies.Network, weights *topologies.Weights) (*topologies.Network, error) {
	if len(weights.Values) != len(network.Links) {
		return nil, fmt.Errorf("there are %d weights for %d links", len(weights.Values), len(network.Links))
	}
	changed := *network
	changed.Links = slices.Clone(network.Links)
	for id, weight := range weights.Values {
		changed.Links[id].Weight = weight
	}
	return &changed, changed.Validate()
}

// CheckWeights refuses weights that span too far for routers to tell the light ones apart.
func CheckWeights(network *topologies.Network, note func(...string)) error {
	scale, worst, at := WeightScale(network), 0.0, topologies.Link{}
	for _, link := range network.Links {
		if off := math.Abs(wholeWeight(link, scale)/scale/link.Weight - 1); off > worst {
			worst, at = off, link
		}
	}
	if worst <= 1e-6 {
		return nil
	}
	what := fmt.Sprintf("routers count weights in 13 digits, so beside the heaviest, the weight %g of %s → %s becomes %g",
		at.Weight, network.Routers[at.From].Name, network.Routers[at.To].Name, wholeWeight(at, scale)/scale)
	if worst > 1e-3 {
		return errors.New(what + " (lower the heaviest weights)")
	}
	note(what)
	return nil
}
