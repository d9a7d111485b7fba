package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/page/report"
)

func (s *Summary) labels() (labels []string) {
	for _, g := range s.Groups {
		labels = append(labels, g.label)
	}
	return labels
}

// rankedTypes weighs counts and bytes together, so that a type has one colour in both plots.
func (s *Summary) rankedTypes() (kinds []string) {
	shares := map[string]float64{}
	for _, column := range s.startingWith(typeCount) {
		kind := strings.TrimPrefix(column, typeCount)
		kinds = append(kinds, kind)
		for _, g := range s.Groups {
			shares[kind] += g.Figures[column].Mean/max(g.Figures["total_messages"].Mean, 1) + g.Figures[typeBytes+kind].Mean/max(g.Figures["total_bytes"].Mean, 1)
		}
	}
	slices.SortStableFunc(kinds, func(a, b string) int { return cmp.Compare(shares[b], shares[a]) })
	return kinds
}

// byType stacks the largest types of message, and the rest as one.
func (s *Summary) byType(unit, prefix string) report.Figure {
	f := report.Figure{
		Name: unit + "-by-type", Title: capital(unit) + " by type", Kind: report.Stacks, Rows: s.labels(), X: report.Axis{Label: unit},
		Caption: "Counted per delivery. Rate messages stand in for packets, and are not control messages.",
	}
	var totals []float64
	for _, g := range s.Groups {
		if total := g.Figures["total_"+unit].Mean; total > 0 {
			totals = append(totals, total)
		}
	}
	if isWide(totals) {
		f.X.Label = "% of " + unit
	}
	for rank, kind := range s.rankedTypes() {
		if rank < report.Colours {
			f.Series = append(f.Series, report.Series{Name: words(kind)})
		}
		series := &f.Series[len(f.Series)-1]
		if rank >= report.Colours {
			series.Name = "other"
		}
		for i, g := range s.Groups {
			value := g.Figures[prefix+kind].Mean
			if isWide(totals) {
				value *= 100 / g.Figures["total_"+unit].Mean
			}
			series.Points = append(series.Points, report.Point{X: value, Y: float64(i)})
		}
	}
	return f
}

// tradeOff plots what each variant reached against what it spent.
func (s *Summary) tradeOff() report.Figure {
	f := report.Figure{Name: "peak-against-messages", Title: "Peak against messages spent", Caption: "Lower and further left is better."}
	peak, label := "final_peak", "final peak utilization"
	switch {
	case s.has("mean_peak"):
		peak, label = "mean_peak", "peak utilization, mean over time"
	case s.has("steps"):
		peak, label = "step_peak", "peak utilization, mean over steps"
	case s.has("final_over_initial") && s.Groups[0].Network != s.Groups[len(s.Groups)-1].Network:
		peak, label = "final_over_initial", "final peak / peak on shortest paths"
		f.Caption += " Each point is one network."
	case !s.has(peak):
		return f
	}
	key := func(g Group) string {
		if len(s.Groups) > mostCurves {
			// A legend of that many networks would be no help.
			return g.variant
		}
		return cmp.Or(g.variant, g.Network)
	}
	var spent []float64
	for _, members := range partition(s.Groups, key) {
		series := report.Series{Name: key(members[0]), Group: s.styleGroup(members[0].index)}
		for _, g := range members {
			if x, y := g.Figures["control_messages"], g.Figures[peak]; y.N > 0 {
				series.Points, spent = append(series.Points, report.Point{X: x.Mean, XSpan: x.span(), Y: y.Mean, YSpan: y.span()}), append(spent, x.Mean)
			}
		}
		f.Series = append(f.Series, series)
	}
	f.X, f.Y = report.Axis{Label: "control messages", Log: isWide(spent)}, report.Axis{Label: label}
	return f
}

// styleGroup gives a variant the marker that it has in the plots against size.
func (s *Summary) styleGroup(combination int) int {
	settings := slices.DeleteFunc(slices.Clone(s.factors), func(f *factor) bool { return f.name == networkFactor })
	if len(settings) < 2 {
		return 0
	}
	return combination % (settings[0].stride * len(settings[0].values)) / len(settings[len(settings)-1].values)
}

