// Package rundir stores a run in a directory, and reads it back.
package rundir

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/files/outdir"
	"github.com/spillway-te/spillway/topologies"
)

// Format is the version of a run directory. Every JSON file in it carries it.
const Format = 2

// The files of a run.
const (
	ResultFile = "result.json"
	RoutesFile = "routes.json"
	EventsFile = outdir.RunMark
	InputFile  = "input.json"
	ReportFile = "report.html"
)

var files = []string{ResultFile, RoutesFile, EventsFile, InputFile, ReportFile}

// Routes is routes.json. The tables are [router][destination], with -1 for no next hop.
type Routes struct {
	Format   int       `json:"format"`
	Routers  []string  `json:"routers"`
	NextHop  [][]int32 `json:"next_hop"`
	FirstHop [][]int32 `json:"first_hop"`
	// Splits are the entries with several next hops, of which the tables have the heaviest.
	Splits      Splits `json:"splits,omitempty"`
	FirstSplits Splits `json:"first_splits,omitempty"`
	// Loads and Views are what the routers said at rest, and absent if they never were.
	Loads []float64 `json:"loads,omitzero"`
	Views []string  `json:"views,omitzero"`
}

// Writer fills a run directory.
type Writer struct {
	dir    string
	log    *os.File
	buffer *bufio.Writer
	events *json.Encoder
}

// Create claims a directory for a run, and leaves other files alone. It refuses one that holds an
// earlier run, unless told to overwrite it. That run stays until the new one has begun.
func Create(dir string, overwrite bool) (*Writer, error) {
	if err := outdir.Claim(dir, overwrite, slices.Concat(files, figureFiles())...); err != nil {
		return nil, err
	}
	w := &Writer{dir: dir, buffer: bufio.NewWriterSize(nil, 1<<16)}
	w.events = json.NewEncoder(w.buffer)
	w.events.SetEscapeHTML(false)
	if overwrite && slices.ContainsFunc(files, func(name string) bool { return outdir.Has(dir, name) }) {
		return w, nil
	}
	// Figures with no run beside them are of one that has gone.
	if overwrite {
		if err := removeFigures(dir); err != nil {
			return nil, err
		}
	}
	return w, w.openLog()
}

func (w *Writer) openLog() (err error) {
	// Exclusive, so that of two runs started together only one gets the directory.
	if w.log, err = os.OpenFile(filepath.Join(w.dir, EventsFile), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return fmt.Errorf("cannot write to the output directory: %w", err)
	}
	w.buffer.Reset(w.log)
	return nil
}

// Log appends an event.
func (w *Writer) Log(e *eventlog.Event) error {
	if w.log == nil {
		if e.Type == eventlog.End {
			return nil
		}
		if err := cmp.Or(outdir.Remove(w.dir, files...), removeFigures(w.dir), w.openLog()); err != nil {
			return err
		}
	}
	return w.events.Encode(e)
}

// HoldsEarlierRun is true until the run that overwrites it has begun.
func (w *Writer) HoldsEarlierRun() bool { return w.log == nil }

// WriteInput stores what the run starts from.
func (w *Writer) WriteInput(network *topologies.Network, traffic *topologies.Traffic, rounding Rounding) error {
	return w.writeJSON(InputFile, inputOf(network, traffic, rounding), "")
}

// Flush hands the log so far to the system.
func (w *Writer) Flush() error { return w.buffer.Flush() }

// Close ends the log.
func (w *Writer) Close() error { return errors.Join(w.buffer.Flush(), w.log.Close()) }

// Abandon ends a run that has no result. If it never began, the directory is free for another try.
func (w *Writer) Abandon() error {
	if w.log == nil {
		return nil
	}
	if err := w.Close(); err != nil {
		return err
	}
	if info, err := os.Stat(w.log.Name()); err != nil || info.Size() > 0 {
		return err
	}
	return os.Remove(w.log.Name())
}

// WriteResult stores the end of the run. The result goes last, so a directory that has it is whole.
func (w *Writer) WriteResult(routes Routes, result any) error {
	if err := w.writeJSON(RoutesFile, routes, ""); err != nil {
		return err
	}
	return w.writeJSON(ResultFile, result, "  ")
}

func (w *Writer) writeJSON(name string, value any, indent string) error {
	file, err := os.Create(filepath.Join(w.dir, name))
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(file)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	return errors.Join(encoder.Encode(value), file.Close())
}
