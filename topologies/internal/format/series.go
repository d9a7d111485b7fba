package format

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

var (
	digitRun    = regexp.MustCompile(`\d+`)
	stampInName = regexp.MustCompile(`(\d{4})-?(\d\d)-?(\d\d)[-_T ]?(\d\d)[-:.]?(\d\d)(?:[-:.]?(\d\d))?(?:\D|$)`)
	byproduct   = regexp.MustCompile(`(?i)^(\.|~\$|readme|licen[cs]e|thumbs\.db$|desktop\.ini$)`)
)

// naturalKey sorts step-2 before step-10.
func naturalKey(name string) string {
	return digitRun.ReplaceAllStringFunc(name, func(digits string) string { return fmt.Sprintf("%030s", digits) })
}

// ReadSeries reads a directory of matrices, one to a file.
func ReadSeries(dir string, n *network.Network, options input.Options) (*network.Traffic, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(entries, func(a, b os.DirEntry) int { return cmp.Compare(naturalKey(a.Name()), naturalKey(b.Name())) })
	series := &network.Traffic{Name: strings.ToValidUTF8(filepath.Base(dir), "\uFFFD")}
	var steps []network.Step
	var labels, skipped []string
	for _, entry := range entries {
		if entry.IsDir() || byproduct.MatchString(entry.Name()) {
			skipped = append(skipped, entry.Name())
			continue
		}
		matrix, label, err := readMatrixFile(filepath.Join(dir, entry.Name()), n, options)
		if err != nil {
			return nil, err
		}
		if matrix.AssumedUnit != "" {
			// The later files may be in other units.
			withUnit := *n
			withUnit.Unit, n = matrix.AssumedUnit, &withUnit
		}
		steps, labels = append(steps, network.Step{Demands: matrix.Demands}), append(labels, label)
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
		series.Notef("left out of the series: %s", phrase.Sample(skipped))
	}
	times, _, err := cell.ParseTimes(labels, "")
	if err != nil || slices.Contains(labels, "") || len(slices.Compact(slices.Sorted(slices.Values(times)))) < len(steps) {
		series.Notef("the files do not each state a time of their own, so they are steps 0 to %d in the order of their names", len(steps)-1)
		times = nil
		for i := range steps {
			times = append(times, float64(i))
		}
	}
	series.SetSteps(steps, times)
	series.Normalize()
	return series, nil
}

// readMatrixFile returns the time that the file or its name states, if any.
func readMatrixFile(path string, n *network.Network, options input.Options) (matrix *network.Traffic, label string, err error) {
	file, err := input.Read(path, options)
	if err != nil {
		return nil, "", err
	}
	if matrix, label, err = readAsListed(file, n); err == nil && matrix.Steps != nil {
		err = fmt.Errorf("%s: the file is a time series itself (give it alone, not its directory)", path)
	}
	if m := stampInName.FindStringSubmatch(filepath.Base(path)); label == "" && m != nil {
		label = strings.Join(m[1:4], "") + "-" + strings.Join(m[4:], "")
	}
	return matrix, label, err
}
