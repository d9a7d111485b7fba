// Package outdir keeps the commands' --out from destroying what a directory holds.
package outdir

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// These files each mark a directory as one command's. All of them also write a report.html.
const (
	RunMark        = "events.jsonl"
	StudyMark      = "study.json"
	ComparisonMark = "compare.csv"
	FailuresMark   = "failures.csv"
)

type owner struct{ mark, name string }

var owners = []owner{{RunMark, "a run"}, {StudyMark, "a study"}, {ComparisonMark, "a comparison"}, {FailuresMark, "a sweep of failures"}}

// WayOut ends the refusal to overwrite something.
const WayOut = "choose another directory, or add --force to overwrite it"

// Claim creates a directory for the named files. It refuses one that has any of them, unless forced.
// If one of the names is a mark, it always refuses a directory that has another.
func Claim(dir string, force bool, names ...string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot create the output directory: %w", err)
	}
	marks := slices.ContainsFunc(owners, func(o owner) bool { return slices.Contains(names, o.mark) })
	for _, owner := range owners {
		switch ours := slices.Contains(names, owner.mark); {
		case !marks || !Has(dir, owner.mark):
		case !ours:
			return fmt.Errorf("%s holds %s, whose report this would replace (choose another directory)", dir, owner.name)
		case !force:
			return fmt.Errorf("%s already holds %s (%s)", dir, owner.name, WayOut)
		}
	}
	for _, name := range names {
		if !force && Has(dir, name) {
			return fmt.Errorf("%s already exists (%s)", filepath.Join(dir, name), WayOut)
		}
	}
	return nil
}

// Has reports whether a directory has an entry.
func Has(dir, name string) bool {
	_, err := os.Lstat(filepath.Join(dir, name))
	return err == nil
}

// Remove takes away those of the named files that exist.
func Remove(dir string, names ...string) error {
	for _, name := range names {
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Write stores files, and then takes away the outdated ones that they have not replaced. Unless forced, it
// stores none if one exists, as it may if another command has used the directory since the claim.
func Write(dir string, force bool, files map[string][]byte, outdated ...string) (err error) {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if !force && Has(dir, name) {
			return fmt.Errorf("%s already exists (choose another name, or add --force to overwrite it)", filepath.Join(dir, name))
		}
	}
	for name, content := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), content, 0o666))
	}
	if err != nil || !force {
		return err
	}
	return Remove(dir, slices.DeleteFunc(slices.Clone(outdated), func(name string) bool { return files[name] != nil })...)
}
