package failures

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/topologies"
)

// Plan describes a sweep.
type Plan struct {
	// Config is that of the intact network's run. It must name its network and its transport. Its timeout is for the whole sweep.
	Config   emulation.Config
	Failures []Failure
	// Jobs is how many cases run at once.
	Jobs int
	// Replay returns the command that runs Config with a fault script.
	Replay func(script string) string
	// Progress, if set, is told how many cases are done, from zero when the intact network is balanced.
	Progress func(done int)
}

// Summary is the result of a sweep.
type Summary struct {
	Network string `json:"network"`
	// Unit is that of traffic and capacity, and Traffic the sum of all demands.
	Unit    string  `json:"unit"`
	Traffic float64 `json:"traffic"`
	// Intact is null if the sweep was stopped before the network was balanced.
	Intact *Intact `json:"intact"`
	// Cases come worst first. NotRun counts those that an interrupt or the timeout left out.
	Cases  []Case `json:"cases"`
	NotRun int    `json:"not_run"`
	// Settings and Notes are as in the result of a run.
	Settings map[string]any `json:"settings"`
	Notes    []string       `json:"notes"`

	network *topologies.Network
}

// Intact is the network before any failure.
type Intact struct {
	ShortestPath float64             `json:"shortest_path"`
	Final        float64             `json:"final"`
	LowerBound   float64             `json:"lower_bound"`
	Moves        int                 `json:"moves"`
	Unroutable   emulation.Shortfall `json:"unroutable"`
}

// Sweep is a plan that has been checked.
type Sweep struct {
	plan    Plan
	traffic *topologies.Traffic
	reach   reach
}

// New refuses a plan whose figures would not be those of its failures alone.
func New(plan Plan) (*Sweep, error) {
	c := plan.Config
	switch {
	case len(plan.Failures) == 0:
		return nil, errors.New("the network has no links to fail")
	case c.Faults != "" || c.FaultScript != "":
		return nil, errors.New(`--faults would blur what each failure does (list what fails together in a file for --fail, or use "spillway run --faults")`)
	case c.LSPs != nil:
		return nil, errors.New(`--lsps does not go with a sweep, which measures the traffic of tables (use "spillway run --lsps --faults" for LSPs that break)`)
	case c.Processes > 0 && slices.ContainsFunc(plan.Failures, func(f Failure) bool { return f.Routers != nil }):
		return nil, errors.New("with --processes a router cannot fail alone, as its whole process would (leave out --processes, or fail links)")
	}
	if err := c.Check(); err != nil {
		return nil, err
	}
	traffic, _, err := provision.Traffic(c.Network, c.Traffic, c.Load, c.Seed, func(...string) {})
	if err != nil {
		return nil, err
	}
	if traffic.Steps != nil {
		return nil, fmt.Errorf("the traffic is a series of %d matrices, and a sweep compares failures under one (give --traffic one, such as the busiest)", len(traffic.Steps))
	}
	return &Sweep{plan, traffic, reachAfter(Failure{}, c.Network)}, nil
}

// Run balances the intact network and then runs each case. If the context ends, the timeout passes
// or a case fails to run, the summary still has the cases that were finished.
func (s *Sweep) Run(ctx context.Context) (*Summary, error) {
	config := s.plan.Config
	if config.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, config.Timeout)
		defer cancel()
	}
	summary := &Summary{Network: config.Network.Name, Unit: config.Network.Unit, Cases: []Case{}, NotRun: len(s.plan.Failures), network: config.Network}
	for _, demand := range s.traffic.Demands {
		summary.Traffic += demand.Rate
	}
	r, err := emulation.Run(ctx, config)
	summary.Settings, summary.Notes = r.Settings, append([]string{}, r.Notes...)
	switch {
	case ctx.Err() != nil:
		return summary, nil
	case err != nil:
		return summary, err
	case !rested(r.Outcome):
		return summary, errors.New(`the intact network does not come to rest, so nothing was failed ("spillway run" with the same flags tells more)`)
	}
	summary.Intact = &Intact{r.Utilization.ShortestPath, r.Utilization.Final, r.Utilization.LowerBound, r.Moves, r.Unroutable}
	if config.MaxMoves != nil && *config.MaxMoves > 0 {
		s.note(summary, fmt.Sprintf("--max-moves counts the %d moves before a failure too; --moves-per-step starts anew at the failure", r.Moves))
	}
	if config.Transport != "sim" {
		s.note(summary, "in real time each case balances to a slightly different state before its failure, and a replay gives similar figures, not the same")
	}
	cases, err := s.runCases(ctx)
	slices.SortStableFunc(cases, worstFirst)
	summary.Cases, summary.NotRun = cases, len(s.plan.Failures)-len(cases)
	return summary, err
}

func (s *Sweep) note(summary *Summary, note string) {
	if summary.Notes = append(summary.Notes, note); s.plan.Config.Note != nil {
		s.plan.Config.Note(note)
	}
}

// runCases returns those that it finished, in the plan's order.
func (s *Sweep) runCases(ctx context.Context) ([]Case, error) {
	var counting sync.Mutex
	cases, done := make([]Case, len(s.plan.Failures)), 0
	count := func(more int) {
		counting.Lock()
		defer counting.Unlock()
		if done += more; s.plan.Progress != nil {
			s.plan.Progress(done)
		}
	}
	count(0)
	jobs, ctx := errgroup.WithContext(ctx)
	jobs.SetLimit(max(s.plan.Jobs, 1))
	for i, f := range s.plan.Failures {
		if ctx.Err() != nil {
			break
		}
		jobs.Go(func() error {
			c, err := s.runCase(ctx, f)
			if ctx.Err() != nil {
				// Even a run that came to rest may have had its lower bound cut short.
				return nil //nolint:nilerr // the cases that did finish are kept
			}
			if err != nil {
				return fmt.Errorf("failing %s: %w", f.Name, err)
			}
			cases[i] = c
			count(1)
			return nil
		})
	}
	err := jobs.Wait()
	return slices.DeleteFunc(cases, func(c Case) bool { return c.Outcome == "" }), err
}

func (s *Sweep) runCase(ctx context.Context, f Failure) (Case, error) {
	config := s.plan.Config
	config.FaultScript, config.Note, config.Timeout = f.script(config.Network), nil, 0
	result, err := emulation.Run(ctx, config)
	if err != nil {
		return Case{}, err
	}
	c, err := measure(f, config.Network, result)
	c.CutOff, c.Replay = cutOffBy(f, config.Network, s.traffic, s.reach), s.plan.Replay(config.FaultScript)
	c.Harm = c.harm()
	return c, err
}

// Doing returns the cases of one harm, worst first.
func (s *Summary) Doing(harm Harm) []Case {
	return slices.DeleteFunc(slices.Clone(s.Cases), func(c Case) bool { return c.Harm != harm })
}
