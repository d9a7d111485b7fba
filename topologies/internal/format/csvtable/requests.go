package csvtable

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// ReadLSPs returns the requests in a table, in order of time.
func ReadLSPs(file *input.File, n *network.Network) (*network.LSPs, error) {
	t, err := openTable(file, "time", "bandwidth", "duration", "max_hops", "path", heading.Date, heading.Unit)
	if err != nil {
		return nil, err
	}
	if t == nil || !t.has("bandwidth") {
		return nil, file.ErrorAt(1, "there is no header like time,source,target,bandwidth,duration,max_hops (the last two are optional)")
	}
	if err := file.CheckParsing(memory.RequestTable); err != nil {
		return nil, err
	}
	l, routers := &network.LSPs{Name: file.Stem(), Notes: file.Notes}, network.NewDirectory(n)
	t.settleUnit("bandwidth", file.Options.DemandUnit(), "--traffic-unit")
	if !t.has("time") && t.has(heading.Date) {
		t.columns["time"] = t.columns[heading.Date]
		delete(t.columns, heading.Date)
	}
	var labels []string
	var lines []int
	err = t.each(func() error {
		r, err := t.request(routers)
		l.Requests, labels, lines = append(l.Requests, r), append(labels, strings.TrimSpace(t.field(heading.Date)+" "+t.field("time"))), append(lines, t.line)
		return cmp.Or(err, n.ValidateRequest(r))
	})
	assumed, notes, unitErr := t.Match(n.Unit)
	if l.Notes = slices.Concat(l.Notes, t.ignoredNotes(), notes); err != nil || unitErr != nil {
		return nil, cmp.Or(err, unitErr)
	}
	for i := range l.Requests {
		l.Requests[i].Bandwidth = cell.ConvertRate(l.Requests[i].Bandwidth, cell.Megabits, assumed)
	}
	if !t.has("time") {
		l.Notes = append(l.Notes, "the requests have no times, so they arrive a second apart, in the order of the file")
		for i := range l.Requests {
			l.Requests[i].Time = float64(i)
		}
		return l, nil
	}
	times, culprit, err := cell.ParseTimes(labels, t.units["time"])
	if err != nil {
		return nil, file.ErrorAt(lines[culprit], "%w", err)
	}
	for i, time := range times {
		if l.Requests[i].Time = time; time > network.MaxSeconds {
			return nil, file.ErrorAt(lines[i], "the time %v is over the limit of %g s (count from the start of the run)", time, network.MaxSeconds)
		}
	}
	slices.SortStableFunc(l.Requests, func(a, b network.Request) int { return cmp.Compare(a.Time, b.Time) })
	return l, nil
}

func (t *table) request(routers network.Directory) (r network.Request, err error) {
	var errs [6]error
	r.Source, r.Target, errs[0] = t.ends(routers)
	r.Bandwidth, errs[1] = t.rate("bandwidth", routers.Network.Unit, cell.ParseNonNegative)
	if duration := t.field("duration"); !cell.IsUnlimited(duration) {
		r.Duration, errs[2] = t.Seconds("duration", duration, t.units["duration"], "s", cell.ParseNonNegative)
		if r.Duration == 0 && errs[2] == nil {
			errs[2] = errors.New("the duration is 0 (leave it empty for an LSP that lasts)")
		}
	}
	if written := t.field("max_hops"); !cell.IsUnlimited(written) {
		var hops float64
		if hops, errs[3] = t.Number("max_hops", written, cell.ParseNonNegative); errs[3] == nil && (hops < 1 || hops != math.Trunc(hops)) {
			errs[3] = fmt.Errorf("max_hops %s is not a whole number from 1 up (leave it empty for no limit)", phrase.Quote(written))
		}
		r.MaxHops = int(min(hops, network.MaxRouters))
	}
	r.Path, errs[5] = parsePath(t.field("path"), routers)
	if t.has("time") && t.field("time") == "" {
		errs[4] = errors.New("the time is missing")
	}
	return r, cmp.Or(errs[:]...)
}

// parsePath reads names as a JSON list, or with > between them.
func parsePath(field string, routers network.Directory) (path []int32, err error) {
	var names []string
	if field != "" && json.Unmarshal([]byte(field), &names) != nil {
		names = strings.Split(field, ">")
	}
	for _, name := range names {
		router, nameErr := routers.Find(name)
		path, err = append(path, router), cmp.Or(err, nameErr)
	}
	return path, err
}
