package study

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/report"
	"github.com/spillway-te/spillway/internal/rundir"
)

// Format is the version of a study's directory. Every JSON file in it carries it.
const Format = 1

const (
	manifestFile = "study.json"
	runsFile     = "study.csv"
	summaryFile  = "summary.csv"
	growthFile   = "growth.csv"
	recordDir    = "rows"
)

// stamp ties a file to a study.
type stamp struct {
	Format int    `json:"format"`
	Digest string `json:"digest"`
}

type manifest struct {
	stamp
	Design
	// Plots lists the files of the last report, which are all that may be removed from their directory.
	Plots []string `json:"plots"`
}

type record struct {
	stamp
	Result *emulation.Result `json:"result"`
}

// store keeps each run in a file of its own, put in place by renaming. There is
// then no torn row to mend, and no lock for a killed process to leave behind.
type store struct {
	dir string
	manifest
}

func openStore(dir string, design Design, digest string, force bool) (*store, error) {
	s := &store{dir, manifest{stamp: stamp{Format, digest}, Design: design}}
	var old manifest
	err := s.read(manifestFile, &old)
	s.Plots = old.Plots
	const wayOut = "choose another directory, or add --force to overwrite it"
	switch {
	case force:
		if err := s.clear(); err != nil {
			return nil, err
		}
	case err == nil && old.Format != Format:
		return nil, fmt.Errorf("%s holds a study in format %d, and this version reads %d (%s)", dir, old.Format, Format, wayOut)
	case err == nil && old.Digest != digest:
		return nil, fmt.Errorf("%s holds a different study: its flags or input files were not these (%s)", dir, wayOut)
	case err != nil:
		for _, name := range []string{manifestFile, runsFile, summaryFile, growthFile, report.PageFile, rundir.ResultFile} {
			if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
				return nil, fmt.Errorf("%s holds a %s that is not of this study (%s)", dir, name, wayOut)
			}
		}
	}
	if err := os.MkdirAll(filepath.Join(dir, recordDir), 0o777); err != nil {
		return nil, fmt.Errorf("cannot create the output directory: %w", err)
	}
	return s, s.writeJSON(manifestFile, s.manifest)
}

var recordPattern = regexp.MustCompile(`^\d+-seed-\d+\.json`)

func recordName(combination int, seed uint64) string {
	return filepath.Join(recordDir, fmt.Sprintf("%d-seed-%d.json", combination+1, seed))
}

// clear removes an earlier study, and leaves other files alone.
func (s *store) clear() error {
	names := []string{runsFile, summaryFile, growthFile, report.PageFile}
	// A directory that cannot be listed fails when it is written to.
	entries, _ := os.ReadDir(filepath.Join(s.dir, recordDir))
	for _, entry := range entries {
		if recordPattern.MatchString(entry.Name()) {
			names = append(names, filepath.Join(recordDir, entry.Name()))
		}
	}
	return errors.Join(s.remove(names...), s.removePlots())
}

func (s *store) removePlots() (err error) {
	for _, name := range s.Plots {
		stem := filepath.Join(report.FigureDir, filepath.Base(name))
		err = errors.Join(err, s.remove(stem+".svg", stem+".pdf"))
	}
	s.Plots = nil
	return err
}

func (s *store) remove(names ...string) error {
	for _, name := range names {
		if err := os.Remove(filepath.Join(s.dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// load returns nil for a run that is yet to be made. A damaged record is one of those.
func (s *store) load(combination int, seed uint64) *emulation.Result {
	var r record
	if s.read(recordName(combination, seed), &r) != nil || r.stamp != s.stamp {
		return nil
	}
	return r.Result
}

func (s *store) save(combination int, seed uint64, result *emulation.Result) error {
	return s.writeJSON(recordName(combination, seed), record{s.stamp, result})
}

func (s *store) read(name string, value any) error {
	content, err := os.ReadFile(filepath.Join(s.dir, name))
	if err != nil {
		return err
	}
	return json.Unmarshal(content, value)
}

func (s *store) writeJSON(name string, value any) error {
	content, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return s.write(name, append(content, '\n'))
}

func (s *store) write(name string, content []byte) error {
	path := filepath.Join(s.dir, name)
	partial := fmt.Sprintf("%s.%d.tmp", path, os.Getpid())
	err := os.WriteFile(partial, content, 0o666)
	if err == nil {
		err = os.Rename(partial, path)
	}
	if err != nil {
		_ = os.Remove(partial)
	}
	return err
}
