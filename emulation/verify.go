package emulation

import (
	"fmt"
	"math"
	"reflect"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/eventlog"
	"github.com/spillway-te/spillway/internal/machine"
	"github.com/spillway-te/spillway/internal/rundir"
	"github.com/spillway-te/spillway/internal/story"
)

// Verification is a stored run, audited again.
type Verification struct {
	// Result has the auditor's new findings. What the log cannot show, such as
	// message counts and times, is as it was stored.
	Result
	// Discrepancies lists where the directory contradicts itself.
	Discrepancies []string `json:"discrepancies"`
}

// Verify audits a run directory from its own files. Every error matches ErrInput.
func Verify(dir string) (Verification, error) {
	var stored Result
	run, err := rundir.Open(dir, &stored)
	if err != nil {
		return Verification{}, inputError{err}
	}
	return replay(run, stored, func(*eventlog.Event, *audit.Auditor) {})
}

// Report writes a stored run's report.html anew, with the verdicts of a new audit, and returns its path.
func Report(dir string) (string, error) {
	var stored Result
	run, err := rundir.Open(dir, &stored)
	if err != nil {
		return "", inputError{err}
	}
	recorder := story.NewRecorder(run.Network)
	v, err := replay(run, stored, recorder.Observe)
	if err != nil {
		return "", err
	}
	v.Notes = append(orEmpty(v.Notes), v.Discrepancies...)
	recorder.Finish(v.Result)
	return run.Path(rundir.ReportFile), recorder.Save(run.Path(rundir.ReportFile))
}

func replay(run *rundir.Run, stored Result, audited func(*eventlog.Event, *audit.Auditor)) (Verification, error) {
	auditor, err := audit.New(audit.Input{
		Network: run.Network, Traffic: run.Traffic, Quantum: run.Quantum, Tables: run.Routes.FirstHop, LSPs: stored.LSPs != nil,
		Descent: stored.Settings["algorithm"] == string(machine.Descent), Tokenless: stored.Settings["token"] == string(machine.TokenNone),
	})
	if err != nil {
		return Verification{}, inputError{fmt.Errorf("%s: first_hop: %w", run.Path(rundir.RoutesFile), err)}
	}
	err = run.Events(func(e *eventlog.Event) error {
		err := auditor.Observe(e)
		if err == nil {
			audited(e, auditor)
		}
		return err
	})
	if err != nil {
		return Verification{}, inputError{err}
	}
	auditor.CompareTables(run.Routes.NextHop)
	var rest *audit.Rest
	if run.Routes.Views != nil {
		rest = &audit.Rest{Loads: run.Routes.Loads, Views: run.Routes.Views}
	}
	report := auditor.Finish(rest)
	v := Verification{Result: stored, Discrepancies: []string{}}
	v.setAudit(report)
	if report.Gap != "" {
		v.Discrepancies = append(v.Discrepancies, report.Gap)
	}
	v.compare(stored)
	return v, nil
}

func (v *Verification) compare(stored Result) {
	if !reflect.DeepEqual(stored.Steps, v.Steps) || !reflect.DeepEqual(stored.LSPs, v.LSPs) {
		v.Discrepancies = append(v.Discrepancies, "the steps or the LSPs in "+rundir.ResultFile+" are not those that the log gives")
	}
	for _, figure := range []struct {
		name           string
		claimed, found float64
	}{
		{"moves", float64(stored.Moves), float64(v.Moves)},
		{"utilization.initial", stored.Utilization.Initial, v.Utilization.Initial},
		{"utilization.best", stored.Utilization.Best, v.Utilization.Best},
		{"utilization.final", stored.Utilization.Final, v.Utilization.Final},
		{"stretch.mean", stored.Stretch.Mean, v.Stretch.Mean},
		{"stretch.max", stored.Stretch.Max, v.Stretch.Max},
		{"unroutable.traffic", stored.Unroutable.Traffic, v.Unroutable.Traffic},
		{"loops.transient", float64(stored.Loops.Transient), float64(v.Loops.Transient)},
		{"loops.violations", float64(stored.Loops.Violations), float64(v.Loops.Violations)},
		{"the number of violations", float64(len(stored.Violations)), float64(len(v.Violations))},
	} {
		if math.Abs(figure.claimed-figure.found) > 1e-9*math.Abs(figure.found) {
			v.Discrepancies = append(v.Discrepancies,
				fmt.Sprintf("%s says that %s is %v, but the log gives %v", rundir.ResultFile, figure.name, figure.claimed, figure.found))
		}
	}
}
