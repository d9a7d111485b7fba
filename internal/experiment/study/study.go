package study

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/internal/run/program"
)

// Plan says what to run, and where to keep it.
type Plan struct {
	Design
	// Configure returns one run. It is called from several goroutines, and more than once for a run,
	// so that no more networks are in memory than are running.
	Configure func(c Combination, seed uint64) (emulation.Config, error)
	// Defaults are the flags' own. They are part of a study's identity, since a new version may change them.
	Defaults map[string]string
	// Faults is the script that a scenario gives every run, for the page to show.
	Faults string
	Dir    string
	// Force starts afresh, whatever the directory holds.
	Force bool
	// Jobs is how many runs are made at once.
	Jobs int
}

// Study is a plan that is known to be valid, with its directory.
type Study struct {
	plan         Plan
	combinations []Combination
	store        *store
	// results is by combination and then by seed, with nil for a run yet to be made.
	results [][]*emulation.Result
	resumed int
	// largest is the most memory that a run takes.
	largest memory.Bytes
}

// Open checks every run of a plan, and only then claims the directory and reads the runs that it holds.
func Open(ctx context.Context, plan Plan) (s *Study, err error) {
	s = &Study{plan: plan}
	if s.combinations, err = plan.combinations(); err != nil {
		return nil, err
	}
	digest, err := s.check(ctx)
	if err != nil {
		return nil, err
	}
	if s.store, err = openStore(plan, digest); err != nil {
		return nil, err
	}
	for i := range s.combinations {
		results := make([]*emulation.Result, len(plan.Seeds))
		for j, seed := range plan.Seeds {
			if results[j] = s.store.load(i, seed); results[j] != nil {
				s.resumed++
			}
		}
		s.results = append(s.results, results)
	}
	return s, nil
}

// check returns a digest of the settings and the input. It covers only the
// first seed, so that a study can be extended with more.
func (s *Study) check(ctx context.Context) (string, error) {
	hash := sha256.New()
	encoder := json.NewEncoder(hash)
	for _, c := range s.combinations {
		for j, seed := range s.plan.Seeds {
			if ctx.Err() != nil {
				return "", ctx.Err()
			}
			config, err := s.plan.Configure(c, seed)
			if err == nil {
				err = config.Check()
			}
			if err == nil {
				var need int64
				need, err = config.Memory()
				s.largest = max(s.largest, memory.Bytes(need))
			}
			if err != nil {
				return "", fmt.Errorf("%s, seed %d: %w", c, seed, Blame(err, append([]Setting{c.Network}, c.Settings...)))
			}
			if j > 0 {
				continue
			}
			flags := map[string]string{}
			for _, setting := range c.Settings {
				flags[setting.Flag] = setting.Value
			}
			if err := encoder.Encode([]any{c.String(), flags, seed, config.Network, config.Weights, config.Traffic, config.LSPs, config.FaultScript}); err != nil {
				return "", err
			}
			if err := program.CopySource(hash, config.SearchCommand); err != nil {
				return "", err
			}
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}

// Size counts the runs that the directory already held, and all of them.
func (s *Study) Size() (resumed, total int) {
	return s.resumed, len(s.combinations) * len(s.plan.Seeds)
}

// FitJobs lowers the runs made at once to what fits in memory, and returns a note if it did.
func (s *Study) FitJobs() (note string) {
	resumed, total := s.Size()
	s.plan.Jobs, note = memory.AtOnce(max(min(s.plan.Jobs, total-resumed), 1), s.largest)
	return note
}

// Run makes the missing runs until the context ends or one fails, and writes the tables and the
// report of all that there are. It returns their summary even with an error, unless it wrote nothing. After each run,
// progress is told how many are done, and that run's result.
func (s *Study) Run(ctx context.Context, progress func(done int, result *emulation.Result)) (*Summary, error) {
	var mu sync.Mutex
	done := s.resumed
	// A failure stops new runs only: those under way are worth keeping.
	group, starting := errgroup.WithContext(ctx)
	group.SetLimit(s.plan.Jobs)
	// Seed by seed, so that a study cut short has something of every combination.
	for j := range s.plan.Seeds {
		for i := range s.combinations {
			if s.results[i][j] != nil || starting.Err() != nil {
				continue
			}
			group.Go(func() error {
				if starting.Err() != nil {
					return nil
				}
				result, err := s.runOne(ctx, i, s.plan.Seeds[j])
				if result != nil {
					mu.Lock()
					defer mu.Unlock()
					s.results[i][j], done = result, done+1
					progress(done, result)
				}
				return err
			})
		}
	}
	err := group.Wait()
	if s.store.replacing.Load() {
		return nil, errors.Join(err, fmt.Errorf("no run ended, so %s still holds the earlier study (repeat the command, with --force)", s.plan.Dir))
	}
	summary := s.summarize()
	return summary, errors.Join(err, s.writeTables(summary), s.writeReport(summary))
}

func (s *Study) runOne(ctx context.Context, combination int, seed uint64) (_ *emulation.Result, err error) {
	var result emulation.Result
	config, err := s.plan.Configure(s.combinations[combination], seed)
	if err == nil {
		result, err = emulation.Run(ctx, config)
	}
	select {
	case <-ctx.Done():
		// Even a run that converged may have had its lower bound cut short.
		return nil, nil
	default:
	}
	if result.Outcome == emulation.Interrupted {
		err = cmp.Or(err, errors.New("the run was interrupted"))
	}
	if err == nil {
		err = s.store.save(combination, seed, &result)
	}
	if err != nil {
		return nil, fmt.Errorf("%s, seed %d: %w", s.combinations[combination], seed, err)
	}
	return &result, nil
}
