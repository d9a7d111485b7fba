package emulation

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/page/story"
	"github.com/spillway-te/spillway/internal/run/observer"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/internal/transport/fleet"
	"github.com/spillway-te/spillway/protocol"
)

// Run emulates a network until it comes to rest, the timeout passes or the context
// ends. In all three cases it returns the result so far, and stores it if asked.
// A broken promise is no error: it is in the result's violations.
func Run(ctx context.Context, config Config) (result Result, err error) {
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
	recorder, lasting := story.NewRecorder(story.Run{
		Network: p.Network, Traffic: p.Traffic, Coordinated: p.Settings.Token != machine.TokenPath, Paths: p.Settings.Paths, LSPs: p.config.LSPs != nil,
	}), ctx
	if dir != nil || config.Watch != nil {
		p.Audited = recorder.Observe
	}
	if config.Watch != nil {
		var stop func() error
		if lasting, stop, err = p.startWatch(ctx, recorder); err != nil {
			return Result{}, errors.Join(err, abandon(dir))
		}
		defer func() { err = errors.Join(err, stop()) }()
	}
	bound := p.startBound(lasting)
	defer bound.abandon()
	result, findings, err := p.emulate(lasting)
	if findings == nil {
		return result, errors.Join(err, abandon(dir))
	}
	if dir != nil && dir.HoldsEarlierRun() {
		dir, err = nil, errors.Join(err, fmt.Errorf("the run ended before it began, so %s still holds the earlier one", config.Out))
	} else if dir != nil {
		err = errors.Join(err, dir.Close())
	}
	result.Utilization.LowerBound = bound.finish(lasting, findings)
	result.WallSeconds = time.Since(began).Round(time.Microsecond).Seconds()
	if recorder.Finish(result); dir != nil {
		err = errors.Join(err, p.store(dir, result, findings), recorder.Save(filepath.Join(config.Out, rundir.ReportFile)))
	}
	return result, err
}

// abandon frees the directory, if any, of a run that has no result.
func abandon(dir *rundir.Writer) error {
	if dir == nil {
		return nil
	}
	return dir.Abandon()
}

// emulate returns findings whenever there are any, even with an error.
func (p *plan) emulate(ctx context.Context) (Result, *observer.Findings, error) {
	var undo teardown
	if p.config.Proposer != nil || p.config.SearchCommand != "" {
		var end context.CancelFunc
		ctx, end = context.WithCancel(ctx)
		defer end()
		search, err := p.startSearch(ctx, end)
		if err != nil {
			return Result{}, nil, err
		}
		undo = append(undo, search.finish)
	}
	carrier, err := p.openTransport(ctx, &undo)
	if err != nil {
		return Result{}, nil, errors.Join(err, undo.run())
	}
	watcher := observer.New(p.Config, carrier)
	tally, runErr := carrier.Run(ctx, watcher)
	if p.failed = runErr != nil; p.failed {
		p.notes = append(p.notes, "the run could not go on: "+runErr.Error())
	}
	if runErr = errors.Join(runErr, undo.run()); runErr != nil && tally.Elapsed == 0 {
		return Result{}, nil, runErr
	}
	outcome := p.outcome(ctx, watcher)
	findings, err := watcher.Finish(tally.Elapsed, string(outcome))
	if err != nil {
		return Result{}, nil, errors.Join(runErr, fmt.Errorf("recording the run: %w", err))
	}
	p.Script = append(p.Script, findings.Added...)
	return p.result(outcome, tally, findings), findings, runErr
}

func (p *plan) outcome(ctx context.Context, watcher *observer.Observer) Outcome {
	switch rested, moveLimit, stuck := watcher.Ending(); {
	// Using up each step's moves is how a series is meant to go.
	case rested && moveLimit && (p.Traffic.Steps == nil || watcher.Moves() == p.Settings.MaxMoves):
		return MoveLimit
	case rested:
		return Converged
	case stuck || errors.Is(context.Cause(ctx), context.DeadlineExceeded):
		return Timeout
	}
	return Interrupted
}

func (p *plan) openTransport(ctx context.Context, undo *teardown) (transport.Transport, error) {
	if p.config.Transport == transportNATS {
		return p.openNATS(ctx, undo)
	}
	factory := fleet.Factory(p.Settings, p.config.Search, func(router protocol.RouterID) []lsdb.Port { return p.Ports[router] })
	return transport.NewSim(p.Settings.Routers, p.Settings.Seed, p.wiring, factory), nil
}

func (p *plan) store(dir *rundir.Writer, result Result, findings *observer.Findings) error {
	if err := dir.WriteInput(p.Network, p.Traffic, rundir.Rounding{Quantum: p.Quantum, WeightScale: p.WeightScale}); err != nil {
		return err
	}
	routes := rundir.Routes{
		Format: rundir.Format, NextHop: findings.Tables.NextHop, Splits: findings.Tables.Splits,
		FirstHop: findings.FirstTables.NextHop, FirstSplits: findings.FirstTables.Splits,
	}
	for _, router := range p.Network.Routers {
		routes.Routers = append(routes.Routers, router.Name)
	}
	if findings.Rest != nil {
		routes.Loads, routes.Views = findings.Rest.Loads, findings.Rest.Views
	}
	return dir.WriteResult(routes, result)
}
