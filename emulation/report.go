package emulation

import (
	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/page/story"
)

// Report writes a stored run's report.html anew, with the verdicts of a new audit, and returns its path.
func Report(dir string) (string, error) {
	var stored Result
	run, err := rundir.Open(dir, &stored)
	if err != nil {
		return "", inputError{err}
	}
	paths, _ := stored.Settings["paths"].(float64)
	recorder := story.NewRecorder(run.Network, stored.Settings["token"] != string(machine.TokenPath), int(paths))
	v, err := replay(run, stored, recorder.Observe)
	if err != nil {
		return "", err
	}
	v.Notes = append(orEmpty(v.Notes), v.Discrepancies...)
	recorder.Finish(v.Result)
	return run.Path(rundir.ReportFile), recorder.Save(run.Path(rundir.ReportFile))
}
