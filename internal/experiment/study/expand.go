package study

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// mostValues stops a mistyped range before it fills memory.
const mostValues = 10_000

var (
	braces     = regexp.MustCompile(`(?s)^(.*?)\{([^{}]*(?:,|\.\.)[^{}]*)\}(.*)$`)
	wholeRange = regexp.MustCompile(`^(\d{1,18})\.\.(\d{1,18})(?:\.\.(0*[1-9]\d{0,17}))?$`)
)

// Expand reads braces as a shell does, so that waxman:{25,50} and ring:{4..8} mean the same in a file
// or in quotes. The name of a file, as seen from dir, is left as it is.
func Expand(s Setting, dir string) (expanded []Setting, err error) {
	for pending := []string{s.Value}; len(pending) > 0; {
		value := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		parts := braces.FindStringSubmatch(value)
		if parts == nil || exists(value) || exists(filepath.Join(dir, value)) {
			expanded = append(expanded, Setting{s.Flag, value, s.Place})
			continue
		}
		choices := strings.Split(parts[2], ",")
		if len(choices) == 1 {
			if choices, err = countOut(parts[2]); err != nil {
				return nil, s.Errorf("%s: %w", s.Value, err)
			}
		}
		for _, choice := range slices.Backward(choices) {
			pending = append(pending, parts[1]+strings.TrimSpace(choice)+parts[3])
		}
		if len(expanded)+len(pending) > mostValues {
			return nil, s.Errorf("%s stands for more than %d values (give fewer, or a step, as in {100..1000..100})", s.Value, mostValues)
		}
	}
	return expanded, nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// countOut lists FIRST..LAST or FIRST..LAST..STEP, but stops once there are too many.
func countOut(text string) (numbers []string, err error) {
	parts := wholeRange.FindStringSubmatch(strings.ReplaceAll(text, " ", ""))
	if parts == nil {
		return nil, fmt.Errorf("{%s} is not a range (give two whole numbers and perhaps a step above 0, as in {10..12} or {80..120..10}%%)", text)
	}
	// The pattern has let through only numbers that fit, and no step stands for one.
	first, _ := strconv.ParseInt(parts[1], 10, 64)
	last, _ := strconv.ParseInt(parts[2], 10, 64)
	step, _ := strconv.ParseInt(parts[3], 10, 64)
	if step = max(step, 1); last < first {
		step = -step
	}
	digits := 0
	if slices.ContainsFunc(parts[1:3], func(end string) bool { return len(end) > 1 && end[0] == '0' }) {
		digits = max(len(parts[1]), len(parts[2]))
	}
	for i := range min((last-first)/step, mostValues) + 1 {
		numbers = append(numbers, fmt.Sprintf("%0*d", digits, first+i*step))
	}
	return numbers, nil
}

// Wildcards are the characters that make a path a pattern.
const Wildcards = "*?["

// MatchFiles puts the files that a pattern matches in its place, among the networks and the varied
// settings that name files. The design then lists them all, so a stored study knows what it ran.
func (d *Design) MatchFiles(namesFile func(Setting) bool) (err error) {
	match := func(axis []Setting) (matched []Setting) {
		for _, s := range axis {
			if !strings.ContainsAny(s.Value, Wildcards) || exists(s.Value) || !namesFile(s) {
				matched = append(matched, s)
				continue
			}
			paths := glob(s.Value, s.Flag == "traffic")
			if len(paths) == 0 && err == nil {
				err = s.Errorf("no file matches %s (in a pattern, * stands for any part of one name, ? for one character, and [a-c] for one of those)", s.Value)
			}
			for _, s.Value = range paths {
				matched = append(matched, s)
			}
		}
		return matched
	}
	d.Networks = match(d.Networks)
	for i, axis := range d.Axes {
		d.Axes[i] = match(axis)
	}
	return err
}

// glob returns paths in order of name, spelt as a shell would spell them, and like a shell it skips hidden files.
func glob(pattern string, directories bool) (paths []string) {
	// A directory that exists is meant as it is written, whatever characters its name has.
	cut := 0
	for i := range len(pattern) {
		if os.IsPathSeparator(pattern[i]) && exists(pattern[:i+1]) {
			cut = i + 1
		}
	}
	dir, rest := pattern[:cut], filepath.ToSlash(filepath.Clean(pattern[cut:]))
	// A malformed pattern matches nothing.
	matches, _ := fs.Glob(os.DirFS(dir+"."), rest)
	for _, match := range matches {
		path := dir + filepath.FromSlash(match)
		hidden := strings.Count("/"+match, "/.") > strings.Count("/"+rest, "/.")
		if info, err := os.Stat(path); !hidden && (err != nil || directories || !info.IsDir()) {
			paths = append(paths, path)
		}
	}
	return paths
}
