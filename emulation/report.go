package emulation

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/page/figure"
	"github.com/spillway-te/spillway/internal/page/story"
	"github.com/spillway-te/spillway/topologies"
)

// Pictures is what ReportWithFigures wrote.
type Pictures struct {
	// Report and Figures are paths.
	Report  string   `json:"report"`
	Figures []string `json:"figures"`
	// Notes say what to know before publishing the figures.
	Notes []string `json:"notes"`
}

// Report writes a stored run's report.html anew, with the verdicts of a new audit, and returns its path.
func Report(dir string) (string, error) {
	pictures, err := report(dir, false)
	return pictures.Report, err
}

// ReportWithFigures does what Report does. It also writes the run's maps and its peak over time
// to the directory's "figures", as SVG and PDF of a journal column's width.
func ReportWithFigures(dir string) (Pictures, error) { return report(dir, true) }

func report(dir string, withFigures bool) (Pictures, error) {
	var stored Result
	run, err := rundir.Open(dir, &stored)
	if err != nil {
		return Pictures{}, inputError{err}
	}
	paths, _ := stored.Settings["paths"].(float64)
	recorder := story.NewRecorder(story.Run{
		Network: run.Network, Traffic: run.Traffic, Coordinated: stored.Settings["token"] != string(machine.TokenPath), Paths: int(paths), LSPs: stored.LSPs != nil,
	})
	figures := story.NewFigures(recorder)
	v, err := replay(run, stored, func(e *eventlog.Event, auditor *audit.Auditor) {
		if recorder.Observe(e, auditor); withFigures {
			figures.Observe(e, auditor)
		}
	})
	if err != nil {
		return Pictures{}, err
	}
	v.Notes = append(orEmpty(v.Notes), v.Discrepancies...)
	recorder.Finish(v.Result)
	pictures := Pictures{Report: run.Path(rundir.ReportFile)}
	if err := recorder.Save(pictures.Report); err != nil || !withFigures {
		return pictures, err
	}
	drawn := figures.Draw(v.Utilization.LowerBound, v.Settings["transport"] == transportSim)
	if drawn == nil {
		return pictures, inputError{fmt.Errorf("%s: the log has no events to draw (run the network again)", run.Path(rundir.EventsFile))}
	}
	pictures.Notes = figureNotes(run.Network, v)
	pictures.Figures, err = saveFigures(run.Path(rundir.FiguresDir), drawn)
	return pictures, err
}

func saveFigures(dir string, drawn map[string]figure.Figure) (paths []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	for _, name := range rundir.Figures {
		if drawn[name] == nil {
			continue
		}
		stem := filepath.Join(dir, name)
		svg, svgErr := figure.SVG(drawn[name])
		pdf, pdfErr := figure.PDF(drawn[name])
		if err := errors.Join(svgErr, pdfErr); err != nil {
			return nil, fmt.Errorf("drawing %s: %w", stem, err)
		}
		if err := errors.Join(os.WriteFile(stem+".svg", svg, 0o666), os.WriteFile(stem+".pdf", pdf, 0o666)); err != nil {
			return nil, err
		}
		paths = append(paths, stem+".svg", stem+".pdf")
	}
	return paths, nil
}

// figureNotes gives the reasons, if any, why a figure would mislead a reader who had not seen the result.
func figureNotes(network *topologies.Network, v Verification) []string {
	notes := orEmpty(v.Discrepancies)
	if v.Outcome == Timeout || v.Outcome == Interrupted {
		notes = append(notes, "the run was cut short, so the figures show it unfinished")
	}
	if len(v.Violations) > 0 {
		notes = append(notes, "the run broke a promise; the report says which")
	}
	if v.Undelivered.Demands+v.Unroutable.Demands > 0 {
		notes = append(notes, "some traffic does not arrive at the end, and the peak is only that of the rest")
	}
	if i := slices.IndexFunc(network.Routers, func(r topologies.Router) bool { return !figure.CanSpell(r.Name) }); i >= 0 {
		notes = append(notes, fmt.Sprintf("the PDFs' font cannot spell names such as %q, so they give the router's number (#%d); the SVGs have the names", network.Routers[i].Name, i+1))
	}
	return notes
}
