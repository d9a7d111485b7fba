// Package solver runs the centralized methods, the yardsticks for an emulation, and measures
// every routing in the same way.
package solver

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/solver/bound"
	"github.com/spillway-te/spillway/internal/solver/ospf"
	"github.com/spillway-te/spillway/topologies"
)

// Methods lists the names that Solve takes.
var Methods = []string{"spf", "ecmp", "invcap", "rne", "rsne", "descent", "ga", "hga", "hga-paper", "ls", "hlbrp", "bound"}

// tableMethods are those that give each router a next hop for each destination.
var tableMethods = []string{"spf", "rne", "rsne", "descent"}

// TakesPaths reports whether a method follows Options.Paths.
func TakesPaths(method string) bool { return method == "spf" || method == "descent" }

// KeepsOneHop reports whether a method makes tables that cannot be split, and so refuses Options.Paths.
func KeepsOneHop(method string) bool {
	return slices.Contains(tableMethods, method) && !TakesPaths(method)
}

// FollowsWeights reports whether a method starts from the shortest paths under the network's weights.
func FollowsWeights(method string) bool {
	return method == "ecmp" || slices.Contains(tableMethods, method)
}

// format is the version of a solution.
const format = 1

// DefaultBudget is the time for a search that has no end of its own.
const DefaultBudget = 10 * time.Second

// Problem is a network and its demands.
type Problem struct {
	Network *topologies.Network
	Traffic *topologies.Traffic
	// Requests, if set, are the demands one by one, with their hop limits. Traffic is their sum.
	Requests []topologies.Request

	shortestOnce sync.Once
	shortest     []float64
}

// Options tune a method. Zero means its default.
type Options struct {
	Method string
	Seed   uint64
	Budget time.Duration
	// Steps is the generations of a weight search, the iterations of HLBRP, or the moves of RSNE.
	Steps  int
	W1, W2 float64
	// Paths is how many next hops an entry may have, under a method that TakesPaths.
	Paths int
	// SkipBounds leaves them at zero, for a caller that has them.
	SkipBounds bool
	Progress   func(text string)
}

// Solution is what "solve --json" prints.
type Solution struct {
	Format      int     `json:"format"`
	Network     string  `json:"network"`
	Method      string  `json:"method"`
	Seed        uint64  `json:"seed"`
	Seconds     float64 `json:"seconds"`
	Interrupted bool    `json:"interrupted"`
	// Utilization is the peak. Cost is the scaled Fortz-Thorup cost Φ*, or HLBRP's objective.
	Utilization Figure `json:"utilization"`
	Cost        Figure `json:"cost"`
	// Stretch is how far traffic travels, by the network's own weights, over the least possible.
	Stretch float64 `json:"stretch,omitempty"`
	// Changes counts the table entries, weights or paths that would have to be set.
	Changes int `json:"changes"`
	// Splits counts the entries with several next hops, under a method that makes tables.
	Splits int `json:"splits,omitempty"`
	// Steps is what Options.Steps limits.
	Steps      int          `json:"iterations"`
	Weights    []Weight     `json:"weights,omitzero"`
	Paths      []Path       `json:"paths,omitzero"`
	Infeasible []Infeasible `json:"infeasible,omitzero"`
	Notes      []string     `json:"notes"`

	// Loads are in the order of the network's links. NextHops are there for the methods that make
	// tables, and hold the heaviest hop of each of the SplitEntries.
	Loads        []float64        `json:"-"`
	NextHops     [][]int32        `json:"-"`
	SplitEntries []eventlog.Split `json:"-"`
}

// Figure is a result beside a certified bound on any result. The method "bound" has no result.
type Figure struct {
	Final      *float64 `json:"final,omitempty"`
	LowerBound float64  `json:"lower_bound"`
	// Gap is HLBRP's own, as its paper defines it. A cost above a bound of 0 has none.
	Gap *float64 `json:"gap,omitempty"`
}

// Check refuses options that no method could follow.
func (o Options) Check() error {
	switch {
	case o.Method == "":
		return fmt.Errorf("a method is needed (give --method and one of: %s)", strings.Join(Methods, ", "))
	case !slices.Contains(Methods, o.Method):
		return fmt.Errorf("unknown method %q (%s)", o.Method, spelling.OneOf(o.Method, Methods))
	case o.Budget < 0 || o.Steps < 0:
		return fmt.Errorf("a budget of %v or %d steps is negative", o.Budget, o.Steps)
	case o.Paths > 1 && KeepsOneHop(o.Method):
		return fmt.Errorf("paths %d does not go with %s, which keeps one next hop as in its paper (use descent, or leave out --paths)", o.Paths, o.Method)
	case !(o.W1 >= 0 && o.W2 >= 0 && o.W1+o.W2 <= 1e30):
		return fmt.Errorf("w1 and w2 are %v and %v (use finite numbers from 0 up)", o.W1, o.W2)
	}
	return nil
}

// Solve runs a method until it ends, its budget is spent or the context ends, and returns the best so far.
func (p *Problem) Solve(ctx context.Context, o Options) Solution {
	began, interrupt := time.Now(), ctx
	if isEndless := o.Steps == 0 && slices.Contains([]string{"ga", "hga", "hga-paper", "ls"}, o.Method); o.Budget > 0 || isEndless {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, cmp.Or(o.Budget, DefaultBudget))
		defer cancel()
	}
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	var peakBound, costBound float64
	var bounds sync.WaitGroup
	if !o.SkipBounds && o.Method != "hlbrp" {
		bounds.Go(func() { peakBound = bound.Peak(ctx, p.Network, p.Traffic) })
		bounds.Go(func() { costBound = ospf.CostBound(ctx, p.Network, p.Traffic) })
	}
	s := Solution{Format: format, Network: p.Network.Name, Method: o.Method, Seed: o.Seed, Notes: []string{}}
	switch {
	case o.Method == "bound":
	case o.Method == "hlbrp":
		p.routeExplicitly(ctx, o, &s)
	case o.Paths > 1 && TakesPaths(o.Method):
		p.splitTables(ctx, o, &s)
	case slices.Contains(tableMethods, o.Method):
		p.changeTables(ctx, o, &s)
	default:
		p.setWeights(ctx, o, &s)
	}
	if bounds.Wait(); o.Method != "hlbrp" {
		s.Utilization.LowerBound, s.Cost.LowerBound = peakBound, costBound
		if s.Loads != nil {
			s.Cost.Final, s.Stretch = new(p.Cost(s.Loads)), p.Stretch(s.Loads)
		}
		if parts := p.Network.Components(); parts > 1 {
			s.Notes = append(s.Notes, "demands with no path are in no figure")
		}
	}
	if s.Loads != nil {
		s.Utilization.Final = new(provision.Peak(p.Network, s.Loads))
	}
	s.Seconds, s.Interrupted = time.Since(began).Round(time.Microsecond).Seconds(), interrupt.Err() != nil
	return s
}

// Cost is Φ* for any routing's loads.
func (p *Problem) Cost(loads []float64) float64 { return ospf.Cost(p.Network, p.Traffic, loads) }

// Stretch needs no paths: Σ load × weight is Σ demand × length, however the traffic is split.
func (p *Problem) Stretch(loads []float64) float64 {
	p.shortestOnce.Do(func() { p.shortest = ospf.Loads(p.Network, p.Traffic, nil) })
	var used, needed float64
	for id, link := range p.Network.Links {
		used, needed = used+loads[id]*link.Weight, needed+p.shortest[id]*link.Weight
	}
	if needed == 0 {
		return 1
	}
	return used / needed
}
