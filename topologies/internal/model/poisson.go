package model

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

const (
	poissonModel = "poisson"
	maxRequests  = 10_000_000
)

// LSPs is the DYLBA paper's model. Requests arrive at random among a few pairs of
// routers, and hold for an exponential time. The load, λ/μ, is how many would be up on average,
// over all pairs, if none were blocked.
func LSPs(spec string, n *network.Network, seed uint64) (*network.LSPs, error) {
	o := parseOptions(spec, "count", "load", "bandwidth", "pairs", "rate", "hops")
	random := rand.New(rand.NewPCG(seed, stream+1))
	if len(n.Links) == 0 {
		o.fail("the network has no links")
		return nil, o.err
	}
	count, load, rate := o.count("count", 1000, maxRequests), o.number("load", 100), o.number("rate", 50)
	hops, pairs, bandwidth := o.count("hops", 0, network.MaxRouters), o.pairs(n, random), o.bandwidths(n, random)
	if o.err != nil {
		return nil, o.err
	}
	if err := roomFor(spec, memory.Requests(count), "lower the count"); err != nil {
		return nil, err
	}
	l, now := &network.LSPs{Name: spec, Requests: make([]network.Request, 0, count)}, 0.0
	for range count {
		now += random.ExpFloat64() / rate
		pair := pairs[random.IntN(len(pairs))]
		l.Requests = append(l.Requests, network.Request{
			Time: now, Duration: max(random.ExpFloat64()*load/rate, 1e-6), Source: pair[0], Target: pair[1], Bandwidth: bandwidth(), MaxHops: hops,
		})
	}
	return l, l.Validate(n)
}

// pairs are a number of random ones, or a list such as A>B+C>D.
func (o *options) pairs(n *network.Network, random *rand.Rand) (pairs [][2]int32) {
	written, routers := cmp.Or(o.values["pairs"], n.Pairs), len(n.Routers)
	if !strings.Contains(written, ">") {
		most := min(routers*(routers-1), 10_000)
		for count := o.count("pairs", min(4, most), most); len(pairs) < count; {
			if pair := [2]int32{int32(random.IntN(routers)), int32(random.IntN(routers))}; pair[0] != pair[1] && !slices.Contains(pairs, pair) {
				pairs = append(pairs, pair)
			}
		}
		return pairs
	}
	names := network.NewDirectory(n)
	for pair := range strings.SplitSeq(written, "+") {
		from, to, _ := strings.Cut(pair, ">")
		source, sourceErr := names.Find(from)
		target, targetErr := names.Find(to)
		if err := cmp.Or(sourceErr, targetErr); err != nil {
			o.fail("pairs: %w", err)
		}
		pairs = append(pairs, [2]int32{source, target})
	}
	return pairs
}

// bandwidths are whole numbers if both ends of their range are. By default they stand to the
// narrowest link as the paper's 1 to 19 do to its 120.
func (o *options) bandwidths(n *network.Network, random *rand.Rand) func() float64 {
	narrowest := slices.MinFunc(n.Links, func(a, b network.Link) int { return cmp.Compare(a.Capacity, b.Capacity) }).Capacity
	least, most := narrowest/120, narrowest*19/120
	if written, given := o.values["bandwidth"]; given {
		low, high, _ := strings.Cut(written, "-")
		o.values["bandwidth"] = low
		least = o.number("bandwidth", 1)
		o.values["bandwidth"] = cmp.Or(high, low)
		if most = o.number("bandwidth", 1); most < least {
			o.fail("the range of bandwidths %s runs backward", phrase.Quote(written))
		}
	}
	if least == math.Trunc(least) && most == math.Trunc(most) && most < 1<<53 {
		return func() float64 { return least + float64(random.Int64N(int64(most-least)+1)) }
	}
	return func() float64 { return least + float64((most-least)*random.Float64()) }
}

// IsLSPs reports whether spec names the model of requests.
func IsLSPs(spec string) bool { return nameOf(spec) == poissonModel }

// LSPNames lists the models of requests.
func LSPNames() []string { return []string{poissonModel} }
