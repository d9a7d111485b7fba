package cell

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

var (
	// clockPattern finds the time of day, wherever it is, with what may follow it.
	clockPattern = regexp.MustCompile(`(?i)(?:^|T|[ _,]+(?:at )?)(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?) ?([ap]m)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?`)
	// compactPattern is a date and time with nothing inside either, as in SNDlib: 20040301-0005.
	compactPattern = regexp.MustCompile(`^(\d{8})[-_T ](\d\d)(\d\d)(\d\d)?(Z?)$`)
	dateClutter    = regexp.MustCompile(`(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?|(\d)(?:st|nd|rd|th)\b|[-/., ]+`)
)

// dateOrders are the ways to read a date once its parts have spaces between them. A series
// must fit one of them throughout.
var dateOrders = [][]string{
	{"", "2006 1 2", "20060102", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2 Jan 06", "2006 Jan 2", "2Jan2006", "2006 1"},
	{"2 1 2006", "2 1 06"},
	{"1 2 2006", "1 2 06"},
}

func parseDate(label string, layouts []string) (time.Time, bool) {
	label = compactPattern.ReplaceAllStringFunc(label, func(s string) string {
		m := compactPattern.FindStringSubmatch(s)
		return m[1] + " " + m[2] + ":" + m[3] + strings.TrimSuffix(":"+m[4], ":") + m[5]
	})
	clock, clockLayout := "", ""
	if m := clockPattern.FindStringSubmatch(label); m != nil {
		label = strings.Replace(label, m[0], " ", 1)
		clock, clockLayout = m[1]+strings.ToUpper(m[2]), "15:04"
		if m[2] != "" {
			clockLayout = "3:04"
		}
		clockLayout += strings.Repeat(":05", strings.Count(m[1], ":")-1) + "PM"[:len(m[2])]
		if zone := strings.ReplaceAll(m[3], ":", ""); zone != "" && !strings.ContainsAny(zone, "ZzUuGg") {
			clock, clockLayout = clock+(zone + "00")[:5], clockLayout+"-0700"
		}
	}
	date := strings.Join(strings.Fields(dateClutter.ReplaceAllString(label, "$1 ")), " ")
	for _, layout := range layouts {
		if moment, err := time.Parse(layout+"|"+clockLayout, date+"|"+clock); err == nil && date+clock != "" {
			return moment, true
		}
	}
	return time.Time{}, false
}

// ParseTimes turns a series' labels into seconds: numbers as they are, and dates counted from the
// earliest. With an error it returns the index of the label to blame.
func ParseTimes(labels []string, unit string) (seconds []float64, culprit int, err error) {
	if seconds, culprit, err = parseSeconds(labels, unit); err == nil {
		return seconds, 0, nil
	}
	seconds = nil
	for _, layouts := range dateOrders {
		reading := secondsBetween(labels, layouts)
		switch {
		case len(reading) < len(labels):
			culprit = max(culprit, len(reading))
		case seconds != nil && !slices.Equal(seconds, reading):
			for seconds[culprit%len(labels)] == reading[culprit%len(labels)] {
				culprit++
			}
			return nil, culprit % len(labels), fmt.Errorf("the date %s is ambiguous, since the day or the month may come first (write dates like 2004-03-01)",
				phrase.Quote(labels[culprit%len(labels)]))
		default:
			seconds = reading
			// Nobody writes the month first with dots.
			if strings.Count(labels[0], ".") >= 2 {
				return seconds, 0, nil
			}
		}
	}
	if seconds == nil {
		return nil, culprit, fmt.Errorf("the time %s is not like the others, or not a time (write seconds from 0 up, or dates like 2004-03-01T00:05)", phrase.Quote(labels[culprit]))
	}
	return seconds, 0, nil
}

func parseSeconds(labels []string, unit string) (seconds []float64, culprit int, err error) {
	if !IsTimeUnit(unit) {
		unit = ""
	}
	// A time is never in thousands, so any mark in it is a decimal one.
	cells := Numbers{surveyed: true, point: '.'}
	for i, label := range labels {
		value, err := ParseSeconds("time", strings.Replace(label, ",", ".", 1), cmp.Or(unit, "s"), cells.written(ParseNonNegative))
		if seconds = append(seconds, value); err != nil {
			return nil, i, err
		}
	}
	return seconds, 0, nil
}

// secondsBetween stops short at the first label that fits no layout.
func secondsBetween(labels, layouts []string) (seconds []float64) {
	var moments []time.Time
	for _, label := range labels {
		moment, ok := parseDate(label, layouts)
		if !ok {
			return make([]float64, len(moments))
		}
		moments = append(moments, moment)
	}
	earliest := slices.MinFunc(moments, time.Time.Compare)
	for _, moment := range moments {
		seconds = append(seconds, moment.Sub(earliest).Seconds())
	}
	return seconds
}

// IsClock reports whether a label is a time of day with no date.
func IsClock(label string) bool {
	return strings.Contains(label, ":") && len(clockPattern.FindString(label)) == len(label)
}
