// Package campaign runs one emulation under many seeds of chaos, and shrinks the
// faults of a failing seed to a short script.
package campaign

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/spillway-te/spillway/emulation"
)

// Plan says what to run.
type Plan struct {
	// Configure returns the run for a seed.
	Configure func(seed uint64) (emulation.Config, error)
	FirstSeed uint64
	Seeds     int
	// Jobs is how many runs are made at once. Zero means one a core.
	Jobs int
	// Shrink is how many of the first failures to shrink.
	Shrink int
	// Progress, if set, is told after each run.
	Progress func(runs, failed int)
}

// Summary is what "chaos --json" prints.
type Summary struct {
	Format int `json:"format"`
	// Network and Profile are for the caller to fill in.
	Network   string `json:"network"`
	Profile   string `json:"profile"`
	FirstSeed uint64 `json:"first_seed"`

	Runs   int `json:"runs"`
	Failed int `json:"failed"`
	Moves  int `json:"moves"`
	// Faults and FaultsDuringGrants count by action; MessagesHarmed counts what they did to messages.
	Faults             map[string]int    `json:"faults"`
	FaultsDuringGrants map[string]int    `json:"faults_during_grants"`
	MessagesHarmed     map[string]int64  `json:"messages_harmed"`
	Loops              emulation.Outages `json:"loops"`
	BlackHoles         emulation.Outages `json:"black_holes"`
	// FinalPeak and Reconverged, in seconds, are null if there is nothing to summarize.
	FinalPeak   *Spread `json:"final_peak"`
	Reconverged *Spread `json:"reconverged"`
	// Failures are in order of seed.
	Failures    []Failure `json:"failures"`
	Interrupted bool      `json:"interrupted"`

	peaks, recoveries []float64
}

// Spread summarizes a figure over the runs.
type Spread struct {
	Median float64 `json:"median"`
	Max    float64 `json:"max"`
}

// Failure is a run that broke a promise or did not finish.
type Failure struct {
	Seed uint64 `json:"seed"`
	// Promise is the lowest-numbered one broken, or zero if the run only could not be checked.
	Promise int    `json:"promise"`
	What    string `json:"what"`
	// Replay is the command for the whole run. The caller fills it in.
	Replay string `json:"replay"`
	// Script is a fault file that breaks the same promise with the same seed.
	Script string `json:"script"`
	// Drawn counts the run's faults, and Kept those in the script.
	Drawn int `json:"faults_drawn"`
	Kept  int `json:"faults_kept"`
}

// Run carries out a plan. If the context ends it returns the runs finished so far.
func Run(ctx context.Context, plan Plan) (*Summary, error) {
	s := &Summary{
		Format: 1, FirstSeed: plan.FirstSeed,
		Faults: map[string]int{}, FaultsDuringGrants: map[string]int{}, MessagesHarmed: map[string]int64{}, Failures: []Failure{},
	}
	var mu sync.Mutex
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(plan.Jobs, runtime.GOMAXPROCS(0)))
	for i := 0; i < plan.Seeds && running.Err() == nil; i++ {
		group.Go(func() error {
			seed := plan.FirstSeed + uint64(i)
			config, err := plan.Configure(seed)
			if err != nil {
				return err
			}
			config.SkipBound = true
			result, err := emulation.Run(running, config)
			if err != nil || result.Outcome == emulation.Interrupted {
				return err
			}
			mu.Lock()
			defer mu.Unlock()
			if s.add(seed, result); plan.Progress != nil {
				plan.Progress(s.Runs, s.Failed)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	s.FinalPeak, s.Reconverged = spreadOf(s.peaks), spreadOf(s.recoveries)
	slices.SortFunc(s.Failures, func(a, b Failure) int { return cmp.Compare(a.Seed, b.Seed) })
	for i := range s.Failures {
		config, err := plan.Configure(s.Failures[i].Seed)
		if err == nil {
			err = s.Failures[i].shrink(ctx, config, i < plan.Shrink)
		}
		if err != nil {
			return nil, err
		}
	}
	s.Interrupted = s.Runs < plan.Seeds
	return s, nil
}

func addCounts[N int | int64](total, counts map[string]N) {
	for name, count := range counts {
		total[name] += count
	}
}

func addOutages(total *emulation.Outages, counts emulation.Outages) {
	total.Transient += counts.Transient
	total.Violations += counts.Violations
	total.ByReroute += counts.ByReroute
	total.Open += counts.Open
}

func (s *Summary) add(seed uint64, r emulation.Result) {
	s.Runs++
	s.Moves += r.Moves
	addCounts(s.Faults, r.Faults.Injected)
	addCounts(s.FaultsDuringGrants, r.Faults.DuringGrants)
	addCounts(s.MessagesHarmed, r.Faults.MessagesHarmed)
	addOutages(&s.Loops, r.Loops)
	addOutages(&s.BlackHoles, r.BlackHoles)
	s.peaks = append(s.peaks, r.Utilization.Final)
	for _, recovery := range r.Recoveries {
		if recovery.Reconverged != nil {
			s.recoveries = append(s.recoveries, *recovery.Reconverged)
		}
	}
	failure := Failure{Seed: seed, Script: r.Faults.Script}
	switch {
	case len(r.Violations) > 0:
		failure.describe(r, slices.MinFunc(r.Violations, func(a, b emulation.Violation) int { return a.Promise - b.Promise }))
	case r.Outcome == emulation.Timeout:
		failure.What = "the run timed out before it came to rest"
	case r.Gap != "":
		failure.What = r.Gap
	default:
		return
	}
	s.Failed++
	s.Failures = append(s.Failures, failure)
}

func spreadOf(values []float64) *Spread {
	if len(values) == 0 {
		return nil
	}
	slices.Sort(values)
	return &Spread{Median: (values[(len(values)-1)/2] + values[len(values)/2]) / 2, Max: values[len(values)-1]}
}
