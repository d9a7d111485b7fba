package csvtable

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

var timeColumns = []string{heading.Time, heading.Date, heading.Year, heading.Month, heading.Week, heading.Day, heading.Hour, heading.Minute}

var yearAndMonth = regexp.MustCompile(`^\d{4}[-/]\d\d?$`)

const secondsADay = 86400

// moment is when a row's demand holds, as the row writes it: a label, and weeks, days, hours and minutes on top of that.
type moment struct {
	label string
	parts [len(partsOfTime)]string
}

var partsOfTime = [4]struct{ meaning, unit string }{{heading.Week, "weeks"}, {heading.Day, "days"}, {heading.Hour, "h"}, {heading.Minute, "min"}}

// series gathers a list's rows by their moments.
type series struct {
	*table
	// labelled are the columns that make up the label.
	labelled []int
	index    map[moment]int
	moments  []moment
	lines    []int
	steps    []network.Step
	// runs holds, if the moment is a time of day and nothing tells the day, each stretch of rows that have the same one.
	runs    []run
	isClock bool
}

// run is a step, and the place in it at which the stretch starts.
type run struct{ step, start int }

// newSeries drops the columns of time that only repeat a part of another.
func (t *table) newSeries() *series {
	first := t.ahead()
	first.next()
	sample := func(meaning string) string {
		if t.has(meaning) {
			return first.cell(t.columns[meaning])
		}
		return ""
	}
	drop := func(meanings ...string) {
		for _, meaning := range meanings {
			delete(t.columns, meaning)
		}
	}
	for part, whole := range map[string]string{heading.Hour: heading.Time, heading.Day: heading.Date} {
		if !t.has(whole) && strings.ContainsAny(sample(part), ":-/") {
			t.columns[whole] = t.columns[part]
			drop(part)
		}
	}
	// Months and years have no one length, so as bare numbers they only count the steps.
	for _, period := range []string{heading.Month, heading.Year} {
		isAlone := !slices.ContainsFunc(timeColumns, func(other string) bool { return other != period && t.has(other) })
		if isAlone && (isDigits(sample(period)) || yearAndMonth.MatchString(sample(period))) {
			t.columns[heading.Time] = t.columns[period]
		}
	}
	if !isDigits(sample(heading.Week)) || t.has(heading.Date) || t.has(heading.Month) || t.has(heading.Time) && !cell.IsClock(sample(heading.Time)) {
		drop(heading.Week)
	}
	switch clock := cell.IsClock(sample(heading.Time)); {
	case t.has(heading.Time) && !clock:
		if drop(heading.Year, heading.Month, heading.Day, heading.Hour, heading.Minute); !isNumeric(sample(heading.Time)) {
			drop(heading.Date)
		}
	case clock || strings.Contains(sample(heading.Date), ":"):
		drop(heading.Hour, heading.Minute)
	}
	s := &series{table: t, index: map[moment]int{}}
	labelled := []string{heading.Year, heading.Month, heading.Day, heading.Time}
	if t.has(heading.Date) {
		drop(heading.Year, heading.Month, heading.Day)
		labelled = []string{heading.Date, heading.Time}
	} else if !t.has(heading.Year) || !t.has(heading.Month) {
		drop(heading.Year, heading.Month)
		labelled = labelled[3:]
	}
	// A spreadsheet's dates, saved as numbers, count days. These are the years 1982 to 2064.
	if day, _ := strconv.ParseFloat(sample(heading.Date), 64); day > 30_000 && day < 60_000 && !t.has(heading.Time) {
		t.units[heading.Time] = "days"
	}
	for _, meaning := range labelled {
		if t.has(meaning) {
			s.labelled = append(s.labelled, t.columns[meaning])
		}
	}
	s.isClock = !t.has(heading.Day) && !t.has(heading.Week) && (len(s.labelled) == 1 && cell.IsClock(first.cell(s.labelled[0])) || len(s.labelled) == 0 && t.has(heading.Hour))
	return s
}

func isDigits(field string) bool { return field != "" && strings.Trim(field, "0123456789") == "" }

// add files a demand under the moment of the current row.
func (s *series) add(d network.Demand) error {
	var m moment
	for i, column := range s.labelled {
		if s.cell(column) == "" {
			return errors.New("the time is missing (repeat it on every row)")
		}
		if i > 0 {
			m.label += " "
		}
		m.label += s.cell(column)
	}
	for i, part := range partsOfTime {
		if column, has := s.columns[part.meaning]; has && !slices.Contains(s.labelled, column) {
			if m.parts[i] = s.cell(column); cell.IsMissing(m.parts[i]) {
				return fmt.Errorf("the %s is missing (repeat it on every row)", part.meaning)
			}
		}
	}
	i, known := len(s.steps)-1, len(s.steps) > 0 && s.moments[len(s.steps)-1] == m
	if !known {
		i, known = s.index[m]
	}
	if !known {
		i, s.index[m] = len(s.steps), len(s.steps)
		s.moments, s.lines, s.steps = append(s.moments, m), append(s.lines, s.line), append(s.steps, network.Step{})
	}
	if s.isClock && (len(s.runs) == 0 || s.runs[len(s.runs)-1].step != i) {
		s.runs = append(s.runs, run{i, len(s.steps[i].Demands)})
	}
	s.steps[i].Demands = append(s.steps[i].Demands, d)
	return nil
}