func (s *Summary) growthPlots() (plots []report.Figure) {
	// More sizes than this are a collection of networks, and not chosen points.
	const mostTicks = 10
	oneFamily := !slices.ContainsFunc(s.Growth, func(fit Growth) bool { return fit.Family != s.Growth[0].Family })
	for _, figure := range grown {
		f := report.Figure{
			Name: "growth-" + dashed(figure), Title: "Growth of " + words(figure), Caption: "Points are means, and lines are fits.",
			X: report.Axis{Label: "routers", Log: true}, Y: report.Axis{Label: words(figure), Log: true},
		}
		for _, fit := range s.Growth {
			if fit.Figure != figure {
				continue
			}
			series := report.Series{Name: fit.label() + ": exponent " + fit.exponent(), Points: fit.points}
			if oneFamily {
				series.Name, series.Group = cmp.Or(fit.Variant, fit.Family)+": exponent "+fit.exponent(), s.styleGroup(fit.group)
			}
			for _, p := range fit.points {
				f.X.Ticks = append(f.X.Ticks, sizeTick(p.X))
			}
			for _, x := range []float64{slices.MinFunc(fit.points, byX).X, slices.MaxFunc(fit.points, byX).X} {
				series.Fit = append(series.Fit, report.Point{X: x, Y: fit.Factor * math.Pow(x, fit.Exponent.Mean)})
			}
			f.Series = append(f.Series, series)
		}
		if f.X.Ticks = slices.Compact(rising(f.X.Ticks)); len(f.X.Ticks) > mostTicks {
			f.X.Ticks = nil
		}
		plots = append(plots, f)
	}
	return plots
}

// byStep averages over the seeds.
func (g Group) byStep(value func(emulation.Step) float64) (points []report.Point) {
	var counts []float64
	for _, result := range g.finished {
		for i, step := range result.Steps {
			if i == len(points) {
				points, counts = append(points, report.Point{X: float64(i)}), append(counts, 0)
			}
			counts[i]++
			points[i].Y += (value(step) - points[i].Y) / counts[i]
		}
	}
	return points
}

// stepPlots draws together the combinations that met the same traffic on the same network.
func (s *Summary) stepPlots() (plots []report.Figure) {
	shortest := func(step emulation.Step) float64 { return step.ShortestPath }
	changing := slices.DeleteFunc(slices.Clone(s.Groups), func(g Group) bool { return g.Figures["steps"].N == 0 })
	parts := partition(changing, func(g Group) string { return fmt.Sprintf("%s %.6g", g.Network, g.byStep(shortest)) })
	for i, members := range parts {
		suffix := ""
		if len(parts) > 1 {
			suffix = fmt.Sprint("-", i+1)
		}
		plot := func(name, label string, value func(emulation.Step) float64) report.Figure {
			f := report.Figure{
				Name: name + "-by-step" + suffix, Title: capital(name) + " by step, on " + members[0].Network, Caption: "Means over the seeds.",
				Kind: report.Lines, X: report.Axis{Label: "step"}, Y: report.Axis{Label: label},
			}
			for _, g := range members {
				f.Series = append(f.Series, report.Series{Name: cmp.Or(g.variant, g.Network), Points: g.byStep(value)})
			}
			return f
		}
		peak := plot("peak", "peak utilization", func(step emulation.Step) float64 { return step.Utilization })
		// A combination that moves nothing is that line already.
		if !slices.ContainsFunc(members, func(g Group) bool { return g.Figures["moves"].Mean == 0 }) {
			peak.Series = append(peak.Series, report.Series{Name: "shortest paths", Points: members[0].byStep(shortest), Reference: true})
		}
		plots = append(plots, peak, plot("stretch", "mean stretch", func(step emulation.Step) float64 { return step.Stretch }))
	}
	return plots
}
