package emulation

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spillway-te/spillway/internal/fleet"
	"github.com/spillway-te/spillway/internal/observer"
	"github.com/spillway-te/spillway/internal/rundir"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
)

// Run emulates a network until it comes to rest, the timeout passes or the context
// ends. In all three cases it returns the result so far, and stores it if asked.
// A broken promise is no error: it is in the result's violations.
func Run(ctx context.Context, config Config) (Result, error) {
	began := time.Now()
	p, err := newPlan(config)
	if err != nil {
		return Result{}, inputError{err}
	}
	var dir *rundir.Writer
	if config.Out != "" {
		if dir, err = rundir.Create(config.Out, config.Force); err != nil {
			return Result{}, inputError{err}
		}
		if p.Log = dir.Log; p.config.Transport == transportNATS {
			p.Flush = dir.Flush
		}
	}
	if config.Progress != nil {
		p.Progress = func(now time.Duration, peak float64, moves int) { config.Progress(Progress{now, peak, moves}) }
	}
	if config.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, config.Timeout)
		defer cancel()
	}
	bound := p.startBound(ctx)
	defer bound.abandon()
	result, findings, err := p.emulate(ctx)
	if dir != nil {
		err = errors.Join(err, dir.Close())
	}
	if findings == nil {
		if dir != nil {
			err = errors.Join(err, dir.DiscardIfEmpty())
		}
		return result, err
	}
	result.Utilization.LowerBound = bound.finish(ctx, findings)
	result.WallSeconds = time.Since(began).Round(time.Microsecond).Seconds()
	if dir != nil {
		err = errors.Join(err, p.store(dir, result, findings))
	}
	return result, err
}

// emulate returns findings whenever there are any, even with an error.
func (p *plan) emulate(ctx context.Context) (Result, *observer.Findings, error) {
	var undo teardown
	carrier, err := p.openTransport(ctx, &undo)
	if err != nil {
		return Result{}, nil, errors.Join(err, undo.run())
	}
	watcher := observer.New(p.Config, carrier)
	tally, runErr := carrier.Run(ctx, watcher)
	if runErr = errors.Join(runErr, undo.run()); runErr != nil && tally.Elapsed == 0 {
		return Result{}, nil, runErr
	}
	outcome := p.outcome(ctx, watcher)
	findings, err := watcher.Finish(tally.Elapsed, string(outcome))
	if err != nil {
		return Result{}, nil, errors.Join(runErr, fmt.Errorf("recording the run: %w", err))
	}
	return p.result(outcome, tally, findings), findings, runErr
}

func (p *plan) outcome(ctx context.Context, watcher *observer.Observer) Outcome {
	switch rested, moveLimit, stuck := watcher.Ending(); {
	// Using up each step's moves is how a series is meant to go.
	case rested && moveLimit && (p.Traffic.Steps == nil || watcher.Moves() == p.Settings.MaxMoves):
		return MoveLimit
	case rested:
		return Converged
	case stuck || errors.Is(ctx.Err(), context.DeadlineExceeded):
		return Timeout
	}
	return Interrupted
}

func (p *plan) openTransport(ctx context.Context, undo *teardown) (transport.Transport, error) {
	if p.config.Transport == transportNATS {
		return p.openNATS(ctx, undo)
	}
	factory := fleet.Factory(p.Settings, func(router protocol.RouterID) []linkstate.Port { return p.Ports[router] })
	return transport.NewSim(p.Settings.Routers, p.Settings.Seed, factory), nil
}

func (p *plan) store(dir *rundir.Writer, result Result, findings *observer.Findings) error {
	if err := dir.WriteInput(p.Network, p.Traffic, p.Quantum); err != nil {
		return err
	}
	routes := rundir.Routes{Format: rundir.Format, NextHop: findings.Tables, FirstHop: findings.FirstTables}
	for _, router := range p.Network.Routers {
		routes.Routers = append(routes.Routers, router.Name)
	}
	if findings.Rest != nil {
		routes.Loads, routes.Views = findings.Rest.Loads, findings.Rest.Views
	}
	return dir.WriteResult(routes, result)
}
