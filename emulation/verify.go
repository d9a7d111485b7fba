package emulation

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/core/machine"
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

func replay(run *rundir.Run, stored Result, audited func(*eventlog.Event, *audit.Auditor)) (Verification, error) {
	var coordinatorAt *int32
	if name, isPlaced := stored.Settings["coordinator-at"].(string); isPlaced {
		router, err := run.Network.Find(name)
		if err != nil {
			return Verification{}, inputError{fmt.Errorf("%s: coordinator-at: %w", run.Path(rundir.ResultFile), err)}
		}
		coordinatorAt = new(int32(router))
	}
	paths, _ := stored.Settings["paths"].(float64)
	auditor, err := audit.New(audit.Input{
		Network: run.Network, Traffic: run.Traffic, Quantum: run.Quantum, WeightScale: run.WeightScale, LSPs: stored.LSPs != nil,
		Tables: audit.Tables{NextHop: run.Routes.FirstHop, Splits: run.Routes.FirstSplits}, Paths: int(paths),
		Ordered: stored.Settings["convergence"] == string(machine.Ordered),
		Descent: stored.Settings["algorithm"] == string(machine.Descent), Tokenless: stored.Settings["token"] == string(machine.TokenNone), CoordinatorAt: coordinatorAt,
		Uncoordinated: stored.Settings["token"] == string(machine.TokenPath),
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
	auditor.CompareTables(audit.Tables{NextHop: run.Routes.NextHop, Splits: run.Routes.Splits})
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
	if err := v.compare(migrate(stored, v.Result)); err != nil {
		return Verification{}, inputError{fmt.Errorf("%s: the figures overflow (check the capacities and rates): %w", run.Path(rundir.InputFile), err)}
	}
	return v, nil
}

// compare goes through every figure that the audit has replaced.
func (v *Verification) compare(stored Result) error {
	var claimed, found any
	for into, result := range map[*any]Result{&claimed: stored, &found: v.Result} {
		data, err := json.Marshal(result)
		if err = cmp.Or(err, json.Unmarshal(data, into)); err != nil {
			return err
		}
	}
	v.compareValues("", claimed, found)
	return nil
}

func (v *Verification) compareValues(path string, claimed, found any) {
	const mostDiscrepancies = 20
	switch found := found.(type) {
	case map[string]any:
		if claimed, ok := claimed.(map[string]any); ok {
			for _, key := range slices.Sorted(maps.Keys(found)) {
				v.compareValues(path+"."+key, claimed[key], found[key])
			}
			return
		}
	case []any:
		claimed, _ := claimed.([]any)
		v.compareValues(path+".length", float64(len(claimed)), float64(len(found)))
		for i := 0; i < len(found) && len(claimed) == len(found); i++ {
			v.compareValues(fmt.Sprintf("%s[%d]", path, i), claimed[i], found[i])
		}
		return
	case float64:
		if claimed, ok := claimed.(float64); ok && math.Abs(claimed-found) <= 1e-9*math.Abs(found) {
			return
		}
	default:
		// A later version may word a finding differently.
		if claimed == found || slices.ContainsFunc([]string{".what", ".why", ".text", ".gap"}, func(prose string) bool { return strings.HasSuffix(path, prose) }) {
			return
		}
	}
	if len(v.Discrepancies) < mostDiscrepancies {
		v.Discrepancies = append(v.Discrepancies, fmt.Sprintf("%s says that %s is %v, but the log gives %v", rundir.ResultFile, path[1:], claimed, found))
	}
}
