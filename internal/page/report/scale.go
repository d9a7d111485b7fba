package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// scale maps the values of an axis to places on a canvas.
type scale struct {
	Axis
	low, high float64
	// from and to are the places of low and high.
	from, to vg.Length
}

func newScale(a Axis, values []float64) scale {
	if a.Rule != nil {
		values = append(values, a.Rule.Value)
	}
	if a.FromZero && !a.Log {
		values = append(values, 0)
	}
	a.Ticks = slices.Clone(a.Ticks)
	for i, tick := range a.Ticks {
		values, a.Ticks[i].Label = append(values, tick.Value), wrap(tick.Label, width)
	}
	low, high := slices.Min(values), slices.Max(values)
	s, round := scale{Axis: a}, linearTicks
	if a.Log {
		room := max(math.Pow(high/low, 0.05), 1.02)
		s.low, s.high, round = low/room, high*room, logTicks
		s.Label += " (log\u00a0scale)"
	} else {
		room := max(0.05*(high-low), 0.005*math.Abs(high))
		if room == 0 {
			room = 1
		}
		s.low, s.high = low-room, high+room
		// A point at a tick or a rule of zero would otherwise sit on the other axis.
		if low >= 0 && !a.Signed && a.Ticks == nil {
			s.low = max(s.low, 0)
		}
	}
	if s.Ticks == nil {
		s.Ticks = round(s.low, s.high)
	}
	return s
}

func rowScale(rows []string) scale {
	s := scale{low: -0.5, high: float64(len(rows)) - 0.5}
	for i, row := range rows {
		s.Ticks = append(s.Ticks, Tick{float64(i), wrap(row, rowWidth)})
	}
	return s
}

func (s scale) holds(value float64) bool { return s.low <= value && value <= s.high }

// at puts a value that is beyond the axis at its end.
func (s scale) at(value float64) vg.Length {
	low, high := s.low, s.high
	if value = min(max(value, low), high); s.Log {
		low, high, value = math.Log(low), math.Log(high), math.Log(value)
	}
	return s.from + (s.to-s.from)*vg.Length((value-low)/(high-low))
}

// legible returns the ticks, with no label on those that would run into a neighbour's. The last keeps its own.
func (s scale) legible(size func(label string) vg.Length) []Tick {
	ticks := slices.Clone(s.Ticks)
	collide := func(a, b Tick) bool { return s.at(b.Value)-s.at(a.Value) < (size(a.Label)+size(b.Label))/2+gap }
	for i, shown := 1, 0; i < len(ticks)-1; i++ {
		if collide(ticks[shown], ticks[i]) || collide(ticks[i], ticks[len(ticks)-1]) {
			ticks[i].Label = ""
		} else {
			shown = i
		}
	}
	return ticks
}

func linearTicks(low, high float64) (ticks []Tick) {
	const most = 7
	step := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > most {
			step *= factor
		}
	}
	for i := math.Ceil(low / step); i*step <= high; i++ {
		ticks = append(ticks, tickAt(i*step))
	}
	return ticks
}

func logTicks(low, high float64) (ticks []Tick) {
	multiples := []float64{1, 2, 5}
	switch ratio := high / low; {
	case ratio < 8:
		return linearTicks(low, high)
	case ratio > 300:
		multiples = multiples[:1]
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power++ {
		for _, multiple := range multiples {
			if value := multiple * math.Pow(10, power); low <= value && value <= high {
				ticks = append(ticks, tickAt(value))
			}
		}
	}
	return ticks
}

func tickAt(value float64) Tick {
	// Rounding up from just below zero gives a zero that prints with a sign.
	if value == 0 {
		return Tick{0, "0"}
	}
	scaled, prefix := value, ""
	for _, next := range []string{"k", "M", "G", "T"} {
		if math.Abs(scaled) >= 1000 {
			scaled, prefix = scaled/1000, next
		}
	}
	// An en dash is the nearest to a minus sign that the PDF's font has.
	return Tick{value, strings.Replace(strconv.FormatFloat(scaled, 'g', 6, 64), "-", "–", 1) + prefix}
}
