package report

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

func (a Axis) shows(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0) && (!a.Log || value > 0)
}

// extent returns the values that an axis must span for a point. An interval
// that passes zero runs off the axis, since no figure here is negative.
func (a Axis) extent(value, margin float64) []float64 {
	low := value - margin
	switch {
	case a.Log:
		low = max(low, value/3)
	case value >= 0:
		low = max(low, 0)
	}
	return []float64{low, value + margin}
}

func (a Axis) apply(axis *plot.Axis, values []float64) {
	axis.Label.Text, axis.Label.Padding, axis.Padding = a.Label, 4, 0
	axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = typeface(10), ink
	axis.Tick.Label.Font, axis.Tick.Label.Color = typeface(9), ink
	axis.Color, axis.Tick.Color, axis.Tick.Length = ink, ink, 4
	low, high := slices.Min(values), slices.Max(values)
	if a.Log {
		axis.Label.Text += " (log scale)"
		room := max(math.Pow(high/low, 0.05), 1.1)
		axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = low/room, high*room, plot.LogScale{}, plot.TickerFunc(logTicks)
		return
	}
	room := max(0.04*(high-low), 0.005*math.Abs(high))
	if room == 0 {
		room = 1
	}
	axis.Min, axis.Max, axis.Tick.Marker = low-room, high+room, plot.TickerFunc(linearTicks)
	if low >= 0 {
		axis.Min = max(axis.Min, 0)
	}
}

func labelRows(axis *plot.Axis, rows []string) {
	var ticks plot.ConstantTicks
	for i, row := range rows {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: wrap(row, rowRunes) + " "})
	}
	axis.Min, axis.Max, axis.Tick.Marker, axis.Tick.Length = -0.5, float64(len(rows))-0.5, ticks, 0
	axis.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
}

func linearTicks(low, high float64) (ticks []plot.Tick) {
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

func logTicks(low, high float64) (ticks []plot.Tick) {
	multiples := []float64{1, 2, 5}
	switch ratio := high / low; {
	case ratio < 8:
		return linearTicks(low, high)
	case ratio > 1000:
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

func tickAt(value float64) plot.Tick {
	scaled, prefix := value, ""
	for _, next := range []string{"k", "M", "G", "T"} {
		if math.Abs(scaled) >= 1000 {
			scaled, prefix = scaled/1000, next
		}
	}
	return plot.Tick{Value: value, Label: strconv.FormatFloat(scaled, 'g', 6, 64) + prefix}
}