// times returns that of each step, in seconds.
func (s *series) times() ([]float64, error) {
	times := make([]float64, len(s.moments))
	if len(s.labelled) > 0 {
		var labels []string
		for _, m := range s.moments {
			// In a column of dates, 20240131 is one, and no count of seconds.
			if date, err := time.Parse("20060102", m.label); err == nil && s.has(heading.Date) {
				m.label = date.Format(time.DateOnly)
			}
			labels = append(labels, m.label)
		}
		var culprit int
		var err error
		if times, culprit, err = cell.ParseTimes(labels, s.units[heading.Time]); err != nil {
			return nil, s.file.ErrorAt(s.lines[culprit], "%w", err)
		}
	}
	for i, m := range s.moments {
		for p, part := range partsOfTime {
			if weekday := slices.Index([]string{"mon", "tue", "wed", "thu", "fri", "sat", "sun"}, strings.ToLower(m.parts[p][:min(len(m.parts[p]), 3)])); weekday >= 0 {
				times[i] += float64(weekday) * secondsADay
			} else if seconds, err := s.Seconds(part.meaning, m.parts[p], "", part.unit, cell.ParseNonNegative); err != nil {
				return nil, s.file.ErrorAt(s.lines[i], "%w", err)
			} else {
				times[i] += seconds
			}
		}
	}
	return times, nil
}

func (s *series) fill(traffic *network.Traffic) error {
	if len(s.steps) == 0 {
		return nil
	}
	times, err := s.times()
	// Hours that count past a day do not start again at midnight.
	if err == nil && s.isClock && (len(s.labelled) > 0 || slices.Max(times) < secondsADay) {
		times, err = s.passMidnight(times, traffic)
	}
	if err != nil {
		return err
	}
	// These are the years 1982 to 2064.
	if first := slices.Min(times); first > 30_000 && slices.Max(times) < 60_000 && s.has(heading.Time) && s.units[heading.Time] == "" {
		traffic.Notef("times such as %v were read as seconds; if they are a spreadsheet's day numbers, save them as dates", first)
	}
	traffic.SetSteps(s.steps, times)
	return nil
}

// passMidnight takes a time of day that falls back by over half a day for one of the next. Times in any other disorder are merely sorted.
func (s *series) passMidnight(times []float64, traffic *network.Traffic) ([]float64, error) {
	steps, clocks := s.steps, times
	if s.repeatsAPair() {
		steps, clocks = s.byRun(times)
	}
	days, unwrapped := 0.0, slices.Clone(clocks)
	for i := 1; i < len(clocks); i++ {
		if drop := clocks[i-1] - clocks[i]; drop > secondsADay/2 {
			days++
		} else if drop > 0 {
			return times, nil
		}
		unwrapped[i] += days * secondsADay
	}
	switch isLong := len(steps) > len(s.steps); {
	case days == 0 || !isLong && unwrapped[len(unwrapped)-1]-unwrapped[0] >= secondsADay:
		return times, nil
	case isLong && len(steps[0].Demands) == 1 && slices.ContainsFunc(s.steps[0].Demands, func(d network.Demand) bool { return network.CompareDemands(d, steps[0].Demands[0]) != 0 }):
		return nil, s.file.ErrorAt(s.lines[0], "the times of day repeat, so the day is ambiguous (add a column of dates, or sort the rows by time)")
	}
	for i := range slices.Backward(unwrapped) {
		unwrapped[i] -= unwrapped[0]
	}
	s.steps = steps
	traffic.Notef("the times pass midnight, and those after it were taken to be of the next day")
	return unwrapped, nil
}

// repeatsAPair reports whether the first time of day comes again for two routers that have had it.
func (s *series) repeatsAPair() bool {
	again := slices.IndexFunc(s.runs[1:], func(r run) bool { return r.step == 0 })
	if again < 0 {
		return false
	}
	start, seen := s.runs[again+1].start, map[[2]int32]bool{}
	for i, d := range s.steps[0].Demands {
		if i < start {
			seen[[2]int32{d.Source, d.Target}] = true
		} else if seen[[2]int32{d.Source, d.Target}] {
			return true
		}
	}
	return false
}

// byRun makes a step of each stretch of rows.
func (s *series) byRun(times []float64) (steps []network.Step, clocks []float64) {
	steps, clocks = make([]network.Step, len(s.runs)), make([]float64, len(s.runs))
	rest := slices.Clone(s.steps)
	for i, r := range slices.Backward(s.runs) {
		steps[i].Demands, clocks[i] = slices.Clip(rest[r.step].Demands[r.start:]), times[r.step]
		rest[r.step].Demands = rest[r.step].Demands[:r.start]
	}
	return steps, clocks
}
