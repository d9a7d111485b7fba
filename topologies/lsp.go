package topologies

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"
)

// maxSeconds keeps the times of requests within what a run's clock can count.
const maxSeconds = 1e9

// LSPs is a list of requests for label-switched paths.
type LSPs struct {
	Name string
	// Requests of a loaded list are in order of time.
	Requests []Request
	Notes    []string
}

// Request asks for a path with bandwidth reserved on it.
type Request struct {
	// Time and Duration are in seconds. A duration of 0 lasts to the end.
	Time, Duration float64
	Source, Target int32
	// Bandwidth is in the network's unit.
	Bandwidth float64
	// MaxHops is 0 for no limit.
	MaxHops int
	// Path, if set, is the route to try first: every router from the source to the target.
	Path []int32
}

// isLSPModel reports whether [LoadLSPs] takes spec for a model rather than a file.
func isLSPModel(spec string) bool { return modelName(spec) == poissonModel }

// LoadLSPs returns requests for n: from the model "poisson", drawn with seed, or else from the CSV
// file at the path spec, which has the columns time,source,target,bandwidth[,duration][,max_hops][,path].
func LoadLSPs(spec string, n *Network, seed uint64) (*LSPs, error) {
	if isLSPModel(spec) {
		return generatePoisson(spec, n, seed)
	}
	file, err := readText(spec)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, explainMissing(spec, ".csv", "model of requests", []string{poissonModel})
	}
	if err != nil {
		return nil, err
	}
	return parseLSPs(file, n)
}

func parseLSPs(file *text, n *Network) (*LSPs, error) {
	t, err := openTable(file, "time", "bandwidth", "duration", "max_hops", "path")
	if err != nil {
		return nil, err
	}
	if t == nil || !t.has("bandwidth") {
		return nil, file.errorAt(1, "there is no header like time,source,target,bandwidth,duration,max_hops (the last two are optional)")
	}
	l, routers := &LSPs{Name: stem(file.path), Notes: slices.Concat(file.notes, t.notes)}, newDirectory(n)
	var labels []string
	var lines []int
	err = t.each(func() error {
		r, err := t.request(routers)
		l.Requests, labels, lines = append(l.Requests, r), append(labels, t.field("time")), append(lines, t.line)
		return cmp.Or(err, r.validate(n))
	})
	notes, unitErr := t.unitNotes(n)
	if l.Notes = append(l.Notes, notes...); err != nil || unitErr != nil {
		return nil, cmp.Or(err, unitErr)
	}
	if !t.has("time") {
		l.Notes = append(l.Notes, "the requests have no times, so they arrive a second apart, in the order of the file")
		for i := range l.Requests {
			l.Requests[i].Time = float64(i)
		}
		return l, nil
	}
	times, culprit, err := parseTimes(labels, t.units["time"])
	if err != nil {
		return nil, file.errorAt(lines[culprit], "%w", err)
	}
	for i, time := range times {
		if l.Requests[i].Time = time; time > maxSeconds {
			return nil, file.errorAt(lines[i], "the time %v is over the limit of %g s (count from the start of the run)", time, maxSeconds)
		}
	}
	slices.SortStableFunc(l.Requests, func(a, b Request) int { return cmp.Compare(a.Time, b.Time) })
	return l, nil
}

func (t *table) request(routers directory) (r Request, err error) {
	var errs [6]error
	r.Source, r.Target, errs[0] = routers.ends(t)
	r.Bandwidth, errs[1] = t.rate("bandwidth", t.field("bandwidth"), t.units["bandwidth"], routers.network.Unit, parseNonNegative)
	if duration := t.field("duration"); !isUnlimited(duration) {
		r.Duration, errs[2] = t.seconds("duration", duration, t.units["duration"], "s", parseNonNegative)
		if r.Duration == 0 && errs[2] == nil {
			errs[2] = errors.New("the duration is 0 (leave it empty for an LSP that lasts)")
		}
	}
	if written := t.field("max_hops"); !isUnlimited(written) {
		var hops float64
		if hops, errs[3] = t.number("max_hops", written, parseNonNegative); errs[3] == nil && (hops < 1 || hops != math.Trunc(hops)) {
			errs[3] = fmt.Errorf("max_hops %s is not a whole number from 1 up (leave it empty for no limit)", quote(written))
		}
		r.MaxHops = int(min(hops, maxRouters))
	}
	r.Path, errs[5] = routers.path(t.field("path"))
	if t.has("time") && t.field("time") == "" {
		errs[4] = errors.New("the time is missing")
	}
	return r, cmp.Or(errs[:]...)
}

// path reads names as a JSON list, or with > between them.
func (d directory) path(cell string) (path []int32, err error) {
	var names []string
	if cell != "" && json.Unmarshal([]byte(cell), &names) != nil {
		names = strings.Split(cell, ">")
	}
	for _, name := range names {
		router, nameErr := d.find(name)
		path, err = append(path, router), cmp.Or(err, nameErr)
	}
	return path, err
}

func isUnlimited(cell string) bool {
	return slices.Contains([]string{"", "-", "unlimited", "none"}, strings.ToLower(cell))
}

func (r Request) validate(n *Network) error {
	switch {
	case !positive(r.Bandwidth):
		return fmt.Errorf("the bandwidth is %v (use a number above 0)", r.Bandwidth)
	case r.MaxHops < 0 || !finite(r.Time+r.Duration) || min(r.Time, r.Duration) < 0 || max(r.Time, r.Duration) > maxSeconds:
		return fmt.Errorf("the time, duration or hop limit is out of range (times go from 0 to %g s)", maxSeconds)
	}
	if hops := len(r.Path) - 1; hops >= 0 && (r.Path[0] != r.Source || r.Path[hops] != r.Target || r.MaxHops > 0 && hops > r.MaxHops ||
		len(slices.Compact(slices.Sorted(slices.Values(r.Path)))) <= hops) {
		return errors.New("the path must run from the source to the target, within the hop limit, and pass no router twice")
	}
	for i := 1; i < len(r.Path); i++ {
		step := Link{From: int(r.Path[i-1]), To: int(r.Path[i])}
		if err := n.validateEnds(step.From, step.To); err != nil {
			return err
		}
		// Loaded links are sorted, and only those built by hand need the slow way.
		if _, found := slices.BinarySearchFunc(n.Links, step, compareLinks); !found && !slices.ContainsFunc(n.Links, func(l Link) bool { return compareLinks(l, step) == 0 }) {
			return fmt.Errorf("the path needs a link %s, and there is none", n.describePair(step.From, step.To))
		}
	}
	return n.validateEnds(int(r.Source), int(r.Target))
}

// Validate reports the first reason why requests built by hand cannot be made of n.
func (l *LSPs) Validate(n *Network) error {
	for i, r := range l.Requests {
		if err := r.validate(n); err != nil {
			return fmt.Errorf("request %d: %w", i+1, err)
		}
		if i > 0 && r.Time < l.Requests[i-1].Time {
			return fmt.Errorf("request %d is earlier than the one before it (sort them by time)", i+1)
		}
	}
	return nil
}
