package topologies

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// setSteps puts matrices in order of time, and joins those of the same time.
func (t *Traffic) setSteps(steps []Step, times []float64) {
	for i := range steps {
		steps[i].Time = times[i]
	}
	slices.SortStableFunc(steps, func(a, b Step) int { return cmp.Compare(a.Time, b.Time) })
	t.Steps = nil
	for _, step := range steps {
		if last := len(t.Steps) - 1; last >= 0 && t.Steps[last].Time == step.Time {
			t.Steps[last].Demands = append(t.Steps[last].Demands, step.Demands...)
		} else {
			t.Steps = append(t.Steps, step)
		}
	}
	if t.Demands = t.Steps[0].Demands; len(t.Steps) == 1 {
		t.Steps = nil
	}
}

var (
	digitRun    = regexp.MustCompile(`\d+`)
	stampInName = regexp.MustCompile(`(\d{4})-?(\d\d)-?(\d\d)[-_T ]?(\d\d)[-:.]?(\d\d)(?:[-:.]?(\d\d))?(?:\D|$)`)
	byproduct   = regexp.MustCompile(`(?i)^(\.|~\$|readme|licen[cs]e|thumbs\.db$|desktop\.ini$)`)
)

// naturalKey sorts step-2 before step-10.
func naturalKey(name string) string {
	return digitRun.ReplaceAllStringFunc(name, func(digits string) string { return fmt.Sprintf("%030s", digits) })
}

// readSeries reads a directory of matrices, one to a file.
func readSeries(dir string, n *Network) (*Traffic, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(entries, func(a, b os.DirEntry) int { return cmp.Compare(naturalKey(a.Name()), naturalKey(b.Name())) })
	series := &Traffic{Name: strings.ToValidUTF8(filepath.Base(dir), "\uFFFD")}
	var steps []Step
	var labels, skipped []string
	for _, entry := range entries {
		if entry.IsDir() || byproduct.MatchString(entry.Name()) {
			skipped = append(skipped, entry.Name())
			continue
		}
		matrix, label, err := readMatrixFile(filepath.Join(dir, entry.Name()), n)
		if err != nil {
			return nil, err
		}
		steps, labels = append(steps, Step{Demands: matrix.Demands}), append(labels, label)
		for _, note := range matrix.Notes {
			if note = strings.ReplaceAll(note, filepath.Join(dir, entry.Name()), dir); !slices.Contains(series.Notes, note) && len(series.Notes) < 10 {
				series.Notes = append(series.Notes, note)
			}
		}
	}
	if len(steps) == 0 {
		return nil, fmt.Errorf("%s: the directory has no matrices (put one in each file)", dir)
	}
	if len(skipped) > 0 {
		series.notef("left out of the series: %s", sample(skipped))
	}
	times, _, err := parseTimes(labels, "")
	if err != nil || slices.Contains(labels, "") || len(slices.Compact(slices.Sorted(slices.Values(times)))) < len(steps) {
		series.notef("the files do not each state a time of their own, so they are steps 0 to %d in the order of their names", len(steps)-1)
		times = nil
		for i := range steps {
			times = append(times, float64(i))
		}
	}
	series.setSteps(steps, times)
	series.normalize()
	return series, nil
}

// readMatrixFile returns the time that the file or its name states, if any.
func readMatrixFile(path string, n *Network) (matrix *Traffic, label string, err error) {
	file, err := readText(path)
	if err != nil {
		return nil, "", err
	}
	if matrix, label, err = readTraffic(file, n); err == nil && matrix.Steps != nil {
		err = fmt.Errorf("%s: the file is a time series itself (give it alone, not its directory)", path)
	}
	if m := stampInName.FindStringSubmatch(filepath.Base(path)); label == "" && m != nil {
		label = strings.Join(m[1:4], "") + "-" + strings.Join(m[4:], "")
	}
	return matrix, label, err
}
