package rundir

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies"
)

// maxEventBytes allows for a reconciliation that names every router of a huge network.
const maxEventBytes = 64 << 20

// Run is a stored run, less its events.
type Run struct {
	dir     string
	Network *topologies.Network
	Traffic *topologies.Traffic
	Rounding
	Routes Routes
}

// Open reads a run directory, and its result.json into result.
func Open(dir string, result any) (*Run, error) {
	var in input
	run := &Run{dir: dir}
	if err := run.roomFor("reading the run", memory.JSON(run.bytesOf(ResultFile, InputFile, RoutesFile))); err != nil {
		return nil, err
	}
	for _, file := range []struct {
		name string
		into any
	}{{ResultFile, result}, {InputFile, &in}, {RoutesFile, &run.Routes}} {
		if err := readJSON(filepath.Join(dir, file.name), file.into); err != nil {
			return nil, err
		}
	}
	var err error
	if run.Traffic, err = in.traffic(); err != nil {
		return nil, fmt.Errorf("%s: %w", run.Path(InputFile), err)
	}
	run.Network, run.Rounding = in.Network, in.Rounding
	routers, r := len(run.Network.Routers), run.Routes
	if len(r.NextHop) != routers || len(r.FirstHop) != routers || r.Views != nil && (len(r.Views) != routers || len(r.Loads) != len(run.Network.Links)) {
		return nil, fmt.Errorf("%s: it does not fit the network in %s", run.Path(RoutesFile), InputFile)
	}
	if err := run.roomFor(fmt.Sprintf("auditing %d routers", routers), memory.Size{Routers: routers}.Observing()); err != nil {
		return nil, err
	}
	return run, nil
}

// bytesOf leaves a missing file for its reader to report.
func (r *Run) bytesOf(names ...string) (total int64) {
	for _, name := range names {
		if info, err := os.Stat(r.Path(name)); err == nil {
			total += info.Size()
		}
	}
	return total
}

func (r *Run) roomFor(what string, need memory.Bytes) error {
	return memory.Need{What: what + " in " + r.dir, Bytes: need, WayOut: "use a machine with more"}.Check()
}

// Path returns the path of one of the run's files.
func (r *Run) Path(name string) string { return filepath.Join(r.dir, name) }

func readJSON(path string, into any) error {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return fmt.Errorf("%s: no such file (give a directory that \"spillway run --out\" wrote)", path)
	}
	if err != nil {
		return err
	}
	var header struct{ Format int }
	if err = json.Unmarshal(data, &header); err == nil && (header.Format < 1 || header.Format > Format) {
		return fmt.Errorf("%s: format %d is not one that this version reads (it reads 1 to %d)", path, header.Format, Format)
	}
	if err == nil {
		err = json.Unmarshal(data, into)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("%s:%d: %w", path, 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Events passes on each event in order, and puts the place in front of any error.
func (r *Run) Events(visit func(*eventlog.Event) error) error {
	path := r.Path(EventsFile)
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	lines := bufio.NewScanner(file)
	lines.Buffer(nil, maxEventBytes)
	for number := 1; lines.Scan(); number++ {
		if len(bytes.TrimSpace(lines.Bytes())) == 0 {
			continue
		}
		var event eventlog.Event
		if err = json.Unmarshal(lines.Bytes(), &event); err == nil {
			err = visit(&event)
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %w", path, number, err)
		}
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
