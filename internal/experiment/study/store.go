package study

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/files/outdir"
	"github.com/spillway-te/spillway/internal/page/report"
)

// Format is the version of a study's directory. Every JSON file in it carries it.
const Format = 1

const (
	manifestFile    = outdir.StudyMark
	runsFile        = "study.csv"
	summaryFile     = "summary.csv"
	growthFile      = "growth.csv"
	differencesFile = "differences.csv"
	recordDir       = "rows"
)

// stamp ties a file to a study.
type stamp struct {
	Format int    `json:"format"`
	Digest string `json:"digest"`
}

type manifest struct {
	stamp
	Design
	// Defaults are the flags' own. A later version may add to them, but not change one.
	Defaults map[string]string `json:"defaults"`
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
	// replacing is true while the directory still holds the study that this one overwrites.
	replacing atomic.Bool
	// begin makes the directory this study's.
	begin func() error
}

func openStore(plan Plan, digest string) (*store, error) {
	dir := plan.Dir
	if err := outdir.Claim(dir, true, manifestFile); err != nil {
		return nil, err
	}
	s := &store{dir: dir, manifest: manifest{stamp: stamp{Format, digest}, Design: plan.Design, Defaults: plan.Defaults}}
	s.begin = sync.OnceValue(s.claim)
	var old manifest
	err := s.read(manifestFile, &old)
	s.Plots = old.Plots
	taken := slices.DeleteFunc([]string{manifestFile, runsFile, summaryFile, growthFile, differencesFile, report.PageFile}, func(name string) bool { return !outdir.Has(dir, name) })
	switch {
	case len(taken) == 0:
	case plan.Force:
		// The old study stays until there is a run to put in its place.
		s.replacing.Store(true)
		return s, nil
	case err != nil:
		return nil, fmt.Errorf("%s holds a %s that is not of this study (%s)", dir, taken[0], outdir.WayOut)
	case old.Format != Format:
		return nil, fmt.Errorf("%s holds a study in format %d, and this version reads %d (%s)", dir, old.Format, Format, outdir.WayOut)
	case old.Digest != digest:
		return nil, fmt.Errorf("%s holds a different study: %s (%s)", dir, changeOf(old.Networks, plan.Networks), outdir.WayOut)
	default:
		for _, flag := range slices.Sorted(maps.Keys(old.Defaults)) {
			if was := old.Defaults[flag]; was != plan.Defaults[flag] {
				return nil, fmt.Errorf("%s holds a study from when --%s was %q by default (%s)", dir, flag, was, outdir.WayOut)
			}
		}
	}
	s.replacing.Store(plan.Force)
	return s, s.begin()
}

// changeOf names a network that came or went, since a pattern can match other files with no change in the command.
func changeOf(old, now Axis) string {
	was, is := old.values(), now.values()
	if i := slices.IndexFunc(is, func(network string) bool { return !slices.Contains(was, network) }); i >= 0 {
		return "it did not run " + is[i]
	}
	if i := slices.IndexFunc(was, func(network string) bool { return !slices.Contains(is, network) }); i >= 0 {
		return "it also ran " + was[i]
	}
	return "its flags or input files were not these"
}

func (s *store) claim() error {
	if s.replacing.Swap(false) {
		if err := s.clear(); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(filepath.Join(s.dir, recordDir), 0o777); err != nil {
		return fmt.Errorf("cannot create the output directory: %w", err)
	}
	return s.writeJSON(manifestFile, s.manifest)
}

var recordPattern = regexp.MustCompile(`^\d+-seed-\d+\.json`)

func recordName(combination int, seed uint64) string {
	return filepath.Join(recordDir, fmt.Sprintf("%d-seed-%d.json", combination+1, seed))
}

// clear removes an earlier study, and leaves other files alone.
func (s *store) clear() error {
	names := []string{runsFile, summaryFile, growthFile, differencesFile, report.PageFile}
	// A directory that cannot be listed fails when it is written to.
	entries, _ := os.ReadDir(filepath.Join(s.dir, recordDir))
	for _, entry := range entries {
		if recordPattern.MatchString(entry.Name()) {
			names = append(names, filepath.Join(recordDir, entry.Name()))
		}
	}
	return errors.Join(outdir.Remove(s.dir, names...), s.removePlots())
}

func (s *store) removePlots() (err error) {
	for _, name := range s.Plots {
		stem := filepath.Join(report.FigureDir, filepath.Base(name))
		err = errors.Join(err, outdir.Remove(s.dir, stem+".svg", stem+".pdf"))
	}
	s.Plots = nil
	return err
}

// load returns nil for a run that is yet to be made. A damaged record is one of those.
func (s *store) load(combination int, seed uint64) *emulation.Result {
	var r record
	if s.replacing.Load() || s.read(recordName(combination, seed), &r) != nil || r.stamp != s.stamp {
		return nil
	}
	return r.Result
}

func (s *store) save(combination int, seed uint64, result *emulation.Result) error {
	if err := s.begin(); err != nil {
		return err
	}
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
